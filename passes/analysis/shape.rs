//! Questions about a small part of a tree, each answered in bounded time.

use wasm_hone_ir::{Body, EffectScan, Effects, ExprId, Module, Op};

/// Whether the tree at `id` has at most `limit` nodes.
pub(crate) fn has_at_most(body: &Body, id: ExprId, limit: usize) -> bool {
    let mut left = limit as isize - 1;
    !body.any_under(id, |id, _| {
        left -= body.operands(id).len() as isize;
        left < 0
    })
}

/// The effects of the tree at `id`, unless it is too large to ask about once per node.
#[inline]
pub(crate) fn small_effects(scan: &mut EffectScan<'_>, body: &Body, id: ExprId) -> Option<Effects> {
    const LIMIT: usize = 96;
    (body.operands(id).is_empty() || has_at_most(body, id, LIMIT)).then(|| scan.of(body, id))
}

/// Whether evaluating `a` and `b` in the other order is known to do the same.
pub(crate) fn can_swap(scan: &mut EffectScan<'_>, body: &Body, a: ExprId, b: ExprId) -> bool {
    body[a].op.is_literal()
        || body[b].op.is_literal()
        || small_effects(scan, body, a).is_some_and(|first| {
            small_effects(scan, body, b).is_some_and(|second| !first.conflicts_with(&second))
        })
}

/// The last statement of `id`, if that is a block or a loop.
#[inline]
pub(crate) fn last_statement(body: &Body, id: ExprId) -> Option<ExprId> {
    body[id].op.is_sequence().then(|| body.operands(id).last().copied()).flatten()
}

/// The statement of a block that has just one.
#[inline]
pub(crate) fn only_statement(body: &Body, sequence: ExprId) -> Option<ExprId> {
    if let [only] = *body.operands(sequence) { Some(only) } else { None }
}

/// The condition and the two arms of an `if`.
#[inline]
pub(crate) fn if_parts(body: &Body, id: ExprId) -> Option<[ExprId; 3]> {
    (body[id].op == Op::If).then(|| body.operands(id).try_into().ok()).flatten()
}

/// Whether another thread may change memory, so that a loop may be waiting for a plain load to change.
pub(crate) fn others_write_memory(module: &Module) -> bool {
    module.memories.iter().any(|(_, memory)| memory.shared)
}
