//! Passes on a module's items: what is kept, and in which order.

mod directize;
mod duplicate_imports;
mod func_uses;
mod global_uses;
mod identity;
mod memory_packing;
mod nest_globals;
mod reachability;
mod remove_unused;
mod reorder_functions;
mod reorder_globals;
mod segments;
mod similarity_order;
mod simplify_globals;
mod strip;
mod tournament;

use wasm_hone_ir::Module;

pub(crate) use func_uses::FuncUses;
pub(crate) use identity::visible_funcs;
pub(crate) use remove_unused::PASS as REMOVE_UNUSED;

use crate::sharing::MERGE_DUPLICATES;
use crate::{Pass, Settings};

pub(crate) const PASSES: &[Pass] = &[
    REMOVE_UNUSED,
    remove_unused::KEEPING_FUNCTIONS,
    duplicate_imports::PASS,
    simplify_globals::PASS,
    simplify_globals::OPTIMIZING,
    simplify_globals::PROPAGATE_GLOBALLY,
    nest_globals::PASS,
    directize::PASS,
    memory_packing::PASS,
    reorder_globals::PASS,
    reorder_functions::PASS,
    reorder_functions::BY_NAME,
    similarity_order::PASS,
    strip::DEBUG,
    strip::DWARF,
    strip::PRODUCERS,
    strip::TARGET_FEATURES,
    strip::TOOLCHAIN_ANNOTATIONS,
];

/// The passes that an `-O` pipeline starts with, so that less code reaches the rest.
pub(crate) fn opening(_module: &Module, _settings: &Settings) -> Vec<Pass> {
    vec![duplicate_imports::PASS, REMOVE_UNUSED, MERGE_DUPLICATES, simplify_globals::PASS]
}

/// The passes that follow the first run of the function pipeline.
pub(crate) fn middle(_module: &Module, _settings: &Settings) -> Vec<Pass> {
    vec![simplify_globals::OPTIMIZING, directize::PASS, REMOVE_UNUSED, MERGE_DUPLICATES]
}

/// The passes that an `-O` pipeline ends with.
pub(crate) fn closing(_module: &Module, settings: &Settings) -> Vec<Pass> {
    let function_order =
        if settings.levels.shrink > 0 { similarity_order::PASS } else { reorder_functions::PASS };
    vec![
        directize::PASS,
        REMOVE_UNUSED,
        nest_globals::PASS,
        memory_packing::PASS,
        reorder_globals::PASS,
        function_order,
    ]
}
