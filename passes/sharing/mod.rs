//! Passes that let one piece of code serve in several places.

mod duplicate_functions;
mod shapes;
mod thunk;

use wasm_hone_ir::Module;

pub(crate) use duplicate_functions::PASS as MERGE_DUPLICATES;

use crate::{Pass, Settings};

pub(crate) const PASSES: &[Pass] = &[MERGE_DUPLICATES];

/// The passes of an `-O` pipeline that share code, once functions are final.
pub(crate) fn pipeline(_module: &Module, _settings: &Settings) -> Vec<Pass> {
    vec![MERGE_DUPLICATES]
}
