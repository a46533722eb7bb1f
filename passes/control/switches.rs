//! Shorter forms of a `br_table`, and the chains of tests that are longer than one.

use wasm_hone_ir::{Body, EffectScan, ExprId, LabelId, LocalId, Num, Op, Type};

use crate::analysis::shape::small_effects;
use crate::analysis::size::{signed_bytes, unsigned_bytes};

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

/// Fewer tests than this run faster than a table.
const MIN_CASES: usize = 3;

/// A statement `br_if $label (subject == value)`, where the subject reads or writes a local.
#[derive(Clone, Copy)]
struct Case {
    subject: ExprId,
    local: LocalId,
    value: i32,
    label: LabelId,
}

#[inline]
fn case(body: &Body, id: ExprId) -> Option<Case> {
    let (Op::BrIf(label), &[condition]) = (body[id].op, body.operands(id)) else { return None };
    let (subject, value) = match (body[condition].op, body.operands(condition)) {
        (Op::Num(Num::I32Eqz), &[subject]) => (subject, 0),
        (Op::Num(Num::I32Eq), &[subject, constant]) => (subject, body.as_integer(constant)? as i32),
        _ => return None,
    };
    Some(Case { subject, local: body[subject].op.local()?, value, label })
}

/// Makes a `br_table` of each run of statements in `sequence` that compare one local with constants,
/// where that is shorter. Returns whether it made any.
pub(super) fn tabulate(body: &mut Body, sequence: ExprId) -> bool {
    let (mut rewritten, mut copied, mut next) = (Vec::new(), 0, 0);
    while next + MIN_CASES <= body.operands(sequence).len() {
        let (start, statements) = (next, body.operands(sequence));
        next += 1;
        let Some(first) = case(body, statements[start]) else { continue };
        let follows =
            |&id: &ExprId| case(body, id).filter(|it| body[it.subject].op == Op::LocalGet(first.local));
        next += statements[next..].iter().map_while(follows).count();
        if next - start < MIN_CASES {
            continue;
        }
        let cases: Vec<Case> = statements[start..next].iter().filter_map(|&id| case(body, id)).collect();
        let default = match statements.get(next).map(|&id| (body[id].op, body.operands(id))) {
            Some((Op::Br(label), [])) => Some(label),
            _ => None,
        };
        if let Some(table) = table_of(body, &cases, default) {
            rewritten.extend_from_slice(&body.operands(sequence)[copied..start]);
            rewritten.push(table);
            next += usize::from(default.is_some());
            copied = next;
        }
    }
    if copied > 0 {
        rewritten.extend_from_slice(&body.operands(sequence)[copied..]);
        body.set_operands(sequence, &rewritten);
    }
    copied > 0
}

/// One statement for `cases`, and for the `br` to `default` after them, if that is shorter.
fn table_of(body: &mut Body, cases: &[Case], default: Option<LabelId>) -> Option<ExprId> {
    /// Engines refuse a longer `br_table`.
    const MAX_ENTRIES: i64 = 65_000;
    let values = || cases.iter().map(|case| i64::from(case.value));
    let (least, greatest) = (values().min()?, values().max()?);
    let subtraction = 2 + i64::from(signed_bytes(least));
    let base = if (0..=subtraction).contains(&least) { 0 } else { least };
    let entries = greatest - base + 1;
    let test_bytes = |value: i64| if value == 0 { 5 } else { 6 + i64::from(signed_bytes(value)) };
    let table_bytes = 4
        + entries
        + i64::from(unsigned_bytes(entries as u64))
        + if base == 0 { 0 } else { subtraction }
        + if default.is_some() { -2 } else { 3 };
    if entries > MAX_ENTRIES || table_bytes >= values().map(test_bytes).sum() {
        return None;
    }

    let otherwise = default.unwrap_or_else(|| body.add_label());
    let mut labels = vec![otherwise; entries as usize + 1];
    // Of two tests for one value, the first wins.
    cases.iter().rev().for_each(|case| labels[(i64::from(case.value) - base) as usize] = case.label);
    let mut index = cases[0].subject;
    if base != 0 {
        let amount = body.i32_const(base as i32);
        index = body.num(Num::I32Sub, &[index, amount]);
    }
    let list = body.add_targets(labels);
    let table = body.add(Op::BrTable(list), Type::NEVER, &[index]);
    body.set_origin(table, body.origin(cases[0].subject));
    Some(if default.is_some() { table } else { body.add(Op::Block(otherwise), Type::VOID, &[table]) })
}
