//! Commands that make a failing module small.

use super::Command;

pub(super) const COMMANDS: &[Command] = &[];
