//! Stores the members of a tuple one by one, where it is made only to be taken apart. Inlining
//! leaves these behind, and no other pass sees through them.
//!
//! ```wat
//! (i32.const 1) (call $f) (local.set $b) (local.set $a)  =>  (local.set $a (i32.const 1)) (local.set $b (call $f))
//! ```

use wasm_hone_ir::{Body, ExprId, IdVec, LabelId, Op};

use crate::{FuncContext, Pass};

pub(super) const PASS: Pass =
    Pass::function("tuple-optimization", "Splits tuples that are taken apart at once", run);

/// Engines accept 50,000 locals in a function.
const MAX_LOCALS: usize = 40_000;

fn run(_: &FuncContext<'_>, body: &mut Body) -> bool {
    let mut unpacks = Vec::new();
    body.for_each(|id, expr| unpacks.extend((expr.op == Op::Unpack).then_some(id)));
    if unpacks.is_empty() {
        return false;
    }
    let label_uses = body.label_uses();
    unpacks.into_iter().fold(false, |changed, id| split(body, &label_uses, id) | changed)
}

fn split(body: &mut Body, label_uses: &IdVec<LabelId, u32>, unpack: ExprId) -> bool {
    let (mut statements, mut tuple) = (Vec::new(), body.operand(unpack, 0));
    while let (Op::Block(label), [before @ .., last]) = (body[tuple].op, body.operands(tuple))
        && label_uses.get(label) == Some(&0)
    {
        statements.extend_from_slice(before);
        tuple = *last;
    }
    if body[tuple].op != Op::Tuple || body.locals().len() > MAX_LOCALS {
        return false;
    }
    // Every member is computed before any of the locals that it may read is written.
    let binders = body.operands(unpack)[1..].to_vec();
    for (member, &binder) in body.operands(tuple).to_vec().into_iter().zip(binders.iter().rev()) {
        let saved = body.add_local(body[member].ty);
        statements.push(body.local_set(saved, member));
        let value = body.local_get(saved);
        body.set_operands(binder, &[value]);
    }
    statements.extend(binders);
    body.set_block(unpack, &statements);
    true
}
