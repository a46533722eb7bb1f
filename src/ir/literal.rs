//! Constant numbers and vectors.

use crate::Type;

/// A constant number or vector. Floats are held, compared and hashed as bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Literal {
    /// An `i32`.
    I32(i32),
    /// An `i64`.
    I64(i64),
    /// The bits of an `f32`.
    F32(u32),
    /// The bits of an `f64`.
    F64(u64),
    /// A `v128`, with lane 0 in the low bits.
    V128(u128),
}

impl Literal {
    /// The zero of `ty`, if that is a number or vector type.
    pub fn zero(ty: Type) -> Option<Self> {
        Some(match ty {
            Type::I32 => Self::I32(0),
            Type::I64 => Self::I64(0),
            Type::F32 => Self::F32(0),
            Type::F64 => Self::F64(0),
            Type::V128 => Self::V128(0),
            _ => return None,
        })
    }

    /// `value` as an `i64` if `ty` is that, and otherwise wrapped to an `i32`.
    pub fn integer(ty: Type, value: i64) -> Self {
        if ty == Type::I64 { Self::I64(value) } else { Self::I32(value as i32) }
    }

    /// The type of this value.
    pub fn ty(self) -> Type {
        match self {
            Self::I32(_) => Type::I32,
            Self::I64(_) => Type::I64,
            Self::F32(_) => Type::F32,
            Self::F64(_) => Type::F64,
            Self::V128(_) => Type::V128,
        }
    }

    /// An integer's value without its sign, as addresses and indices are read.
    pub fn unsigned(self) -> Option<u64> {
        match self {
            Self::I32(value) => Some(u64::from(value as u32)),
            Self::I64(value) => Some(value as u64),
            _ => None,
        }
    }
}
