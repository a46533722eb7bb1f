//! The `wasm-hone` binary.

use wasm_hone_formats::{ReadOptions, Stackify, WriteOptions};
use wasm_hone_passes::{Levels, Queue, Settings, find_pass};

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let (mut queue, mut settings, mut write) = (Queue::new(), Settings::default(), WriteOptions::default());
    let (mut input, mut output, mut text) = (String::new(), String::new(), false);
    let mut args = std::env::args().skip(1);
    while let Some(arg) = args.next() {
        match (arg.as_str(), arg.strip_prefix("--").and_then(find_pass)) {
            (_, Some(pass)) => _ = queue.push_pass(pass.clone(), None),
            ("-o", _) => output = args.next().ok_or("-o needs a file")?,
            ("-S", _) => text = true,
            ("-g", _) => write.names = true,
            ("--verify-each", _) => settings.verify_each = true,
            ("--no-stack-ir", _) => write.stackify = Stackify::Off,
            ("-Oz" | "-O2", _) => {
                settings.levels = if arg == "-Oz" { Levels::OZ } else { Levels::O2 };
                write.stackify = Stackify::Full;
                queue.push_pipeline(settings.levels);
            }
            _ if arg.starts_with('-') => {}
            _ => input = arg,
        }
    }
    let mut module = wasm_hone_formats::read(&std::fs::read(input)?, &ReadOptions::default())?.module;
    if settings.verify_each {
        wasm_hone_ir::verify(&module)?;
    }
    queue.run(&mut module, &settings)?;
    let bytes = wasm_hone_formats::write_binary(&module, &write);
    wasm_hone_formats::validate(&bytes, module.features)?;
    let bytes = if text { wasm_hone_formats::print_text(&bytes, true)?.into_bytes() } else { bytes };
    Ok(std::fs::write(output, bytes)?)
}
