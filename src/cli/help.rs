//! `--help` and `--version`.

use wasm_hone::Features;
use wasm_hone::command_line::flags;
use wasm_hone_passes::builtin_passes;

use crate::{Program, commands};

/// The release of wasm-opt whose command line this one follows. Build tools parse it.
const WASM_OPT_VERSION: u32 = 132;
/// Where the second column starts, and where lines are wrapped.
const COLUMN: usize = 34;
const WIDTH: usize = 100;

pub(crate) fn version(program: Program) -> String {
    let own = concat!("wasm-hone ", env!("CARGO_PKG_VERSION"));
    match program {
        Program::WasmHone => format!("{own}\n"),
        Program::WasmOpt => format!("wasm-opt version {WASM_OPT_VERSION} ({own})\n"),
    }
}

pub(crate) fn help(program: Program) -> String {
    let name = if program == Program::WasmOpt { "wasm-opt" } else { "wasm-hone" };
    let mut help = format!(
        "{}Makes a WebAssembly module or component smaller and faster.

Usage: {name} [INPUT] [FLAGS] -o OUTPUT

  {name} in.wasm -Oz -o out.wasm       the smallest file
  {name} in.wasm -O3 -g -o out.wasm    the fastest code, with names kept
  {name} in.wasm -S -o -               show it as text

INPUT is binary or text; without it, or as `-`, it is standard input. Passes and -O flags run from
left to right, and other flags apply wherever they stand. Features are detected from the input.
",
        version(program)
    );
    if program == Program::WasmHone {
        help += "\nCommands (wasm-hone COMMAND --help):\n";
        for command in commands::all().map(commands::Command::definition) {
            help +=
                &entry(command.get_name(), &command.get_about().map(ToString::to_string).unwrap_or_default());
        }
    }
    for group in flags().chunk_by(|a, b| a.group() == b.group()) {
        help += &format!("\n{}:\n", group[0].group());
        for flag in group {
            let short = flag.short().map(|short| format!("{short}, ")).unwrap_or_default();
            let value = flag.value().map(|value| format!(" {value}")).unwrap_or_default();
            help += &entry(&format!("{short}{}{value}", flag.name()), flag.summary());
        }
        if group[0].group() == "Features" {
            help += &features();
        }
    }
    help += "\nPasses (--NAME, or --NAME=ARGUMENT):\n";
    let mut passes: Vec<_> = builtin_passes().collect();
    passes.sort_by_key(|pass| pass.name());
    help.extend(passes.iter().map(|pass| entry(&format!("--{}", pass.name()), pass.summary())));
    help
}

fn features() -> String {
    // Of a feature's two spellings, the second is the command line's.
    let spellings: Vec<_> = Features::spellings().collect();
    let names: Vec<&str> = spellings.chunk_by(|a, b| a.1 == b.1).map(|same| same[same.len() - 1].0).collect();
    entry("--enable-FEATURE", "Let passes introduce it")
        + &entry("--disable-FEATURE", "Refuse input that uses it")
        + &entry("FEATURE", &names.join(", "))
}

/// A term and its wrapped description. A long term gets a line of its own.
fn entry(term: &str, description: &str) -> String {
    let (mut done, mut line) = (String::new(), format!("  {term} "));
    let mut must_break = line.len() >= COLUMN;
    for word in description.split(' ') {
        if must_break || line.len() + word.len() >= WIDTH {
            done += line.trim_end();
            done.push('\n');
            (line, must_break) = (String::new(), false);
        }
        line = format!("{line:0$} {word}", COLUMN - 1);
    }
    done + &line + "\n"
}
