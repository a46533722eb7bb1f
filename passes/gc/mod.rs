//! Passes on structs, arrays, casts and types.

use wasm_hone_ir::{Body, Module};

use crate::{FuncContext, Pass, Settings};

pub(crate) const PASSES: &[Pass] = &[];

/// The passes that come before the first run of the function pipeline.
pub(crate) fn opening(_module: &Module, _settings: &Settings) -> Vec<Pass> {
    Vec::new()
}

/// The passes that follow inlining.
pub(crate) fn closing(_module: &Module, _settings: &Settings) -> Vec<Pass> {
    Vec::new()
}

/// The part of the function pipeline that only GC code needs.
pub(crate) fn optimize_function(_cx: &FuncContext<'_>, _body: &mut Body) -> bool {
    false
}
