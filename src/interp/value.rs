//! Values as the host sees them, and the addresses of what a store holds.

use std::fmt;

use wasm_hone_ir::{FuncId, GlobalId, Id, Literal, MemoryId, TableId, TagId};

macro_rules! addresses {
    ($($name:ident($inner:ty) $what:literal;)*) => {$(
        #[doc = concat!("The address of ", $what, ". It has a meaning only in the store that gave it.")]
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub struct $name(pub(crate) $inner);
    )*};
}

addresses! {
    FuncAddr(FuncId) "a function";
    GlobalAddr(GlobalId) "a global";
    MemoryAddr(MemoryId) "a memory";
    TableAddr(TableId) "a table";
    TagAddr(TagId) "a tag";
    ObjectAddr(u32) "a struct, array, string or exception, which lives as long as its store once the host has seen it";
}

/// A reference. Converting between `anyref` and `externref` leaves it as it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Ref {
    /// The null of any hierarchy.
    Null,
    /// An `i31`, extended by its sign.
    I31(i32),
    /// A function.
    Func(FuncAddr),
    /// A number that the host chose, opaque to the module.
    Host(u32),
    /// A struct, array, string or exception; see [`Store::contents`](crate::Store::contents).
    Object(ObjectAddr),
}

// The upper half of a reference's bits. The collector takes whatever looks like an object for
// one, so these are patterns that numbers seldom have.
const I31: u32 = 0xa5c3_9e01;
const FUNC: u32 = 0xa5c3_9e02;
const HOST: u32 = 0xa5c3_9e03;
const OBJECT: u32 = 0xa5c3_9e04;

impl Ref {
    #[inline]
    pub(crate) fn bits(self) -> u64 {
        let (kind, payload) = match self {
            Self::Null => (0, 0),
            Self::I31(value) => (I31, (value << 1 >> 1) as u32),
            Self::Func(func) => (FUNC, func.0.index() as u32),
            Self::Host(number) => (HOST, number),
            Self::Object(object) => (OBJECT, object.0),
        };
        u64::from(kind) << 32 | u64::from(payload)
    }

    /// The reference with these bits. Bits that are no reference's give null.
    #[inline]
    pub(crate) fn from_bits(bits: u64) -> Self {
        let payload = bits as u32;
        match (bits >> 32) as u32 {
            I31 => Self::I31(payload as i32),
            FUNC => Self::Func(FuncAddr(FuncId::new(payload as usize))),
            HOST => Self::Host(payload),
            OBJECT => Self::Object(ObjectAddr(payload)),
            _ => Self::Null,
        }
    }
}

/// A value. Floats are held and compared as bits; `From` converts Rust's numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Value {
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
    /// A reference.
    Ref(Ref),
}

macro_rules! conversions {
    ($($getter:ident: $ty:ty = $variant:ident $(via $to_bits:ident $from_bits:ident)?;)*) => {$(
        impl From<$ty> for Value {
            fn from(value: $ty) -> Self {
                Self::$variant(value $(.$to_bits())?)
            }
        }

        impl Value {
            #[doc = concat!("What this holds, if it is a [`Value::", stringify!($variant), "`].")]
            pub fn $getter(self) -> Option<$ty> {
                match self {
                    Self::$variant(value) => Some(value) $(.map(<$ty>::$from_bits))?,
                    _ => None,
                }
            }
        }
    )*};
}

conversions! {
    i32: i32 = I32;
    i64: i64 = I64;
    f32: f32 = F32 via to_bits from_bits;
    f64: f64 = F64 via to_bits from_bits;
    v128: u128 = V128;
    reference: Ref = Ref;
}

impl Value {
    /// The null reference.
    pub const NULL: Self = Self::Ref(Ref::Null);

    /// This as a constant of the IR, unless it is a reference.
    pub fn literal(self) -> Option<Literal> {
        Some(match self {
            Self::I32(value) => Literal::I32(value),
            Self::I64(value) => Literal::I64(value),
            Self::F32(bits) => Literal::F32(bits),
            Self::F64(bits) => Literal::F64(bits),
            Self::V128(bits) => Literal::V128(bits),
            Self::Ref(_) => return None,
        })
    }

    pub(crate) fn bits(self) -> u128 {
        match self {
            Self::Ref(reference) => reference.bits().into(),
            _ => self.literal().map_or(0, crate::eval::to_bits),
        }
    }
}

impl From<Literal> for Value {
    fn from(literal: Literal) -> Self {
        match literal {
            Literal::I32(value) => Self::I32(value),
            Literal::I64(value) => Self::I64(value),
            Literal::F32(bits) => Self::F32(bits),
            Literal::F64(bits) => Self::F64(bits),
            Literal::V128(bits) => Self::V128(bits),
        }
    }
}

/// Numbers print as the text format spells them.
impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sign = |is_negative: bool| if is_negative { "-" } else { "" };
        match *self {
            Self::I32(value) => write!(f, "{value}"),
            Self::I64(value) => write!(f, "{value}"),
            Self::F32(bits) if f32::from_bits(bits).is_nan() => {
                write!(f, "{}nan:{:#x}", sign(bits >> 31 != 0), bits << 9 >> 9)
            }
            Self::F64(bits) if f64::from_bits(bits).is_nan() => {
                write!(f, "{}nan:{:#x}", sign(bits >> 63 != 0), bits << 12 >> 12)
            }
            Self::F32(bits) => write!(f, "{:?}", f32::from_bits(bits)),
            Self::F64(bits) => write!(f, "{:?}", f64::from_bits(bits)),
            Self::V128(bits) => write!(f, "{bits:#034x}"),
            Self::Ref(Ref::Null) => f.write_str("null"),
            Self::Ref(Ref::I31(value)) => write!(f, "(ref.i31 {value})"),
            Self::Ref(Ref::Func(_)) => f.write_str("(ref.func)"),
            Self::Ref(Ref::Host(number)) => write!(f, "(ref.host {number})"),
            Self::Ref(Ref::Object(_)) => f.write_str("(object)"),
        }
    }
}
