//! Passes that let one piece of code serve in several places.

mod duplicate_functions;
mod shapes;
mod similar_functions;
mod thunk;

use wasm_hone_ir::Module;

pub(crate) use duplicate_functions::PASS as MERGE_DUPLICATES;

use crate::{Pass, Settings};

pub(crate) const PASSES: &[Pass] = &[MERGE_DUPLICATES, similar_functions::PASS];

/// The passes of an `-O` pipeline that share code, once functions are final.
pub(crate) fn pipeline(_module: &Module, settings: &Settings) -> Vec<Pass> {
    let mut passes = vec![MERGE_DUPLICATES];
    if settings.levels.shrink > 0 {
        passes.push(similar_functions::PASS);
    }
    passes
}
