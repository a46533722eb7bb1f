//! Operators on single numbers.

use wasm_hone_ir::Num;

use super::float::{Float, truncate};
use super::lanes::Lane;
use crate::Trap;

const SIGN_32: u64 = 1 << 31;
const SIGN_64: u64 = 1 << 63;

/// Applies `op`, which is neither SIMD nor wide, to `a` and, if it takes two operands, `b`.
/// Sets `made_nan` if arithmetic gave a NaN.
#[inline(always)]
pub(crate) fn scalar(op: Num, a: u64, b: u64, made_nan: &mut bool) -> Result<u64, Trap> {
    use Num::*;

    macro_rules! apply {
        (|$x:ident $(, $y:ident)?: $ty:ty| $result:expr) => {{
            let $x = <$ty>::decode(a);
            $(let $y = <$ty>::decode(b);)?
            $result
        }};
    }
    macro_rules! value {
        ($($rule:tt)*) => { apply!($($rule)*).encode() };
    }
    macro_rules! test {
        ($($rule:tt)*) => { u64::from(apply!($($rule)*)) };
    }
    macro_rules! float {
        ($($rule:tt)*) => { apply!($($rule)*).settled(made_nan).encode() };
    }

    Ok(match op {
        I32Eqz => test!(|x: u32| x == 0),
        I32Eq => test!(|x, y: u32| x == y),
        I32Ne => test!(|x, y: u32| x != y),
        I32LtS => test!(|x, y: i32| x < y),
        I32LtU => test!(|x, y: u32| x < y),
        I32GtS => test!(|x, y: i32| x > y),
        I32GtU => test!(|x, y: u32| x > y),
        I32LeS => test!(|x, y: i32| x <= y),
        I32LeU => test!(|x, y: u32| x <= y),
        I32GeS => test!(|x, y: i32| x >= y),
        I32GeU => test!(|x, y: u32| x >= y),
        I32Clz => value!(|x: u32| x.leading_zeros()),
        I32Ctz => value!(|x: u32| x.trailing_zeros()),
        I32Popcnt => value!(|x: u32| x.count_ones()),
        I32Add => value!(|x, y: u32| x.wrapping_add(y)),
        I32Sub => value!(|x, y: u32| x.wrapping_sub(y)),
        I32Mul => value!(|x, y: u32| x.wrapping_mul(y)),
        I32DivS => value!(|x, y: i32| x.checked_div(divisor(y)?).ok_or(Trap::IntegerOverflow)?),
        I32DivU => value!(|x, y: u32| x / divisor(y)?),
        I32RemS => value!(|x, y: i32| x.wrapping_rem(divisor(y)?)),
        I32RemU => value!(|x, y: u32| x % divisor(y)?),
        I32Shl => value!(|x: u32| x.wrapping_shl(b as u32)),
        I32ShrS => value!(|x: i32| x.wrapping_shr(b as u32)),
        I32ShrU => value!(|x: u32| x.wrapping_shr(b as u32)),
        I32Rotl => value!(|x: u32| x.rotate_left(b as u32)),
        I32Rotr => value!(|x: u32| x.rotate_right(b as u32)),
        I32Extend8S => value!(|x: i8| i32::from(x)),
        I32Extend16S => value!(|x: i16| i32::from(x)),

        I64Eqz => test!(|x: u64| x == 0),
        I64Eq => test!(|x, y: u64| x == y),
        I64Ne => test!(|x, y: u64| x != y),
        I64LtS => test!(|x, y: i64| x < y),
        I64LtU => test!(|x, y: u64| x < y),
        I64GtS => test!(|x, y: i64| x > y),
        I64GtU => test!(|x, y: u64| x > y),
        I64LeS => test!(|x, y: i64| x <= y),
        I64LeU => test!(|x, y: u64| x <= y),
        I64GeS => test!(|x, y: i64| x >= y),
        I64GeU => test!(|x, y: u64| x >= y),
        I64Clz => value!(|x: u64| x.leading_zeros()),
        I64Ctz => value!(|x: u64| x.trailing_zeros()),
        I64Popcnt => value!(|x: u64| x.count_ones()),
        I64Add => value!(|x, y: u64| x.wrapping_add(y)),
        I64Sub => value!(|x, y: u64| x.wrapping_sub(y)),
        I64Mul => value!(|x, y: u64| x.wrapping_mul(y)),
        I64DivS => value!(|x, y: i64| x.checked_div(divisor(y)?).ok_or(Trap::IntegerOverflow)?),
        I64DivU => value!(|x, y: u64| x / divisor(y)?),
        I64RemS => value!(|x, y: i64| x.wrapping_rem(divisor(y)?)),
        I64RemU => value!(|x, y: u64| x % divisor(y)?),
        I64Shl => value!(|x: u64| x.wrapping_shl(b as u32)),
        I64ShrS => value!(|x: i64| x.wrapping_shr(b as u32)),
        I64ShrU => value!(|x: u64| x.wrapping_shr(b as u32)),
        I64Rotl => value!(|x: u64| x.rotate_left(b as u32)),
        I64Rotr => value!(|x: u64| x.rotate_right(b as u32)),
        I64Extend8S => value!(|x: i8| i64::from(x)),
        I64Extend16S => value!(|x: i16| i64::from(x)),
        I64Extend32S => value!(|x: i32| i64::from(x)),

        I32And | I64And => a & b,
        I32Or | I64Or => a | b,
        I32Xor | I64Xor => a ^ b,

        F32Eq => test!(|x, y: f32| x == y),
        F32Ne => test!(|x, y: f32| x != y),
        F32Lt => test!(|x, y: f32| x < y),
        F32Gt => test!(|x, y: f32| x > y),
        F32Le => test!(|x, y: f32| x <= y),
        F32Ge => test!(|x, y: f32| x >= y),
        F32Abs => a & !SIGN_32,
        F32Neg => a ^ SIGN_32,
        F32Copysign => a & !SIGN_32 | b & SIGN_32,
        F32Ceil => float!(|x: f32| x.ceil()),
        F32Floor => float!(|x: f32| x.floor()),
        F32Trunc => float!(|x: f32| x.trunc()),
        F32Nearest => float!(|x: f32| x.round_ties_even()),
        F32Sqrt => float!(|x: f32| x.sqrt()),
        F32Add => float!(|x, y: f32| x + y),
        F32Sub => float!(|x, y: f32| x - y),
        F32Mul => float!(|x, y: f32| x * y),
        F32Div => float!(|x, y: f32| x / y),
        F32Min => float!(|x, y: f32| x.least(y)),
        F32Max => float!(|x, y: f32| x.greatest(y)),

        F64Eq => test!(|x, y: f64| x == y),
        F64Ne => test!(|x, y: f64| x != y),
        F64Lt => test!(|x, y: f64| x < y),
        F64Gt => test!(|x, y: f64| x > y),
        F64Le => test!(|x, y: f64| x <= y),
        F64Ge => test!(|x, y: f64| x >= y),
        F64Abs => a & !SIGN_64,
        F64Neg => a ^ SIGN_64,
        F64Copysign => a & !SIGN_64 | b & SIGN_64,
        F64Ceil => float!(|x: f64| x.ceil()),
        F64Floor => float!(|x: f64| x.floor()),
        F64Trunc => float!(|x: f64| x.trunc()),
        F64Nearest => float!(|x: f64| x.round_ties_even()),
        F64Sqrt => float!(|x: f64| x.sqrt()),
        F64Add => float!(|x, y: f64| x + y),
        F64Sub => float!(|x, y: f64| x - y),
        F64Mul => float!(|x, y: f64| x * y),
        F64Div => float!(|x, y: f64| x / y),
        F64Min => float!(|x, y: f64| x.least(y)),
        F64Max => float!(|x, y: f64| x.greatest(y)),

        I32WrapI64 | I64ExtendI32U => value!(|x: u32| x),
        I64ExtendI32S => value!(|x: i32| i64::from(x)),
        I32TruncF32S => value!(|x: f32| truncate::<i32>(x)?),
        I32TruncF32U => value!(|x: f32| truncate::<u32>(x)?),
        I32TruncF64S => value!(|x: f64| truncate::<i32>(x)?),
        I32TruncF64U => value!(|x: f64| truncate::<u32>(x)?),
        I64TruncF32S => value!(|x: f32| truncate::<i64>(x)?),
        I64TruncF32U => value!(|x: f32| truncate::<u64>(x)?),
        I64TruncF64S => value!(|x: f64| truncate::<i64>(x)?),
        I64TruncF64U => value!(|x: f64| truncate::<u64>(x)?),
        I32TruncSatF32S => value!(|x: f32| x as i32),
        I32TruncSatF32U => value!(|x: f32| x as u32),
        I32TruncSatF64S => value!(|x: f64| x as i32),
        I32TruncSatF64U => value!(|x: f64| x as u32),
        I64TruncSatF32S => value!(|x: f32| x as i64),
        I64TruncSatF32U => value!(|x: f32| x as u64),
        I64TruncSatF64S => value!(|x: f64| x as i64),
        I64TruncSatF64U => value!(|x: f64| x as u64),
        F32ConvertI32S => value!(|x: i32| x as f32),
        F32ConvertI32U => value!(|x: u32| x as f32),
        F32ConvertI64S => value!(|x: i64| x as f32),
        F32ConvertI64U => value!(|x: u64| x as f32),
        F64ConvertI32S => value!(|x: i32| x as f64),
        F64ConvertI32U => value!(|x: u32| x as f64),
        F64ConvertI64S => value!(|x: i64| x as f64),
        F64ConvertI64U => value!(|x: u64| x as f64),
        F32DemoteF64 => float!(|x: f64| x as f32),
        F64PromoteF32 => float!(|x: f32| f64::from(x)),
        I32ReinterpretF32 | I64ReinterpretF64 | F32ReinterpretI32 | F64ReinterpretI64 => a,
        _ => unreachable!("not an operator with one scalar result"),
    })
}

#[inline(always)]
fn divisor<T: Lane>(value: T) -> Result<T, Trap> {
    if value.encode() == 0 { Err(Trap::DivideByZero) } else { Ok(value) }
}
