//! Passes that let one piece of code serve in several places.

use wasm_hone_ir::Module;

use crate::{Pass, Settings};

pub(crate) const PASSES: &[Pass] = &[];

/// The passes of an `-O` pipeline that share code, once functions are final.
pub(crate) fn pipeline(_module: &Module, _settings: &Settings) -> Vec<Pass> {
    Vec::new()
}
