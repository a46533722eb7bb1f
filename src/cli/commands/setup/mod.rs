//! Commands that fit wasm-hone into a system.

mod completions;
mod link;

use super::Command;

pub(super) const COMMANDS: &[Command] =
    &[Command::new::<link::Link>("link"), Command::new::<completions::Completions>("completions")];
