//! What `-O1` to `-Oz` run.

use wasm_hone_ir::{Body, Features, Module};

use crate::{FuncContext, Pass, Settings, calls, control, exceptions, gc, items, locals, sharing, values};

/// The function pipeline: every function pass that the levels call for, on one function.
pub(crate) const OPTIMIZE_FUNCTIONS: Pass = Pass::function(
    "optimize-functions",
    "Runs the function passes of the current -O level",
    optimize_function,
)
.composite();

pub(crate) const PASSES: &[Pass] = &[OPTIMIZE_FUNCTIONS];

/// The passes of one `-O` flag, whose levels are those of `settings`.
pub(crate) fn module_pipeline(module: &Module, settings: &Settings) -> Vec<Pass> {
    [
        items::opening(module, settings),
        gc::opening(module, settings),
        vec![OPTIMIZE_FUNCTIONS],
        items::middle(module, settings),
        calls::pipeline(module, settings),
        gc::closing(module, settings),
        sharing::pipeline(module, settings),
        items::closing(module, settings),
    ]
    .concat()
}

/// Runs `passes` in order, and returns whether any changed the function.
fn run_all(cx: &FuncContext<'_>, body: &mut Body, passes: &[Pass]) -> bool {
    passes.iter().fold(false, |changed, pass| cx.run(pass, body) | changed)
}

fn optimize_function(cx: &FuncContext<'_>, body: &mut Body) -> bool {
    let mut changed = run_all(cx, body, &[exceptions::OPTIMIZE, control::VACUUM, control::THREAD_JUMPS]);
    for _ in 0..2 {
        let mut again = run_all(
            cx,
            body,
            &[
                control::BRANCHES,
                locals::SPLIT,
                values::NUMBER_VALUES,
                locals::RESULTS,
                locals::SINK,
                locals::NARROW,
                values::PEEPHOLE,
            ],
        );
        if cx.module().features.contains(Features::GC) {
            again |= gc::optimize_function(cx, body);
        }
        again |= cx.run(&control::VACUUM, body);
        changed |= again;
        if !again {
            break;
        }
    }
    changed |= run_all(
        cx,
        body,
        &[
            locals::COALESCE,
            values::REDUNDANT_SETS,
            control::VACUUM,
            control::FOLD_TAILS,
            control::THREAD_JUMPS,
            control::BRANCHES,
            locals::RESULTS,
            locals::SINK,
            values::PEEPHOLE,
            control::VACUUM,
            locals::REORDER,
        ],
    );
    changed |= cx.settings().levels.shrink > 0 && cx.run(&values::SHORTEN_CONSTANTS, body);
    changed
}
