//! A script's arguments and expected results.

use wasm_hone_interp::{Ref, Store, Value};
use wasm_hone_ir::{HeapType, Type};
use wast::core::{NanPattern, V128Pattern, WastArgCore, WastRetCore};
use wast::token::{F32, F64};
use wast::{WastArg, WastRet};

use super::{Checked, fail};

pub(super) fn argument(argument: &WastArg<'_>) -> Checked<Value> {
    let WastArg::Core(argument) = argument else { return fail("components cannot be run") };
    Ok(match argument {
        WastArgCore::I32(value) => Value::I32(*value),
        WastArgCore::I64(value) => Value::I64(*value),
        WastArgCore::F32(value) => Value::F32(value.bits),
        WastArgCore::F64(value) => Value::F64(value.bits),
        WastArgCore::V128(value) => Value::V128(u128::from_le_bytes(value.to_le_bytes())),
        WastArgCore::RefNull(_) => Value::NULL,
        WastArgCore::RefExtern(number) | WastArgCore::RefHost(number) => Ref::Host(*number).into(),
    })
}

pub(super) fn all_match(store: &Store, results: &[Value], expected: &[WastRet<'_>]) -> bool {
    let fits = |(&value, expected): (&Value, &WastRet<'_>)| matches!(expected, WastRet::Core(expected) if is_match(store, value, expected));
    results.len() == expected.len() && results.iter().zip(expected).all(fits)
}

fn is_match(store: &Store, value: Value, expected: &WastRetCore<'_>) -> bool {
    let is_a = |heap: HeapType| store.has_type(value, Type::non_null(heap));
    match (expected, value) {
        (WastRetCore::Either(choices), _) => choices.iter().any(|choice| is_match(store, value, choice)),
        (WastRetCore::I32(expected), Value::I32(value)) => *expected == value,
        (WastRetCore::I64(expected), Value::I64(value)) => *expected == value,
        (WastRetCore::F32(pattern), Value::F32(bits)) => f32_bits(pattern).admit(bits.into()),
        (WastRetCore::F64(pattern), Value::F64(bits)) => f64_bits(pattern).admit(bits.into()),
        (WastRetCore::V128(pattern), Value::V128(bits)) => vector_bits(pattern).admit(bits),
        (WastRetCore::RefNull(_), _) => value == Value::NULL,
        (WastRetCore::RefExtern(Some(number)) | WastRetCore::RefHost(number), _) => {
            value == Ref::Host(*number).into()
        }
        (WastRetCore::RefExtern(None), _) => is_a(HeapType::Extern),
        (WastRetCore::RefFunc(_), _) => is_a(HeapType::Func),
        (WastRetCore::RefAny, _) => is_a(HeapType::Any),
        (WastRetCore::RefEq, _) => is_a(HeapType::Eq),
        (WastRetCore::RefArray, _) => is_a(HeapType::Array),
        (WastRetCore::RefStruct, _) => is_a(HeapType::Struct),
        (WastRetCore::RefI31, _) => is_a(HeapType::I31),
        _ => false,
    }
}

/// The bits that a result must have, but for those that are `free`.
#[derive(Default)]
struct Bits {
    required: u128,
    free: u128,
}

impl Bits {
    fn exactly(required: impl Into<u128>) -> Self {
        Self { required: required.into(), free: 0 }
    }

    fn admit(&self, bits: u128) -> bool {
        bits & !self.free == self.required
    }

    fn of_lanes<const N: usize>(lanes: [Self; N]) -> Self {
        let shift = 128 / N;
        lanes.iter().rev().fold(Self::default(), |above, lane| Self {
            required: above.required << shift | lane.required,
            free: above.free << shift | lane.free,
        })
    }

    fn of_float<T>(pattern: &NanPattern<T>, bits: impl Fn(&T) -> u128, canonical: u128) -> Self {
        let (sign, payload) = (2 << canonical.ilog2(), (1 << canonical.trailing_zeros()) - 1);
        match pattern {
            NanPattern::Value(value) => Self::exactly(bits(value)),
            NanPattern::CanonicalNan => Self { required: canonical, free: sign },
            NanPattern::ArithmeticNan => Self { required: canonical, free: sign | payload },
        }
    }
}

fn f32_bits(pattern: &NanPattern<F32>) -> Bits {
    Bits::of_float(pattern, |value| value.bits.into(), 0x7fc0_0000)
}

fn f64_bits(pattern: &NanPattern<F64>) -> Bits {
    Bits::of_float(pattern, |value| value.bits.into(), 0x7ff8_0000_0000_0000)
}

fn vector_bits(pattern: &V128Pattern) -> Bits {
    match pattern {
        V128Pattern::I8x16(lanes) => Bits::of_lanes(lanes.map(|lane| Bits::exactly(lane as u8))),
        V128Pattern::I16x8(lanes) => Bits::of_lanes(lanes.map(|lane| Bits::exactly(lane as u16))),
        V128Pattern::I32x4(lanes) => Bits::of_lanes(lanes.map(|lane| Bits::exactly(lane as u32))),
        V128Pattern::I64x2(lanes) => Bits::of_lanes(lanes.map(|lane| Bits::exactly(lane as u64))),
        V128Pattern::F32x4(lanes) => Bits::of_lanes(lanes.each_ref().map(f32_bits)),
        V128Pattern::F64x2(lanes) => Bits::of_lanes(lanes.each_ref().map(f64_bits)),
    }
}

pub(super) fn describe(values: &[Value]) -> String {
    let typed = |value: &Value| match value.literal() {
        Some(literal) => format!("{:?} {value}", literal.ty()),
        None => value.to_string(),
    };
    format!("[{}]", values.iter().map(typed).collect::<Vec<_>>().join(", "))
}

pub(super) fn describe_expected(expected: &[WastRet<'_>]) -> String {
    let exact = |expected: &WastRet<'_>| match expected {
        WastRet::Core(WastRetCore::I32(value)) => Some(Value::I32(*value)),
        WastRet::Core(WastRetCore::I64(value)) => Some(Value::I64(*value)),
        WastRet::Core(WastRetCore::F32(NanPattern::Value(value))) => Some(Value::F32(value.bits)),
        WastRet::Core(WastRetCore::F64(NanPattern::Value(value))) => Some(Value::F64(value.bits)),
        _ => None,
    };
    let values: Option<Vec<Value>> = expected.iter().map(exact).collect();
    values.map_or_else(|| "the results that the script gives".into(), |values| describe(&values))
}
