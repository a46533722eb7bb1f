//! Commands that run modules in the interpreter.

mod js_string;
mod script;

use super::Command;

pub(super) const COMMANDS: &[Command] = &[Command::new::<script::Wast>("wast")];
