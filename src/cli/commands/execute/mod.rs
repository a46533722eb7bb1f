//! Commands that run modules in the interpreter.

mod ctor_eval;
mod run;
mod script;

use super::Command;

pub(super) const COMMANDS: &[Command] = &[
    Command::new::<run::RunModule>("run"),
    Command::new::<script::Wast>("wast"),
    Command::new::<ctor_eval::CtorEval>("ctor-eval"),
];
