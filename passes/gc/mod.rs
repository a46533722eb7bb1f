//! Passes on structs, arrays, casts and types.

mod code;
mod editing;
mod flow;
mod globals;
mod intrinsics;
mod types;

use wasm_hone_ir::{Body, Features, Module};

use crate::{FuncContext, Pass, Settings};

pub(crate) const PASSES: &[Pass] = &[
    code::refine::PASS,
    code::peephole::PASS,
    code::heap2local::PASS,
    code::stores::PASS,
    code::widen::PASS,
    flow::propagate::GUFA,
    flow::propagate::GUFA_OPTIMIZING,
    flow::propagate::CONSTANT_FIELDS,
    flow::refining::GLOBALS,
    flow::refining::SIGNATURES,
    flow::refining::FIELDS,
    flow::refining::ALL,
    globals::once::PASS,
    globals::sharing::PASS,
    types::abstracts::PASS,
    types::fields::PASS,
    types::signatures::PASS,
    types::unsubtyping::PASS,
    types::ssa::PASS,
    types::merge::PASS,
    types::layout::REMOVE_UNUSED,
    types::layout::REORDER,
    types::layout::FINALIZE,
    types::layout::UNFINALIZE,
    types::layout::MINIMIZE_GROUPS,
    intrinsics::LOWER,
    intrinsics::STRIP_ANNOTATIONS,
];

/// The passes that come before the first run of the function pipeline.
pub(crate) fn opening(_module: &Module, _settings: &Settings) -> Vec<Pass> {
    Vec::new()
}

/// The passes that follow inlining.
pub(crate) fn closing(_module: &Module, _settings: &Settings) -> Vec<Pass> {
    Vec::new()
}

/// The part of the function pipeline that only GC code needs.
pub(crate) fn optimize_function(cx: &FuncContext<'_>, body: &mut Body) -> bool {
    if !cx.module().features.contains(Features::GC) {
        return false;
    }
    let mut changed = cx.run(&code::peephole::PASS, body);
    if cx.settings().levels.optimize >= 2 {
        changed |= cx.run(&code::stores::PASS, body);
        changed |= cx.run(&code::heap2local::PASS, body);
    }
    changed
}
