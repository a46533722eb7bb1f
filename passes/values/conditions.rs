//! Expressions as conditions, where only zero or not zero matters.

use wasm_hone_ir::{Body, ExprId, Literal, Num, Op, Type};

use super::int_ops::{Int, with_constant};

/// How far into `and`s and `or`s these questions look.
const MAX_DEPTH: u32 = 4;

/// Whether the value of `id` is plainly 0 or 1.
pub(crate) fn is_boolean(body: &Body, id: ExprId) -> bool {
    fn within(body: &Body, id: ExprId, depth: u32) -> bool {
        let operand = |index| depth > 0 && within(body, body.operand(id, index), depth - 1);
        match body[id].op {
            Op::Num(Num::I32And) => operand(1) || operand(0),
            Op::Num(Num::I32Or | Num::I32Xor) | Op::Select => operand(1) && operand(0),
            Op::Num(Num::I32ShrU) => body.as_integer(body.operand(id, 1)) == Some(31),
            Op::Num(num) => num.is_boolean(),
            Op::LocalTee(_) => operand(0),
            Op::I32Const(0 | 1) | Op::RefIsNull | Op::RefEq | Op::RefTest(_) => true,
            _ => false,
        }
    }
    within(body, id, MAX_DEPTH)
}

/// The comparison that is true when `num` is false. Ordered float comparisons have none: with a
/// NaN, both `a < b` and `a >= b` are false.
pub(super) fn opposite(num: Num) -> Option<Num> {
    match num {
        Num::F32Eq => Some(Num::F32Ne),
        Num::F32Ne => Some(Num::F32Eq),
        Num::F64Eq => Some(Num::F64Ne),
        Num::F64Ne => Some(Num::F64Eq),
        _ => Int::of(num).and_then(|(op, ty)| Some(op.negated()?.on(ty))),
    }
}

/// The bytes that [`negate`] adds: 1, 0 or -1.
pub(crate) fn negation_cost(body: &Body, id: ExprId) -> i32 {
    match body[id].op {
        Op::Num(Num::I32Eqz) => -1,
        Op::Num(Num::I32Xor | Num::I32Sub) | Op::I32Const(_) => 0,
        Op::Num(num) if opposite(num).is_some() => 0,
        _ => 1,
    }
}

/// Rewrites the condition `id` as one that holds exactly when it did not.
pub(crate) fn negate(body: &mut Body, id: ExprId) {
    match body[id].op {
        Op::Num(Num::I32Eqz) => body.replace(id, body.operand(id, 0)),
        Op::Num(Num::I32Xor | Num::I32Sub) => body[id].op = Op::Num(Num::I32Eq),
        Op::Num(num) if let Some(opposite) = opposite(num) => body[id].op = Op::Num(opposite),
        Op::I32Const(value) => body.set_literal(id, Literal::I32((value == 0).into())),
        _ => {
            let original = body.detach(id);
            body.set(id, Op::Num(Num::I32Eqz), Type::I32, &[original]);
        }
    }
}

/// Simplifies the condition `id`, keeping only whether it is zero, and returns whether it changed.
pub(super) fn simplify(body: &mut Body, id: ExprId) -> bool {
    fn within(body: &mut Body, id: ExprId, depth: u32) -> bool {
        let same = match (body[id].op, body.operands(id)) {
            // !!x  ==  x
            (Op::Num(Num::I32Eqz), &[inner]) if body[inner].op == Op::Num(Num::I32Eqz) => {
                body.operand(inner, 0)
            }
            // x != 0  ==  x
            (Op::Num(Num::I32Ne), _) if let Some((_, left, 0)) = with_constant(body, id) => left,
            // -x  ==  x
            (Op::Num(Num::I32Sub), &[zero, right]) if body.as_integer(zero) == Some(0) => right,
            // a ^ b  ==  a != b, which can be negated for free
            (Op::Num(Num::I32Xor), _) => {
                body[id].op = Op::Num(Num::I32Ne);
                return true;
            }
            // Each side of an `or`, and each choice of a `select`, is a condition too.
            (Op::Num(Num::I32Or) | Op::Select, &[left, right, ..]) if depth > 0 => {
                return within(body, left, depth - 1) | within(body, right, depth - 1);
            }
            _ => return false,
        };
        body.replace(id, same);
        true
    }
    within(body, id, MAX_DEPTH)
}
