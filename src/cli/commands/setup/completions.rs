//! `wasm-hone completions`.

use clap::{Arg, ArgAction, ValueHint};
use clap_complete::Shell;
use wasm_hone::command_line::{flags, spellings};
use wasm_hone_passes::find_pass;

use crate::commands::{self, Command, Run};
use crate::failure::Result;
use crate::files;

/// Print a script that completes flags, passes and commands in a shell
#[derive(clap::Args)]
pub(super) struct Completions {
    /// The shell
    shell: Shell,
}

impl Run for Completions {
    fn run(self) -> Result {
        // Short flags of several letters, such as -Oz, have no form in clap's model.
        let long_flags = spellings().into_iter().filter_map(|flag| Some(argument(flag.strip_prefix("--")?)));
        let mut command = clap::Command::new("wasm-hone")
            .disable_help_flag(true)
            .disable_help_subcommand(true)
            .args(long_flags)
            .subcommands(commands::all().map(Command::definition));
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut command, "wasm-hone", &mut script);
        files::print(script)
    }
}

fn argument(name: &str) -> Arg {
    let argument = Arg::new(name.to_owned()).long(name.to_owned()).action(ArgAction::SetTrue);
    let Some(flag) = flags().iter().find(|flag| flag.name().strip_prefix("--") == Some(name)) else {
        return argument.help(find_pass(name).map_or("", |pass| pass.summary()));
    };
    let letter: Option<char> = flag.short().and_then(|short| short[1..].parse().ok());
    let argument = argument.short(letter).help(flag.summary());
    match flag.value() {
        Some("FILE") => argument.action(ArgAction::Set).value_hint(ValueHint::FilePath),
        Some(value) => argument.action(ArgAction::Set).value_name(value).value_hint(ValueHint::Other),
        None => argument,
    }
}
