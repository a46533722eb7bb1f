//! `wasm-hone completions`.

use clap::{Arg, ArgAction, ValueHint};
use clap_complete::Shell;
use wasm_hone::command_line::{find_flag, spellings};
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

/// Flags such as `-Oz` have no form in clap's model. They go through it as long flags that start with
/// this, and get their own spelling in the finished script.
const ONE_DASH: &str = "one-dash-";

impl Run for Completions {
    fn run(self) -> Result {
        let mut command = clap::Command::new("wasm-hone")
            .disable_help_flag(true)
            .disable_help_subcommand(true)
            .args(spellings().iter().map(|spelling| argument(spelling)))
            .subcommands(commands::all().map(Command::definition));
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut command, "wasm-hone", &mut script);
        let mut script = String::from_utf8(script)?.replace(&format!("--{ONE_DASH}"), "-");
        // Fish names a long flag with `-l`, and one with a single dash with `-o`. Zsh's `-s` bundles letters.
        script = script
            .replace(&format!("-l {ONE_DASH}"), "-o ")
            .replace(ONE_DASH, "")
            .replace("options=(-s ", "options=(");
        let names: Vec<&str> = command.get_subcommands().map(clap::Command::get_name).collect();
        files::print(with_input(&script, self.shell, &names))
    }
}

/// Lets flags follow the input. But for bash's, clap's scripts take any first word for one of the
/// `commands`, and offer nothing after one that they do not know.
fn with_input(script: &str, shell: Shell, commands: &[&str]) -> String {
    match shell {
        Shell::Zsh => {
            let of_command = ["\":: :_wasm-hone_commands\"", "\"*::: :->wasm-hone\""];
            let choice = format!(
                r#"local -a rest=('1: : _alternative "commands: :_wasm-hone_commands" "files: :_files"')
    (( CURRENT > 2 )) && [[ $words[2] == ({}) ]] && rest=({})
    local context "#,
                commands.join("|"),
                of_command.join(" ")
            );
            script.replacen(&of_command.join(" \\\n"), r#""${rest[@]}""#, 1).replacen(
                "local context ",
                &choice,
                1,
            )
        }
        Shell::Fish => {
            let at_start = r#"-n "__fish_wasm_hone_needs_command""#;
            let without_command = format!(r#"-n "not __fish_seen_subcommand_from {}" -"#, commands.join(" "));
            let script = script.replace(&format!("{at_start} -f -a"), "-n __fish_wasm_hone_needs_command -a");
            script.replace(&format!("{at_start} -"), &without_command)
        }
        Shell::Elvish => script.replace(
            "    $completions[$command]",
            "    while (not (has-key $completions $command)) {
        set command = $command[..(str:last-index $command ';')]
    }
    $completions[$command]",
        ),
        Shell::PowerShell => script.replacen("        'wasm-hone' {", "        default {", 1),
        _ => script.into(),
    }
}

fn argument(spelling: &str) -> Arg {
    let name = spelling.strip_prefix("--").map_or_else(|| spelling.replacen('-', ONE_DASH, 1), str::to_owned);
    let argument = Arg::new(&name).long(&name).action(ArgAction::SetTrue);
    let Some(flag) = find_flag(spelling) else {
        return argument.help(find_pass(&name).map_or("", |pass| pass.summary()));
    };
    let argument = argument.help(flag.summary());
    match flag.value() {
        Some("FILE") => argument.action(ArgAction::Set).value_hint(ValueHint::FilePath),
        Some(value) => argument.action(ArgAction::Set).value_name(value).value_hint(ValueHint::Other),
        None => argument,
    }
}
