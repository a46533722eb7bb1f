//! Passes across calls: inlining, arguments and results, and what functions may do.

mod effects;
mod entry_reads;
mod graph;
mod inline;
mod no_return;
mod signatures;
mod site;

use wasm_hone_ir::{Features, Module};

use crate::{Levels, Pass, Settings, SizeGoal, exceptions, gc};
pub(crate) use graph::CallGraph;
pub(crate) use site::{leave, replace_last};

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

/// The passes that run before the function pipeline, which then cleans up after them at no cost.
pub(crate) fn opening(module: &Module, settings: &Settings) -> Vec<Pass> {
    if !works_across_calls(settings) {
        return Vec::new();
    }
    let mut passes = vec![exceptions::UNTHROWN];
    // Compilers for linear memory know these facts already, so the quickest level does without.
    if settings.levels != Levels::O2 || gc::has_objects(module) {
        passes.extend([no_return::PROPAGATE, effects::GENERATE]);
    }
    // Builds turn these off under the names that wasm-opt's pipelines have for them.
    for (pass, optimizing) in [(signatures::PASS, signatures::OPTIMIZING), (inline::PASS, inline::OPTIMIZING)]
    {
        passes.extend((!settings.skip.contains(optimizing.name())).then_some(pass));
    }
    passes
}

/// The passes that take what optimizing the functions has uncovered.
pub(crate) fn pipeline(module: &Module, settings: &Settings) -> Vec<Pass> {
    if !works_across_calls(settings) {
        return Vec::new();
    }
    // In GC code, many calls have become direct by now.
    let has_gc = module.features.contains(Features::GC);
    let analyses = if has_gc { vec![no_return::PROPAGATE, effects::GENERATE] } else { Vec::new() };
    [analyses, vec![signatures::OPTIMIZING, inline::OPTIMIZING, effects::DISCARD]].concat()
}

/// The passes that must follow all work on functions.
pub(crate) fn closing(_module: &Module, settings: &Settings) -> Vec<Pass> {
    let trims = settings.levels.shrink > 0 && settings.size_goal == SizeGoal::Raw;
    trims.then_some(no_return::TRIM).into_iter().collect()
}

fn works_across_calls(settings: &Settings) -> bool {
    settings.levels.optimize >= 2 || settings.levels.shrink > 0
}
