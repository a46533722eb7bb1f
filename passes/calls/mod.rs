//! Passes across calls: inlining, arguments and results, and what functions may do.

mod effects;
mod entry_reads;
mod graph;
mod inline;
mod no_return;
mod signatures;
mod site;

use wasm_hone_ir::Module;

use crate::{Pass, Settings, exceptions};
pub(crate) use graph::CallGraph;
pub(crate) use site::{last_statement, leave, replace_last};

pub(crate) const PASSES: &[Pass] = &[
    inline::PASS,
    inline::OPTIMIZING,
    inline::marks::NO_INLINE,
    inline::marks::NO_FULL_INLINE,
    inline::marks::NO_PARTIAL_INLINE,
    signatures::PASS,
    signatures::OPTIMIZING,
    effects::GENERATE,
    effects::DISCARD,
    no_return::PROPAGATE,
    no_return::TRIM,
];

/// The passes of an `-O` pipeline that work across calls, on optimized functions.
pub(crate) fn pipeline(_module: &Module, settings: &Settings) -> Vec<Pass> {
    if settings.levels.optimize < 2 && settings.levels.shrink == 0 {
        return Vec::new();
    }
    vec![
        exceptions::UNTHROWN,
        no_return::PROPAGATE,
        effects::GENERATE,
        signatures::OPTIMIZING,
        inline::OPTIMIZING,
        effects::DISCARD,
    ]
}
