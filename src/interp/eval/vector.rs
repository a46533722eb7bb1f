//! Operators on vectors. Relaxed ones follow the specification's deterministic profile.

use wasm_hone_ir::{LaneOp, Num};

use super::float::Float;
use super::lanes::{Lane, all_true, bitmask, build, get, narrow};

/// Applies the SIMD operator `op` to as many of `a`, `b` and `c` as it takes. Sets `made_nan` if
/// arithmetic gave a NaN.
pub(crate) fn vector(op: Num, a: u128, b: u128, c: u128, made_nan: &mut bool) -> u128 {
    use Num::*;

    macro_rules! at {
        ($i:expr, |$x:ident $(, $y:ident $(, $z:ident)?)?: $ty:ty| $result:expr) => {{
            let $x = get::<$ty>(a, $i);
            $(let $y = get::<$ty>(b, $i); $(let $z = get::<$ty>(c, $i);)?)?
            $result
        }};
    }
    macro_rules! each {
        ($($rule:tt)*) => { build(|i| at!(i, $($rule)*)) };
    }
    macro_rules! float {
        ($($rule:tt)*) => { build(|i| at!(i, $($rule)*).settled(made_nan)) };
    }
    macro_rules! pairs {
        ($($rule:tt)*) => { build(|i| at!(2 * i, $($rule)*).wrapping_add(at!(2 * i + 1, $($rule)*))) };
    }
    macro_rules! mask {
        (|$x:ident, $y:ident: $ty:ty| $test:expr) => {
            each!(|$x, $y: $ty| <$ty>::decode(if $test { !0 } else { 0 }))
        };
    }
    macro_rules! high {
        ($low:ident) => {
            vector($low, a >> 64, b >> 64, 0, made_nan)
        };
    }

    match op {
        V128Not => !a,
        V128And => a & b,
        V128AndNot => a & !b,
        V128Or => a | b,
        V128Xor => a ^ b,
        V128Bitselect
        | I8x16RelaxedLaneselect
        | I16x8RelaxedLaneselect
        | I32x4RelaxedLaneselect
        | I64x2RelaxedLaneselect => a & c | b & !c,
        V128AnyTrue => (a != 0).into(),
        I8x16Swizzle | I8x16RelaxedSwizzle => build(|i| get::<u8>(a, get::<u8>(b, i).into())),

        I8x16Splat => build(|_| a as u8),
        I8x16Eq => mask!(|x, y: u8| x == y),
        I8x16Ne => mask!(|x, y: u8| x != y),
        I8x16LtS => mask!(|x, y: i8| x < y),
        I8x16LtU => mask!(|x, y: u8| x < y),
        I8x16GtS => mask!(|x, y: i8| x > y),
        I8x16GtU => mask!(|x, y: u8| x > y),
        I8x16LeS => mask!(|x, y: i8| x <= y),
        I8x16LeU => mask!(|x, y: u8| x <= y),
        I8x16GeS => mask!(|x, y: i8| x >= y),
        I8x16GeU => mask!(|x, y: u8| x >= y),
        I8x16Abs => each!(|x: i8| x.wrapping_abs()),
        I8x16Neg => each!(|x: i8| x.wrapping_neg()),
        I8x16AllTrue => all_true::<u8>(a),
        I8x16Bitmask => bitmask::<u8>(a),
        I8x16Shl => each!(|x: u8| x.wrapping_shl(b as u32)),
        I8x16ShrS => each!(|x: i8| x.wrapping_shr(b as u32)),
        I8x16ShrU => each!(|x: u8| x.wrapping_shr(b as u32)),
        I8x16Add => each!(|x, y: u8| x.wrapping_add(y)),
        I8x16Sub => each!(|x, y: u8| x.wrapping_sub(y)),
        I8x16MinS => each!(|x, y: i8| x.min(y)),
        I8x16MaxS => each!(|x, y: i8| x.max(y)),
        I8x16AddSatS => each!(|x, y: i8| x.saturating_add(y)),
        I8x16SubSatS => each!(|x, y: i8| x.saturating_sub(y)),
        I8x16NarrowI16x8S => narrow(a, b, |x: i16| x.clamp(i8::MIN.into(), i8::MAX.into()) as i8),
        I8x16MinU => each!(|x, y: u8| x.min(y)),
        I8x16MaxU => each!(|x, y: u8| x.max(y)),
        I8x16AddSatU => each!(|x, y: u8| x.saturating_add(y)),
        I8x16SubSatU => each!(|x, y: u8| x.saturating_sub(y)),
        I8x16NarrowI16x8U => narrow(a, b, |x: i16| x.clamp(u8::MIN.into(), u8::MAX.into()) as u8),
        I8x16AvgrU => each!(|x, y: u8| (x | y) - ((x ^ y) >> 1)),
        I8x16Popcnt => each!(|x: u8| x.count_ones() as u8),

        I16x8Splat => build(|_| a as u16),
        I16x8Eq => mask!(|x, y: u16| x == y),
        I16x8Ne => mask!(|x, y: u16| x != y),
        I16x8LtS => mask!(|x, y: i16| x < y),
        I16x8LtU => mask!(|x, y: u16| x < y),
        I16x8GtS => mask!(|x, y: i16| x > y),
        I16x8GtU => mask!(|x, y: u16| x > y),
        I16x8LeS => mask!(|x, y: i16| x <= y),
        I16x8LeU => mask!(|x, y: u16| x <= y),
        I16x8GeS => mask!(|x, y: i16| x >= y),
        I16x8GeU => mask!(|x, y: u16| x >= y),
        I16x8Abs => each!(|x: i16| x.wrapping_abs()),
        I16x8Neg => each!(|x: i16| x.wrapping_neg()),
        I16x8AllTrue => all_true::<u16>(a),
        I16x8Bitmask => bitmask::<u16>(a),
        I16x8Shl => each!(|x: u16| x.wrapping_shl(b as u32)),
        I16x8ShrS => each!(|x: i16| x.wrapping_shr(b as u32)),
        I16x8ShrU => each!(|x: u16| x.wrapping_shr(b as u32)),
        I16x8Add => each!(|x, y: u16| x.wrapping_add(y)),
        I16x8Sub => each!(|x, y: u16| x.wrapping_sub(y)),
        I16x8Mul => each!(|x, y: u16| x.wrapping_mul(y)),
        I16x8MinS => each!(|x, y: i16| x.min(y)),
        I16x8MaxS => each!(|x, y: i16| x.max(y)),
        I16x8AddSatS => each!(|x, y: i16| x.saturating_add(y)),
        I16x8SubSatS => each!(|x, y: i16| x.saturating_sub(y)),
        I16x8NarrowI32x4S => narrow(a, b, |x: i32| x.clamp(i16::MIN.into(), i16::MAX.into()) as i16),
        I16x8ExtendLowI8x16S => each!(|x: i8| i16::from(x)),
        I16x8ExtendHighI8x16S => high!(I16x8ExtendLowI8x16S),
        I16x8ExtMulLowI8x16S => each!(|x, y: i8| i16::from(x) * i16::from(y)),
        I16x8ExtMulHighI8x16S => high!(I16x8ExtMulLowI8x16S),
        I16x8ExtAddPairwiseI8x16S => pairs!(|x: i8| i16::from(x)),
        I16x8MinU => each!(|x, y: u16| x.min(y)),
        I16x8MaxU => each!(|x, y: u16| x.max(y)),
        I16x8AddSatU => each!(|x, y: u16| x.saturating_add(y)),
        I16x8SubSatU => each!(|x, y: u16| x.saturating_sub(y)),
        I16x8NarrowI32x4U => narrow(a, b, |x: i32| x.clamp(u16::MIN.into(), u16::MAX.into()) as u16),
        I16x8ExtendLowI8x16U => each!(|x: u8| u16::from(x)),
        I16x8ExtendHighI8x16U => high!(I16x8ExtendLowI8x16U),
        I16x8ExtMulLowI8x16U => each!(|x, y: u8| u16::from(x) * u16::from(y)),
        I16x8ExtMulHighI8x16U => high!(I16x8ExtMulLowI8x16U),
        I16x8ExtAddPairwiseI8x16U => pairs!(|x: u8| u16::from(x)),
        I16x8AvgrU => each!(|x, y: u16| (x | y) - ((x ^ y) >> 1)),
        I16x8Q15MulrSatS | I16x8RelaxedQ15mulrS => {
            each!(|x, y: i16| ((i32::from(x) * i32::from(y) + 0x4000) >> 15).min(0x7fff) as i16)
        }
        I16x8RelaxedDotI8x16I7x16S => build(|i| {
            let product = |i| i16::from(get::<i8>(a, i)) * i16::from(get::<i8>(b, i));
            product(2 * i).saturating_add(product(2 * i + 1))
        }),

        I32x4Splat | F32x4Splat => build(|_| a as u32),
        I32x4Eq => mask!(|x, y: u32| x == y),
        I32x4Ne => mask!(|x, y: u32| x != y),
        I32x4LtS => mask!(|x, y: i32| x < y),
        I32x4LtU => mask!(|x, y: u32| x < y),
        I32x4GtS => mask!(|x, y: i32| x > y),
        I32x4GtU => mask!(|x, y: u32| x > y),
        I32x4LeS => mask!(|x, y: i32| x <= y),
        I32x4LeU => mask!(|x, y: u32| x <= y),
        I32x4GeS => mask!(|x, y: i32| x >= y),
        I32x4GeU => mask!(|x, y: u32| x >= y),
        I32x4Abs => each!(|x: i32| x.wrapping_abs()),
        I32x4Neg => each!(|x: i32| x.wrapping_neg()),
        I32x4AllTrue => all_true::<u32>(a),
        I32x4Bitmask => bitmask::<u32>(a),
        I32x4Shl => each!(|x: u32| x.wrapping_shl(b as u32)),
        I32x4ShrS => each!(|x: i32| x.wrapping_shr(b as u32)),
        I32x4ShrU => each!(|x: u32| x.wrapping_shr(b as u32)),
        I32x4Add => each!(|x, y: u32| x.wrapping_add(y)),
        I32x4Sub => each!(|x, y: u32| x.wrapping_sub(y)),
        I32x4Mul => each!(|x, y: u32| x.wrapping_mul(y)),
        I32x4MinS => each!(|x, y: i32| x.min(y)),
        I32x4MaxS => each!(|x, y: i32| x.max(y)),
        I32x4ExtendLowI16x8S => each!(|x: i16| i32::from(x)),
        I32x4ExtendHighI16x8S => high!(I32x4ExtendLowI16x8S),
        I32x4ExtMulLowI16x8S => each!(|x, y: i16| i32::from(x) * i32::from(y)),
        I32x4ExtMulHighI16x8S => high!(I32x4ExtMulLowI16x8S),
        I32x4ExtAddPairwiseI16x8S => pairs!(|x: i16| i32::from(x)),
        I32x4MinU => each!(|x, y: u32| x.min(y)),
        I32x4MaxU => each!(|x, y: u32| x.max(y)),
        I32x4ExtendLowI16x8U => each!(|x: u16| u32::from(x)),
        I32x4ExtendHighI16x8U => high!(I32x4ExtendLowI16x8U),
        I32x4ExtMulLowI16x8U => each!(|x, y: u16| u32::from(x) * u32::from(y)),
        I32x4ExtMulHighI16x8U => high!(I32x4ExtMulLowI16x8U),
        I32x4ExtAddPairwiseI16x8U => pairs!(|x: u16| u32::from(x)),
        I32x4DotI16x8S => pairs!(|x, y: i16| i32::from(x) * i32::from(y)),
        I32x4RelaxedDotI8x16I7x16AddS => {
            let dot = vector(I16x8RelaxedDotI8x16I7x16S, a, b, 0, made_nan);
            let sums = vector(I32x4ExtAddPairwiseI16x8S, dot, 0, 0, made_nan);
            vector(I32x4Add, sums, c, 0, made_nan)
        }

        I64x2Splat | F64x2Splat => build(|_| a as u64),
        I64x2Eq => mask!(|x, y: u64| x == y),
        I64x2Ne => mask!(|x, y: u64| x != y),
        I64x2LtS => mask!(|x, y: i64| x < y),
        I64x2GtS => mask!(|x, y: i64| x > y),
        I64x2LeS => mask!(|x, y: i64| x <= y),
        I64x2GeS => mask!(|x, y: i64| x >= y),
        I64x2Abs => each!(|x: i64| x.wrapping_abs()),
        I64x2Neg => each!(|x: i64| x.wrapping_neg()),
        I64x2AllTrue => all_true::<u64>(a),
        I64x2Bitmask => bitmask::<u64>(a),
        I64x2Shl => each!(|x: u64| x.wrapping_shl(b as u32)),
        I64x2ShrS => each!(|x: i64| x.wrapping_shr(b as u32)),
        I64x2ShrU => each!(|x: u64| x.wrapping_shr(b as u32)),
        I64x2Add => each!(|x, y: u64| x.wrapping_add(y)),
        I64x2Sub => each!(|x, y: u64| x.wrapping_sub(y)),
        I64x2Mul => each!(|x, y: u64| x.wrapping_mul(y)),
        I64x2ExtendLowI32x4S => each!(|x: i32| i64::from(x)),
        I64x2ExtendHighI32x4S => high!(I64x2ExtendLowI32x4S),
        I64x2ExtMulLowI32x4S => each!(|x, y: i32| i64::from(x) * i64::from(y)),
        I64x2ExtMulHighI32x4S => high!(I64x2ExtMulLowI32x4S),
        I64x2ExtendLowI32x4U => each!(|x: u32| u64::from(x)),
        I64x2ExtendHighI32x4U => high!(I64x2ExtendLowI32x4U),
        I64x2ExtMulLowI32x4U => each!(|x, y: u32| u64::from(x) * u64::from(y)),
        I64x2ExtMulHighI32x4U => high!(I64x2ExtMulLowI32x4U),

        F32x4Eq => mask!(|x, y: f32| x == y),
        F32x4Ne => mask!(|x, y: f32| x != y),
        F32x4Lt => mask!(|x, y: f32| x < y),
        F32x4Gt => mask!(|x, y: f32| x > y),
        F32x4Le => mask!(|x, y: f32| x <= y),
        F32x4Ge => mask!(|x, y: f32| x >= y),
        F32x4Abs => each!(|x: u32| x & !(1 << 31)),
        F32x4Neg => each!(|x: u32| x ^ 1 << 31),
        F32x4Ceil => float!(|x: f32| x.ceil()),
        F32x4Floor => float!(|x: f32| x.floor()),
        F32x4Trunc => float!(|x: f32| x.trunc()),
        F32x4Nearest => float!(|x: f32| x.round_ties_even()),
        F32x4Sqrt => float!(|x: f32| x.sqrt()),
        F32x4Add => float!(|x, y: f32| x + y),
        F32x4Sub => float!(|x, y: f32| x - y),
        F32x4Mul => float!(|x, y: f32| x * y),
        F32x4Div => float!(|x, y: f32| x / y),
        F32x4Min | F32x4RelaxedMin => float!(|x, y: f32| x.least(y)),
        F32x4Max | F32x4RelaxedMax => float!(|x, y: f32| x.greatest(y)),
        F32x4PMin => vector(V128Bitselect, b, a, mask!(|x, y: f32| y < x), made_nan),
        F32x4PMax => vector(V128Bitselect, b, a, mask!(|x, y: f32| x < y), made_nan),
        F32x4RelaxedMadd => float!(|x, y, z: f32| x * y + z),
        F32x4RelaxedNmadd => float!(|x, y, z: f32| -x * y + z),

        F64x2Eq => mask!(|x, y: f64| x == y),
        F64x2Ne => mask!(|x, y: f64| x != y),
        F64x2Lt => mask!(|x, y: f64| x < y),
        F64x2Gt => mask!(|x, y: f64| x > y),
        F64x2Le => mask!(|x, y: f64| x <= y),
        F64x2Ge => mask!(|x, y: f64| x >= y),
        F64x2Abs => each!(|x: u64| x & !(1 << 63)),
        F64x2Neg => each!(|x: u64| x ^ 1 << 63),
        F64x2Ceil => float!(|x: f64| x.ceil()),
        F64x2Floor => float!(|x: f64| x.floor()),
        F64x2Trunc => float!(|x: f64| x.trunc()),
        F64x2Nearest => float!(|x: f64| x.round_ties_even()),
        F64x2Sqrt => float!(|x: f64| x.sqrt()),
        F64x2Add => float!(|x, y: f64| x + y),
        F64x2Sub => float!(|x, y: f64| x - y),
        F64x2Mul => float!(|x, y: f64| x * y),
        F64x2Div => float!(|x, y: f64| x / y),
        F64x2Min | F64x2RelaxedMin => float!(|x, y: f64| x.least(y)),
        F64x2Max | F64x2RelaxedMax => float!(|x, y: f64| x.greatest(y)),
        F64x2PMin => vector(V128Bitselect, b, a, mask!(|x, y: f64| y < x), made_nan),
        F64x2PMax => vector(V128Bitselect, b, a, mask!(|x, y: f64| x < y), made_nan),
        F64x2RelaxedMadd => float!(|x, y, z: f64| x * y + z),
        F64x2RelaxedNmadd => float!(|x, y, z: f64| -x * y + z),

        // Lanes beyond the last read as zero, which fills the upper half of the `_zero` forms.
        I32x4TruncSatF32x4S | I32x4RelaxedTruncF32x4S => each!(|x: f32| x as i32),
        I32x4TruncSatF64x2SZero | I32x4RelaxedTruncF64x2SZero => each!(|x: f64| x as i32),
        F32x4ConvertI32x4S => each!(|x: i32| x as f32),
        F64x2ConvertLowI32x4S => each!(|x: i32| f64::from(x)),
        I32x4TruncSatF32x4U | I32x4RelaxedTruncF32x4U => each!(|x: f32| x as u32),
        I32x4TruncSatF64x2UZero | I32x4RelaxedTruncF64x2UZero => each!(|x: f64| x as u32),
        F32x4ConvertI32x4U => each!(|x: u32| x as f32),
        F64x2ConvertLowI32x4U => each!(|x: u32| f64::from(x)),
        F32x4DemoteF64x2Zero => float!(|x: f64| x as f32),
        F64x2PromoteLowF32x4 => float!(|x: f32| f64::from(x)),
        _ => unreachable!("not a vector operator"),
    }
}

/// Reads lane `index` of `vector`, or replaces it with `value`.
pub(crate) fn lane(op: LaneOp, index: u8, vector: u128, value: u128) -> u128 {
    use LaneOp::*;

    let index = u32::from(index);
    macro_rules! replace {
        ($ty:ty) => {
            build(|i| if i == index { value as $ty } else { get(vector, i) })
        };
    }
    match op {
        I8x16ExtractLaneS => i32::from(get::<i8>(vector, index)).encode().into(),
        I8x16ExtractLaneU => get::<u8>(vector, index).into(),
        I16x8ExtractLaneS => i32::from(get::<i16>(vector, index)).encode().into(),
        I16x8ExtractLaneU => get::<u16>(vector, index).into(),
        I32x4ExtractLane | F32x4ExtractLane => get::<u32>(vector, index).into(),
        I64x2ExtractLane | F64x2ExtractLane => get::<u64>(vector, index).into(),
        I8x16ReplaceLane => replace!(u8),
        I16x8ReplaceLane => replace!(u16),
        I32x4ReplaceLane | F32x4ReplaceLane => replace!(u32),
        I64x2ReplaceLane | F64x2ReplaceLane => replace!(u64),
        _ => unreachable!("not a lane operator"),
    }
}

/// The bytes of `a` and `b` that `lanes` selects.
pub(crate) fn shuffle(lanes: u128, a: u128, b: u128) -> u128 {
    build(|i| {
        let lane = u32::from(get::<u8>(lanes, i));
        get::<u8>(if lane < 16 { a } else { b }, lane % 16)
    })
}
