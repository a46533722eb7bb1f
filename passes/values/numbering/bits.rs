//! Which bits of an integer may be set, and the operators that this makes useless.

use wasm_hone_ir::{Access, Num, Op, Type};

use super::super::int_ops::{Int, width};

#[inline]
pub(super) fn all(ty: Type) -> u64 {
    if ty == Type::I32 { u32::MAX.into() } else { u64::MAX }
}

/// Every bit up to the highest of `bits`.
fn up_to(bits: u64) -> u64 {
    u64::MAX.checked_shr(bits.leading_zeros()).unwrap_or(0)
}

/// The bits that the result of `op` may have, given its operands' and its constant right operand.
#[inline]
pub(super) fn possible(op: Op, ty: Type, [a, b]: [u64; 2], constant: Option<u64>) -> u64 {
    all(ty)
        & match op {
            Op::Access(Access::I32Load8U | Access::I64Load8U, _) => 0xff,
            Op::Access(Access::I32Load16U | Access::I64Load16U, _) => 0xffff,
            Op::Access(Access::I64Load32U, _) => 0xffff_ffff,
            Op::RefIsNull | Op::RefEq | Op::RefTest(_) => 1,
            Op::Select => a | b,
            Op::Num(num) if num.is_boolean() => 1,
            Op::Num(Num::I32WrapI64 | Num::I64ExtendI32U) => a,
            Op::Num(
                Num::I32Clz | Num::I32Ctz | Num::I32Popcnt | Num::I64Clz | Num::I64Ctz | Num::I64Popcnt,
            ) => 0x7f,
            Op::Num(num) if let Some((op, ty)) = Int::of(num) => {
                // Shift counts are taken modulo the width.
                match (op, constant.map(|count| count % u64::from(width(ty)))) {
                    (Int::And, _) => a & b,
                    (Int::Or | Int::Xor, _) => a | b,
                    (Int::Add, _) => {
                        a.checked_add(b).map_or(u64::MAX, up_to)
                            & (u64::MAX << (a | b).trailing_zeros().min(63))
                    }
                    (Int::Mul, _) => a.checked_mul(b).map_or(u64::MAX, up_to),
                    (Int::Shl, Some(count)) => a << count,
                    (Int::ShrU, Some(count)) => a >> count,
                    (Int::ShrU | Int::DivU, _) => up_to(a),
                    (Int::RemU, _) => up_to(a) & up_to(b),
                    _ => u64::MAX,
                }
            }
            _ => u64::MAX,
        }
}

/// What an operator comes to, given the bits of its first operand.
pub(super) enum Outcome {
    FirstOperand,
    Flag(bool),
}

#[inline]
pub(super) fn outcome(num: Num, bits: u64, constant: Option<u64>) -> Option<Outcome> {
    let first_if = |holds: bool| holds.then_some(Outcome::FirstOperand);
    match num {
        Num::I32Extend8S | Num::I64Extend8S => return first_if(bits < 0x80),
        Num::I32Extend16S | Num::I64Extend16S => return first_if(bits < 0x8000),
        Num::I64Extend32S => return first_if(bits < 0x8000_0000),
        _ => {}
    }
    let ((op, ty), c) = (Int::of(num)?, constant?);
    let is_signed_like_unsigned = (bits | c) <= all(ty) >> 1;
    match if is_signed_like_unsigned { op.unsigned() } else { op } {
        Int::And => first_if(bits & !c == 0),
        Int::Eq | Int::Ne if c & !bits != 0 => Some(Outcome::Flag(op == Int::Ne)),
        Int::Eq => first_if(ty == Type::I32 && (bits, c) == (1, 1)),
        Int::Ne => first_if(ty == Type::I32 && (bits, c) == (1, 0)),
        compare @ (Int::LtU | Int::GeU) if bits < c => Some(Outcome::Flag(compare == Int::LtU)),
        compare @ (Int::LeU | Int::GtU) if bits <= c => Some(Outcome::Flag(compare == Int::LeU)),
        _ => None,
    }
}
