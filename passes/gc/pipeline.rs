//! What the `-O` pipelines run on a module that has structs or arrays.

use wasm_hone_ir::{Body, Module};

use super::code::{heap2local, peephole, stores};
use crate::{FuncContext, Pass, Settings};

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
    if !cx.module().features.contains(wasm_hone_ir::Features::GC) {
        return false;
    }
    let mut changed = cx.run(&peephole::PASS, body);
    if cx.settings().levels.optimize >= 2 {
        changed |= cx.run(&stores::PASS, body);
        changed |= cx.run(&heap2local::PASS, body);
    }
    changed
}
