//! What `-O1` to `-Oz` run.

use wasm_hone_ir::{Body, Features, Module};

use crate::{
    FuncContext, Levels, Pass, Settings, SizeGoal, calls, control, exceptions, gc, items, locals, sharing,
    strings, values,
};

/// The function pipeline: every function pass that the levels call for, on one function.
pub(crate) const OPTIMIZE_FUNCTIONS: Pass = Pass::function(
    "optimize-functions",
    "Runs the function passes of the current -O level",
    optimize_function,
)
.composite();

pub(crate) const PASSES: &[Pass] = &[OPTIMIZE_FUNCTIONS];

/// The passes of one `-O` flag, whose levels are those of `settings`, between flags with the levels
/// `earlier` and `later`. Toolchains chain several, so work on the final form is left to the last
/// that does all of it.
pub(crate) fn module_pipeline(
    module: &Module,
    settings: &Settings,
    earlier: &[Levels],
    later: &[Levels],
) -> Vec<Pass> {
    let is_thorough = |levels: &Levels| levels.optimize >= 2;
    let is_final = !later.iter().any(|levels| is_thorough(levels) && levels.shrink >= settings.levels.shrink);
    // A repeat finds nothing that the last flag would not.
    if !is_final && earlier.contains(&settings.levels) {
        return vec![control::VACUUM, items::REMOVE_UNUSED];
    }

    let mut passes = items::opening(module, settings);
    if is_final && earlier.iter().any(is_thorough) && gc::applies(module, settings) {
        passes.push(gc::REOPTIMIZE);
    } else {
        passes.extend(gc::opening(module, settings));
        passes.extend(calls::opening(module, settings));
        passes.push(OPTIMIZE_FUNCTIONS);
        passes.extend((is_final && deserves_second_trip(module, settings)).then_some(OPTIMIZE_FUNCTIONS));
        passes.extend(items::middle(module, settings));
        passes.extend(calls::pipeline(module, settings));
        passes.extend((is_final && gc::applies(module, settings)).then_some(gc::ROUNDS));
    }
    passes.extend(strings::pipeline());
    if is_final {
        let parts = [gc::closing, sharing::pipeline, calls::closing, items::closing, gc::finishing];
        passes.extend(parts.iter().flat_map(|part| part(module, settings)));
    } else {
        passes.push(items::REMOVE_UNUSED);
    }
    passes
}

/// A second trip gains 0.1 to 1.5%, which is worth its time only where that is short or every byte counts.
fn deserves_second_trip(module: &Module, settings: &Settings) -> bool {
    const SMALL_MODULE_NODES: usize = 40_000;
    let nodes = || module.bodies().map(|(_, body)| body.id_bound()).sum::<usize>();
    settings.levels.shrink > 0 && (settings.size_goal == SizeGoal::Raw || nodes() <= SMALL_MODULE_NODES)
}

/// Runs `passes` in order, and returns whether any changed the function.
fn run_all(cx: &FuncContext<'_>, body: &mut Body, passes: &[Pass]) -> bool {
    passes.iter().fold(false, |changed, pass| cx.run(pass, body) | changed)
}

/// One trip through the function passes. Part of it repeats for GC code, where one refined type
/// leads to the next.
fn optimize_function(cx: &FuncContext<'_>, body: &mut Body) -> bool {
    use control::Step::{Branches, FoldTails, MergeSets, ThreadJumps};
    const GC_ROUNDS: usize = 3;
    let levels = cx.settings().levels;
    if levels.optimize < 2 && levels.shrink == 0 {
        return control::vacuum_then(cx, body, &[Branches])
            | run_all(
                cx,
                body,
                &[locals::SPLIT, locals::SINK, values::PEEPHOLE, control::VACUUM, locals::COALESCE],
            );
    }

    let mut changed = cx.run(&exceptions::OPTIMIZE, body);
    changed |= control::vacuum_then(cx, body, &[ThreadJumps, Branches, MergeSets]);
    changed |= cx.module().features.contains(Features::MULTI_VALUE) && cx.run(&locals::TUPLES, body);
    for _ in 0..GC_ROUNDS {
        changed |= run_all(
            cx,
            body,
            &[locals::SPLIT, values::NUMBER_VALUES, locals::SINK, locals::NARROW, values::PEEPHOLE],
        );
        let refined = cx.module().features.contains(Features::GC) && gc::optimize_function(cx, body);
        changed |= control::vacuum_then(cx, body, &[Branches, MergeSets]) | refined;
        if !refined {
            break;
        }
    }
    changed |= cx.run(&locals::SINK, body);
    changed |= levels.optimize >= 3 && levels.shrink == 0 && cx.run(&values::HOIST, body);

    // Paths end alike, and writes prove redundant, only once locals are shared.
    changed |= cx.run(&locals::COALESCE, body);
    changed |= levels != Levels::O2 && cx.run(&values::REDUNDANT_SETS, body);
    changed |= control::vacuum_then(cx, body, &[FoldTails, ThreadJumps, Branches]);
    changed | (levels.shrink > 0 && cx.run(&values::SHORTEN_CONSTANTS, body))
}
