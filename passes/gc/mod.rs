//! Passes on structs, arrays, casts and types.

mod code;
mod flow;
mod globals;
mod intrinsics;
mod pipeline;
mod types;

pub(crate) use pipeline::{REOPTIMIZE, ROUNDS, applies, closing, finishing, opening, optimize_function};
pub(crate) use types::world::has_objects;

use crate::Pass;

pub(crate) const PASSES: &[Pass] = &[
    code::refine::PASS,
    code::peephole::PASS,
    code::heap2local::PASS,
    code::stores::PASS,
    code::null_branches::PASS,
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
    types::generalize::PASS,
];
