//! Passes on control flow and dead code.

mod branches;
mod discard;
mod restructure;
mod switches;
mod tails;
mod threading;
mod vacuum;

use wasm_hone_ir::Body;

use crate::analysis::flat::Flat;
use crate::{FuncContext, Pass, locals};

pub(crate) const VACUUM: Pass = vacuum::PASS;
pub(crate) const BRANCHES: Pass = branches::PASS;
pub(crate) const THREAD_JUMPS: Pass = threading::PASS;
pub(crate) const FOLD_TAILS: Pass = tails::PASS;

pub(crate) const PASSES: &[Pass] = &[VACUUM, BRANCHES, THREAD_JUMPS, FOLD_TAILS];

/// A pass that looks only at control flow.
#[derive(Clone, Copy)]
pub(crate) enum Step {
    ThreadJumps,
    Branches,
    MergeSets,
    FoldTails,
}

/// Runs `vacuum` and then `steps`, which skip the subtrees that it found to have no control flow.
pub(crate) fn vacuum_then(cx: &FuncContext<'_>, body: &mut Body, steps: &[Step]) -> bool {
    let mut flat = Flat::default();
    let mut changed = cx.run_as(&VACUUM, body, &mut |body| vacuum::run(cx, body, &mut flat));
    for step in steps {
        changed |= match step {
            Step::ThreadJumps => cx.run_as(&THREAD_JUMPS, body, &mut |body| threading::run(cx, body, &flat)),
            Step::Branches => cx.run_as(&BRANCHES, body, &mut |body| branches::run(cx, body, &flat)),
            Step::MergeSets => {
                cx.run_as(&locals::RESULTS, body, &mut |body| locals::merge_sets(cx, body, &flat))
            }
            Step::FoldTails => cx.run_as(&FOLD_TAILS, body, &mut |body| tails::run(cx, body, &flat)),
        };
    }
    changed
}
