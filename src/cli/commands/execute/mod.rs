//! Commands that run modules in the interpreter.

use super::Command;

pub(super) const COMMANDS: &[Command] = &[];
