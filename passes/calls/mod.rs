//! Passes across calls: inlining, arguments and results.

use wasm_hone_ir::Module;

use crate::{Pass, Settings};

pub(crate) const PASSES: &[Pass] = &[];

/// The passes of an `-O` pipeline that work across calls, on optimized functions.
pub(crate) fn pipeline(_module: &Module, _settings: &Settings) -> Vec<Pass> {
    Vec::new()
}
