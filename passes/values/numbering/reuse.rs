//! Replaces repeated expressions with a new local, where that saves bytes.

use wasm_hone_ir::{Body, ExprId, Op, Type};

/// An expression that gives the same value as `first`, which always runs before it.
#[derive(Clone, Copy)]
pub(super) struct Repeat {
    pub(super) first: ExprId,
    pub(super) again: ExprId,
    pub(super) bytes: u32,
}

const ACCESS_BYTES: u32 = 2;

/// Returns whether any repeat was replaced. `margin` is how many bytes a new local must save.
pub(super) fn apply(body: &mut Body, mut repeats: Vec<Repeat>, margin: u32) -> bool {
    repeats.sort_by_key(|repeat| repeat.first);
    let mut changed = false;
    for group in repeats.chunk_by(|a, b| a.first == b.first) {
        let (first, ty) = (group[0].first, body[group[0].first].ty);
        // A local of a type that the function has no other of also needs declaring.
        let declaration = if ty == Type::I32 { 0 } else { 1 };
        if group.iter().map(|repeat| repeat.bytes - ACCESS_BYTES).sum::<u32>()
            < ACCESS_BYTES + declaration + margin
        {
            continue;
        }
        let (local, original) = (body.add_local(ty), body.detach(first));
        body.set(first, Op::LocalTee(local), ty, &[original]);
        group.iter().for_each(|repeat| body.set(repeat.again, Op::LocalGet(local), ty, &[]));
        changed = true;
    }
    changed
}
