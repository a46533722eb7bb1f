//! Shorter forms of a `br_table`.

use wasm_hone_ir::{Body, EffectScan, ExprId, Num, Op, Type};

use crate::analysis::shape::small_effects;
use crate::analysis::size::signed_bytes;

/// Simplifies the `br_table` at `id`, which stays one diverging node, and returns whether it changed.
pub(super) fn simplify_switch(scan: &mut EffectScan<'_>, body: &mut Body, id: ExprId) -> bool {
    let Op::BrTable(list) = body[id].op else { return false };
    let (&index, value) = body.operands(id).split_last().expect("a br_table has an index");
    let value = value.first().copied();
    let (&default, cases) = body.targets(list).split_last().expect("a br_table has a default");
    let (count, needed) =
        (cases.len(), cases.iter().rposition(|&case| case != default).map_or(0, |last| last + 1));

    // A constant index, or only one target, is a `br`.
    let chosen = match body.as_integer(index) {
        Some(index) => Some(cases.get(index as u32 as usize).copied().unwrap_or(default)),
        None => (needed == 0 && small_effects(scan, body, index).is_some_and(|it| !it.has_side_effects()))
            .then_some(default),
    };
    if let Some(label) = chosen {
        body.set(id, Op::Br(label), Type::NEVER, value.as_slice());
        return true;
    }

    // Cases at the end that go to the default need no entry, nor, with a subtraction, do those at
    // the start.
    let leading = cases[..needed].iter().take_while(|&&case| case == default).count();
    let skipped = if leading > 2 + signed_bytes(leading as i64) as usize { leading } else { 0 };
    body.targets_mut(list).drain(needed..count);
    if skipped > 0 {
        body.targets_mut(list).drain(..skipped);
        let (original, amount) = (body.detach(index), body.i32_const(skipped as i32));
        body.set(index, Op::Num(Num::I32Sub), Type::I32, &[original, amount]);
    }
    needed < count || skipped > 0
}

/// A `br_table` with no value and at most one case, as a statement and a `br` to the default.
pub(super) fn split_small_switch(body: &mut Body, id: ExprId) -> Option<ExprId> {
    let (Op::BrTable(list), &[index]) = (body[id].op, body.operands(id)) else { return None };
    let (first, last) = match *body.targets(list) {
        [default] => (body.drop(index), default),
        [zero, default] => (body.add(Op::BrIf(default), Type::VOID, &[index]), zero),
        _ => return None,
    };
    body.set(id, Op::Br(last), Type::NEVER, &[]);
    Some(first)
}
