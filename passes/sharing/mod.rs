//! Passes that let one piece of code serve in several places.

mod constants;
mod duplicate_functions;
mod hot_loops;
mod outline;
mod shapes;
mod similar_functions;
mod thunk;

use wasm_hone_ir::Module;

pub(crate) use duplicate_functions::PASS as MERGE_DUPLICATES;

use crate::{Pass, Settings, SizeGoal};

pub(crate) const PASSES: &[Pass] =
    &[MERGE_DUPLICATES, similar_functions::PASS, outline::PASS, constants::PASS];

/// The passes of an `-O` pipeline that share code, once functions are final.
pub(crate) fn pipeline(_module: &Module, settings: &Settings) -> Vec<Pass> {
    let mut passes = vec![MERGE_DUPLICATES];
    let is_raw = settings.size_goal == SizeGoal::Raw;
    if settings.levels.shrink > 0 || is_raw {
        passes.push(similar_functions::PASS);
    }
    if is_raw {
        passes.extend([outline::PASS, constants::PASS]);
    }
    passes
}
