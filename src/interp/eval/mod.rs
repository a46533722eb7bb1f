//! The meaning of every operator on numbers and vectors, for the interpreter and for folding.
//!
//! Values are plain bits, with a 32-bit value zero-extended. Arithmetic that gives a NaN always
//! gives the positive canonical one, which the specification permits whatever the operands are.

mod float;
mod lanes;
mod scalar;
mod vector;

pub(crate) use scalar::scalar;
pub(crate) use vector::{lane, shuffle, vector};
use wasm_hone_ir::{Features, Literal, Num, Op, Type};

/// The result of `op` on constant operands.
///
/// There is none if `op` would trap, is relaxed SIMD (whose result belongs to the machine that runs
/// it), has several results, is neither [`Op::Num`] nor [`Op::Lane`], or does not take `operands`.
///
/// ```
/// use wasm_hone_interp::fold;
/// use wasm_hone_ir::{Literal::I32, Num, Op};
///
/// assert_eq!(fold(Op::Num(Num::I32DivS), &[I32(-7), I32(2)]), Some(I32(-3)));
/// assert_eq!(fold(Op::Num(Num::I32DivS), &[I32(-7), I32(0)]), None);
/// ```
pub fn fold(op: Op, operands: &[Literal]) -> Option<Literal> {
    let (params, result) = match op {
        Op::Num(op) => (op.params(), op.result()),
        Op::Lane(op, _) => (op.params(), op.result()),
        _ => return None,
    };
    if op.feature().intersects(Features::RELAXED_SIMD | Features::WIDE_ARITHMETIC)
        || !operands.iter().map(|operand| operand.ty()).eq(params.iter().copied())
    {
        return None;
    }
    let [a, b, c] = [0, 1, 2].map(|index| operands.get(index).map_or(0, |&operand| to_bits(operand)));
    let bits = match op {
        Op::Lane(op, index) => lane(op, index, a, b),
        Op::Num(op) if op.feature() == Features::SIMD => vector(op, a, b, c, &mut false),
        Op::Num(op) => scalar(op, a as u64, b as u64, &mut false).ok()?.into(),
        _ => return None,
    };
    from_bits(result, bits)
}

/// The result of `i8x16.shuffle` with the given lanes.
pub fn fold_shuffle(lanes: u128, first: u128, second: u128) -> Literal {
    Literal::V128(shuffle(lanes, first, second))
}

/// The low and the high result of a wide-arithmetic operator, if `op` is one and takes `operands`.
pub fn fold_wide(op: Num, operands: &[i64]) -> Option<[i64; 2]> {
    let join = |low: i64, high: i64| i128::from(high) << 64 | i128::from(low as u64);
    let result = match (op, operands) {
        (Num::I64Add128, &[a, b, c, d]) => join(a, b).wrapping_add(join(c, d)),
        (Num::I64Sub128, &[a, b, c, d]) => join(a, b).wrapping_sub(join(c, d)),
        (Num::I64MulWideS, &[a, b]) => i128::from(a) * i128::from(b),
        (Num::I64MulWideU, &[a, b]) => join(a, 0).wrapping_mul(join(b, 0)),
        _ => return None,
    };
    Some([result as i64, (result >> 64) as i64])
}

pub(crate) fn to_bits(literal: Literal) -> u128 {
    match literal {
        Literal::I32(value) => (value as u32).into(),
        Literal::I64(value) => (value as u64).into(),
        Literal::F32(bits) => bits.into(),
        Literal::F64(bits) => bits.into(),
        Literal::V128(bits) => bits,
    }
}

pub(crate) fn from_bits(ty: Type, bits: u128) -> Option<Literal> {
    Some(match ty {
        Type::I32 => Literal::I32(bits as i32),
        Type::I64 => Literal::I64(bits as i64),
        Type::F32 => Literal::F32(bits as u32),
        Type::F64 => Literal::F64(bits as u64),
        Type::V128 => Literal::V128(bits),
        _ => return None,
    })
}
