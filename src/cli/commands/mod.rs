//! The subcommands, in folders by subject.
//!
//! A subcommand is a struct that derives [`clap::Args`] and implements [`Run`], listed in its
//! folder's `COMMANDS`. The struct's doc comment is its help.

mod addr2line;
mod execute;
mod reduce;
mod setup;
mod toolbox;

use std::ffi::{OsStr, OsString};
use std::path::Path;

use crate::failure::{Failure, Result, tell};
use crate::{environment, files};

const SUBJECTS: &[&[Command]] =
    &[toolbox::COMMANDS, execute::COMMANDS, addr2line::COMMANDS, reduce::COMMANDS, setup::COMMANDS];

/// The arguments of a subcommand, which know how to run it.
pub(crate) trait Run: clap::Args {
    fn run(self) -> Result;
}

pub(crate) struct Command {
    name: &'static str,
    define: fn(clap::Command) -> clap::Command,
    run: fn(&clap::ArgMatches) -> Result,
}

impl Command {
    pub(crate) const fn new<T: Run>(name: &'static str) -> Self {
        Self { name, define: T::augment_args, run: |matches| T::from_arg_matches(matches)?.run() }
    }

    pub(crate) fn definition(&self) -> clap::Command {
        (self.define)(clap::Command::new(self.name))
    }

    /// Runs the command. `args` starts with its name.
    pub(crate) fn run(&self, args: Vec<OsString>) -> Result {
        match self.definition().bin_name(format!("wasm-hone {}", self.name)).try_get_matches_from(args) {
            Ok(matches) => {
                environment::thread_pool(None)?.build_global()?;
                (self.run)(&matches)
            }
            Err(error) if error.use_stderr() => {
                tell(error.to_string().trim_end());
                Err(Failure::Exit(1))
            }
            Err(help) => files::print(help.to_string()),
        }
    }
}

pub(crate) fn all() -> impl Iterator<Item = &'static Command> {
    SUBJECTS.iter().copied().flatten()
}

/// The command called `name`. A name that is nearly a command's, and is no file, is an error.
pub(crate) fn find(name: &OsStr) -> Result<Option<&'static Command>> {
    if let Some(command) = all().find(|command| name == command.name) {
        return Ok(Some(command));
    }
    let typed = name.to_str().filter(|name| !name.starts_with('-') && !Path::new(name).exists());
    let meant =
        typed.and_then(|typed| all().find(|command| strsim::damerau_levenshtein(typed, command.name) == 1));
    meant.map_or(Ok(None), |command| {
        Err(Failure::new(format!(
            "there is no file or command `{}`; did you mean `{}`?",
            name.display(),
            command.name
        )))
    })
}
