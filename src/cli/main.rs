//! The `wasm-hone` binary: arguments, files and messages.

mod allocator;
mod commands;
mod environment;
mod failure;
mod files;
mod help;
mod input;
mod optimizer;
mod progress;
mod report;
mod stand_ins;

use std::ffi::OsString;
use std::path::Path;
use std::process::ExitCode;

use failure::Result;

/// The tool that the binary acts as, which the name that it was run by decides.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Program {
    WasmHone,
    WasmOpt,
}

fn main() -> ExitCode {
    allocator::return_memory_soon();
    let mut args = std::env::args_os();
    let invoked_as = args.next().unwrap_or_default();
    let name = Path::new(&invoked_as).file_stem().unwrap_or_default();
    if let Some((_, translate)) =
        stand_ins::STAND_INS.iter().find(|(tool, _)| name.eq_ignore_ascii_case(tool))
    {
        return failure::exit_code(|| run(Program::WasmHone, translate(args.collect())));
    }
    let program = if name.eq_ignore_ascii_case("wasm-opt") { Program::WasmOpt } else { Program::WasmHone };
    failure::exit_code(|| run(program, args.collect()))
}

fn run(program: Program, args: Vec<OsString>) -> Result {
    let name = args.first().filter(|_| program == Program::WasmHone);
    match name.map(|name| commands::find(name)).transpose()?.flatten() {
        Some(command) => command.run(args),
        None => optimizer::run(program, args),
    }
}
