//! Quick estimates of encoded size, for decisions inside one function.

use wasm_hone_ir::{Body, ExprId, Literal, Op};

/// The bytes of `value` as a signed LEB128.
#[inline]
pub(crate) fn signed_bytes(value: i64) -> u32 {
    (65 - (value ^ (value >> 63)).leading_zeros()).div_ceil(7)
}

/// The bytes of `value` as an unsigned LEB128.
#[inline]
pub(crate) fn unsigned_bytes(value: u64) -> u32 {
    (64 - (value | 1).leading_zeros()).div_ceil(7)
}

/// The bytes of the instruction that gives `value`.
pub(crate) fn literal_bytes(value: Literal) -> u32 {
    match value {
        Literal::I32(value) => 1 + signed_bytes(value.into()),
        Literal::I64(value) => 1 + signed_bytes(value),
        Literal::F32(_) => 5,
        Literal::F64(_) => 9,
        Literal::V128(_) => 18,
    }
}

/// The bytes of one instruction, taking locals and labels as short and other indices as typical.
#[inline]
pub(crate) fn op_bytes(op: Op) -> u32 {
    match op {
        Op::LocalGet(_) | Op::LocalSet(_) | Op::LocalTee(_) | Op::Br(_) | Op::BrIf(_) => 2,
        Op::GlobalGet(_) | Op::GlobalSet(_) | Op::RefNull(_) => 2,
        Op::I32Const(value) => 1 + signed_bytes(value.into()),
        Op::I64Const(value) => 1 + signed_bytes(value.get()),
        Op::F32Const(_) => 5,
        Op::F64Const(_) => 9,
        Op::V128Const(_) | Op::Shuffle(_) => 18,
        Op::Block(_) | Op::Nop | Op::Incoming | Op::Tuple | Op::Unpack => 0,
        Op::If | Op::Loop(_) | Op::Try(_) => 3,
        Op::Num(num) => 1 + u32::from(num.opcode().prefix().is_some()),
        Op::Access(access, arg) => {
            2 + u32::from(access.opcode().prefix().is_some()) + unsigned_bytes(arg.offset())
        }
        _ => {
            let mut bytes = 1 + u32::from(op.opcode().is_some_and(|opcode| opcode.prefix().is_some()));
            op.for_each_immediate(|immediate| {
                use wasm_hone_ir::Immediate::{Defined, Func, Ref};
                bytes += if matches!(immediate, Func(_) | Defined(_) | Ref(_)) { 2 } else { 1 };
            });
            bytes
        }
    }
}

/// Like [`op_bytes`], for a constant: in modules that pass globals as such, most have long indices.
pub(crate) fn constant_bytes(op: Op) -> u32 {
    if matches!(op, Op::GlobalGet(_) | Op::StringConst(_)) { 3 } else { op_bytes(op) }
}

/// The bytes of the tree at `id`.
pub(crate) fn tree_bytes(body: &Body, id: ExprId) -> u32 {
    let mut bytes = 0;
    body.for_each_under(id, |_, expr| bytes += op_bytes(expr.op));
    bytes
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn leb_lengths_change_at_the_right_values() {
        assert_eq!([0, 63, 64, -64, -65, i64::MIN].map(signed_bytes), [1, 1, 2, 1, 2, 10]);
        assert_eq!([0, 127, 128, u64::MAX].map(unsigned_bytes), [1, 1, 2, 10]);
    }
}
