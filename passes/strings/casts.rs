//! Once `string` is `extern`, a cast no longer tells strings from other host values.

use wasm_hone_ir::{Body, ExprId, HeapType, LocalId, Num, Op, Type};

use super::is_string;

/// Makes `string.test` decide every cast from `extern` to `string`.
pub(super) fn test_explicitly(body: &mut Body) {
    let mut casts = Vec::new();
    body.for_each(|id, expr| {
        if let Op::RefTest(to) | Op::RefCast(to) | Op::BrOnCast(_, to) | Op::BrOnCastFail(_, to) = expr.op
            && to.heap() == Some(HeapType::String)
            && !is_string(body[body.operand(id, 0)].ty)
        {
            casts.push((id, to));
        }
    });
    if !casts.is_empty() {
        casts.into_iter().for_each(|(id, target)| rewrite(body, id, target));
        body.compact();
    }
}

fn rewrite(body: &mut Body, id: ExprId, target: Type) {
    let operand = body.operand(id, 0);
    let local = body.add_local(body[operand].ty);
    let set = body.local_set(local, operand);
    let mut passes = apply(body, Op::StringTest, Type::I32, local);
    if target.is_nullable() {
        let is_null = apply(body, Op::RefIsNull, Type::I32, local);
        passes = body.num(Num::I32Or, &[passes, is_null]);
    }
    let nullable = body.local_type(local).is_nullable();
    let exact = target.with_nullable(target.is_nullable() && nullable);
    let hit = apply(body, Op::RefCast(exact), exact, local);
    let miss = if target.is_nullable() {
        apply(body, Op::RefAsNonNull, Type::non_null(HeapType::Extern), local)
    } else {
        body.local_get(local)
    };
    let (then, otherwise) = match body[id].op {
        Op::RefTest(_) => return body.set_block(id, &[set, passes]),
        Op::BrOnCast(label, _) => (body.br(label, Some(hit)), miss),
        Op::BrOnCastFail(label, _) => (hit, body.br(label, Some(miss))),
        _ => (hit, body.unreachable()),
    };
    let choice = body.if_else(body[id].ty, passes, &[then], &[otherwise]);
    body.set_block(id, &[set, choice]);
}

fn apply(body: &mut Body, op: Op, ty: Type, local: LocalId) -> ExprId {
    let value = body.local_get(local);
    body.add(op, ty, &[value])
}
