//! What the `-O` pipelines run on a module that has structs or arrays.

use wasm_hone_ir::{Body, Module};

use super::code::{heap2local, null_branches, peephole, stores, widen};
use super::flow::{propagate, refining};
use super::globals::{once, sharing};
use super::types::world::{World, has_objects};
use super::types::{abstracts, fields, generalize, layout, merge, signatures, unsubtyping};
use crate::pipelines::OPTIMIZE_FUNCTIONS;
use crate::{Error, FuncContext, ModuleContext, Pass, Settings, calls, control, items, locals, values};

/// One round of the whole-program passes. Each local must hold one web for them to see far.
const WHOLE_PROGRAM: &[Pass] = &[
    locals::SPLIT,
    propagate::GUFA,
    items::REMOVE_UNUSED,
    abstracts::PASS,
    signatures::PASS,
    refining::ALL,
    // A cast to a type that has just lost its supertype always fails; the function passes might drop it.
    unsubtyping::PASS,
    peephole::PASS,
    fields::PASS,
    once::PASS,
    sharing::PASS,
];

/// Rounds after the function passes, for as long as the whole-program passes find enough.
pub(crate) const ROUNDS: Pass =
    Pass::module("gc-rounds", "Alternates whole-program and function passes", |cx, module| {
        rounds(cx, module, false)
    })
    .composite();

/// Rounds in place of the function passes, for a module that has been optimized before.
pub(crate) const REOPTIMIZE: Pass =
    Pass::module("gc-rounds", "Alternates whole-program and function passes", |cx, module| {
        rounds(cx, module, true)
    })
    .composite();

const MAX_ROUNDS: usize = 3;
/// Gains, in thousandths of the module's nodes.
const WORTH_FOLLOWING_UP: usize = 1;
const WORTH_ANOTHER_ROUND: usize = 5;

/// Whether the pipeline of `settings` runs whole-program passes on `module`.
pub(crate) fn applies(module: &Module, settings: &Settings) -> bool {
    settings.levels.optimize >= 2 && has_objects(module)
}

/// The passes that come before the first run of the function pipeline.
pub(crate) fn opening(module: &Module, settings: &Settings) -> Vec<Pass> {
    if applies(module, settings) { WHOLE_PROGRAM.to_vec() } else { Vec::new() }
}

/// The passes that follow the rounds. They give up the exact types, which have done their work, for
/// those that take the fewest bytes.
pub(crate) fn closing(module: &Module, settings: &Settings) -> Vec<Pass> {
    if !applies(module, settings) {
        return Vec::new();
    }
    let mut passes =
        vec![items::REMOVE_UNUSED, merge::PASS, locals::SPLIT, null_branches::PASS, peephole::PASS];
    if settings.levels.shrink > 0 {
        passes.extend([generalize::PASS, generalize::PASS]);
    }
    passes.extend([control::VACUUM, locals::SINK, widen::PASS]);
    passes.extend([
        locals::COALESCE,
        values::REDUNDANT_SETS,
        control::VACUUM,
        control::FOLD_TAILS,
        control::BRANCHES,
        locals::SINK,
        control::VACUUM,
    ]);
    passes.push(merge::PASS);
    passes
}

/// The passes that end a pipeline, once no more code or items go.
pub(crate) fn finishing(module: &Module, settings: &Settings) -> Vec<Pass> {
    if applies(module, settings) && World::of(module, settings).is_closed() {
        vec![merge::PASS, layout::FINALIZE, layout::REORDER]
    } else {
        Vec::new()
    }
}

/// The part of the function pipeline that only GC code needs. Returns whether the other function
/// passes have something new to work on: types alone are not that.
pub(crate) fn optimize_function(cx: &FuncContext<'_>, body: &mut Body) -> bool {
    let before = body.node_count();
    let mut changed = cx.run(&peephole::PASS, body) && body.node_count() != before;
    if cx.settings().levels.optimize >= 2 {
        changed |= cx.run(&stores::PASS, body);
        changed |= cx.run(&heap2local::PASS, body);
    }
    changed
}

fn node_count(module: &Module) -> usize {
    let functions = module.bodies().map(|(_, body)| body.node_count());
    functions.chain(module.const_exprs().map(|(_, body)| body.node_count())).sum()
}

fn rounds(cx: &ModuleContext<'_>, module: &mut Module, needs_one: bool) -> Result<bool, Error> {
    let analyses = [WHOLE_PROGRAM, &[control::VACUUM, items::REMOVE_UNUSED]].concat();
    let settings = cx.settings();
    let follow_up =
        [&[OPTIMIZE_FUNCTIONS], &*items::middle(module, settings), &calls::pipeline(module, settings)]
            .concat();
    let mut changed = false;
    // Gives the part of the module's nodes that the passes remove, in thousandths.
    let mut shrink = |passes: &[Pass]| {
        let before = node_count(module);
        for pass in passes {
            changed |= cx.run(pass, module)?;
        }
        Ok::<_, Error>(before.saturating_sub(node_count(module)) * 1000 / before.max(1))
    };
    for round in 0..MAX_ROUNDS {
        let found = shrink(&analyses)?;
        let follows_up = found >= WORTH_FOLLOWING_UP || needs_one && round == 0;
        if !follows_up || found + shrink(&follow_up)? < WORTH_ANOTHER_ROUND {
            break;
        }
    }
    Ok(changed)
}
