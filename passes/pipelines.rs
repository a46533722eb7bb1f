//! What `-O1` to `-Oz` run.

use wasm_hone_ir::{Body, Module};

use crate::{FuncContext, Pass, Settings, calls, gc, items, sharing};

/// The function pipeline: every function pass that the levels call for, on one function.
pub(crate) const OPTIMIZE_FUNCTIONS: Pass = Pass::function(
    "optimize-functions",
    "Runs the function passes of the current -O level",
    optimize_function,
)
.composite();

pub(crate) const PASSES: &[Pass] = &[OPTIMIZE_FUNCTIONS];

/// The passes of one `-O` flag, whose levels are those of `settings`.
pub(crate) fn module_pipeline(module: &Module, settings: &Settings) -> Vec<Pass> {
    [
        items::opening(module, settings),
        gc::opening(module, settings),
        vec![OPTIMIZE_FUNCTIONS],
        items::middle(module, settings),
        calls::pipeline(module, settings),
        gc::closing(module, settings),
        sharing::pipeline(module, settings),
        items::closing(module, settings),
    ]
    .concat()
}

fn optimize_function(cx: &FuncContext<'_>, body: &mut Body) -> bool {
    gc::optimize_function(cx, body)
}
