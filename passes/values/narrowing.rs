//! Computing the low half of an `i64` expression in `i32`.

use wasm_hone_ir::{Access, Body, ExprId, Literal, Num, Op, Type};

use super::int_ops::{Int, binary, with_constant};
use crate::analysis::size::signed_bytes;

/// How deep into an expression narrowing goes.
const MAX_DEPTH: u32 = 6;

/// Each `i64` load of at most four bytes, with the `i32` load that gives its low half.
pub(super) const LOADS: [(Access, Access); 6] = [
    (Access::I64Load8U, Access::I32Load8U),
    (Access::I64Load8S, Access::I32Load8S),
    (Access::I64Load16U, Access::I32Load16U),
    (Access::I64Load16S, Access::I32Load16S),
    (Access::I64Load32U, Access::I32Load),
    (Access::I64Load32S, Access::I32Load),
];

fn narrow_load(access: Access) -> Option<Access> {
    LOADS.iter().find(|row| row.0 == access).map(|row| row.1)
}

/// The operands of an operator whose low half depends only on theirs.
fn low_half_operands(body: &Body, id: ExprId) -> Option<(Int, [ExprId; 2])> {
    let node = binary(body, id)?;
    let is_short_shift =
        node.op == Int::Shl && body.as_integer(node.right).is_some_and(|count| (0..32).contains(&count));
    (is_short_shift || matches!(node.op, Int::Add | Int::Sub | Int::Mul | Int::And | Int::Or | Int::Xor))
        .then_some((node.op, [node.left, node.right]))
}

fn gain(body: &Body, id: ExprId, depth: u32) -> i32 {
    match body[id].op {
        Op::Num(Num::I64ExtendI32U | Num::I64ExtendI32S) => 1,
        Op::I64Const(value) => {
            signed_bytes(value.get()) as i32 - signed_bytes((value.get() as i32).into()) as i32
        }
        Op::Access(access, _) if narrow_load(access).is_some() => 0,
        _ => match low_half_operands(body, id).filter(|_| depth > 0) {
            Some((_, operands)) => {
                operands.into_iter().map(|operand| gain(body, operand, depth - 1)).sum::<i32>().max(-1)
            }
            None => -1,
        },
    }
}

/// The bytes that [`narrow`] saves on the `i64` expression `id`. At worst it adds a wrap: -1.
pub(crate) fn narrowing_gain(body: &Body, id: ExprId) -> i32 {
    gain(body, id, MAX_DEPTH)
}

/// Rewrites the `i64` expression `id` to give its low half as an `i32`.
pub(super) fn narrow(body: &mut Body, id: ExprId) {
    fn within(body: &mut Body, id: ExprId, depth: u32) {
        match body[id].op {
            Op::Num(Num::I64ExtendI32U | Num::I64ExtendI32S) => return body.replace(id, body.operand(id, 0)),
            Op::I64Const(value) => return body.set_literal(id, Literal::I32(value.get() as i32)),
            Op::Access(access, arg) if let Some(narrow) = narrow_load(access) => {
                body[id].op = Op::Access(narrow, arg)
            }
            _ if let Some((op, operands)) =
                low_half_operands(body, id).filter(|_| gain(body, id, depth) >= 0) =>
            {
                operands.into_iter().for_each(|operand| within(body, operand, depth - 1));
                body[id].op = Op::Num(op.on(Type::I32));
            }
            _ => {
                let wide = body.detach(id);
                body.set(id, Op::Num(Num::I32WrapI64), Type::I32, &[wide]);
            }
        }
        body[id].ty = Type::I32;
    }
    within(body, id, MAX_DEPTH);
}

/// Whether the high half of the `i64` expression `id` is plainly zero.
pub(crate) fn has_zero_high_half(body: &Body, id: ExprId) -> bool {
    match body[id].op {
        Op::Num(Num::I64ExtendI32U)
        | Op::Access(Access::I64Load8U | Access::I64Load16U | Access::I64Load32U, _) => true,
        Op::I64Const(value) => u32::try_from(value.get()).is_ok(),
        _ => matches!(with_constant(body, id), Some((Int::And, _, mask)) if u32::try_from(mask).is_ok()),
    }
}
