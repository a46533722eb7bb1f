//! Passes on a module's items: what is kept, and in which order.

use wasm_hone_ir::Module;

use crate::{Pass, Settings};

pub(crate) const PASSES: &[Pass] = &[];

/// The passes that an `-O` pipeline starts with, so that less code reaches the rest.
pub(crate) fn opening(_module: &Module, _settings: &Settings) -> Vec<Pass> {
    Vec::new()
}

/// The passes that follow the first run of the function pipeline.
pub(crate) fn middle(_module: &Module, _settings: &Settings) -> Vec<Pass> {
    Vec::new()
}

/// The passes that an `-O` pipeline ends with.
pub(crate) fn closing(_module: &Module, _settings: &Settings) -> Vec<Pass> {
    Vec::new()
}
