//! The type of an expression, packed into four bytes.

use std::fmt;

use crate::{Features, TypeId};

/// What a reference points to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum HeapType {
    /// Any function.
    Func,
    /// No function.
    NoFunc,
    /// Any host value.
    Extern,
    /// No host value.
    NoExtern,
    /// Any internal value.
    Any,
    /// Any value that `ref.eq` compares.
    Eq,
    /// A 31-bit integer.
    I31,
    /// Any struct.
    Struct,
    /// Any array.
    Array,
    /// No internal value.
    None,
    /// Any exception.
    Exn,
    /// No exception.
    NoExn,
    /// Any continuation.
    Cont,
    /// No continuation.
    NoCont,
    /// A string; a subtype of `extern`.
    String,
    /// A type that the module defines.
    Defined(TypeId),
}

/// Each abstract heap type with its encoding and name, in the order of [`HeapType::packed`].
const ABSTRACT: [(HeapType, u8, &str); 15] = [
    (HeapType::Func, 0x70, "func"),
    (HeapType::NoFunc, 0x73, "nofunc"),
    (HeapType::Extern, 0x6f, "extern"),
    (HeapType::NoExtern, 0x72, "noextern"),
    (HeapType::Any, 0x6e, "any"),
    (HeapType::Eq, 0x6d, "eq"),
    (HeapType::I31, 0x6c, "i31"),
    (HeapType::Struct, 0x6b, "struct"),
    (HeapType::Array, 0x6a, "array"),
    (HeapType::None, 0x71, "none"),
    (HeapType::Exn, 0x69, "exn"),
    (HeapType::NoExn, 0x74, "noexn"),
    (HeapType::Cont, 0x68, "cont"),
    (HeapType::NoCont, 0x75, "nocont"),
    (HeapType::String, 0x67, "string"),
];
const FIRST_DEFINED: u32 = ABSTRACT.len() as u32;

impl HeapType {
    const fn packed(self) -> u32 {
        match self {
            Self::Func => 0,
            Self::NoFunc => 1,
            Self::Extern => 2,
            Self::NoExtern => 3,
            Self::Any => 4,
            Self::Eq => 5,
            Self::I31 => 6,
            Self::Struct => 7,
            Self::Array => 8,
            Self::None => 9,
            Self::Exn => 10,
            Self::NoExn => 11,
            Self::Cont => 12,
            Self::NoCont => 13,
            Self::String => 14,
            Self::Defined(id) => FIRST_DEFINED + id.0,
        }
    }

    /// The encoding of an abstract type in the binary format.
    #[doc(hidden)]
    pub fn byte(self) -> Option<u8> {
        ABSTRACT.get(self.packed() as usize).map(|row| row.1)
    }

    /// Whether only null has this type.
    pub fn is_bottom(self) -> bool {
        matches!(self, Self::None | Self::NoFunc | Self::NoExtern | Self::NoExn | Self::NoCont)
    }
}

/// The type of an expression: no value, one value, or a tuple of several.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Type(u32);

const REFERENCE: u32 = 1 << 31;
const NULLABLE: u32 = 1 << 30;
const TUPLE: u32 = 1 << 29;
const PAYLOAD: u32 = TUPLE - 1;

impl Type {
    /// No value: the type of a statement.
    pub const VOID: Self = Self(0);
    /// The type of an instruction that never completes. A subtype of every type.
    pub const NEVER: Self = Self(1);
    /// `i32`.
    pub const I32: Self = Self(2);
    /// `i64`.
    pub const I64: Self = Self(3);
    /// `f32`.
    pub const F32: Self = Self(4);
    /// `f64`.
    pub const F64: Self = Self(5);
    /// `v128`.
    pub const V128: Self = Self(6);
    /// `funcref`.
    pub const FUNCREF: Self = Self::nullable(HeapType::Func);
    /// `externref`.
    pub const EXTERNREF: Self = Self::nullable(HeapType::Extern);
    /// `anyref`.
    pub const ANYREF: Self = Self::nullable(HeapType::Any);
    /// `exnref`.
    pub const EXNREF: Self = Self::nullable(HeapType::Exn);
    /// Two `i64`s, the result of wide arithmetic.
    pub const I64_PAIR: Self = Self::tuple(0);

    /// A reference to `heap`.
    pub const fn reference(heap: HeapType, nullable: bool) -> Self {
        Self(REFERENCE | if nullable { NULLABLE } else { 0 } | heap.packed())
    }

    /// `(ref null heap)`.
    pub const fn nullable(heap: HeapType) -> Self {
        Self::reference(heap, true)
    }

    /// `(ref heap)`.
    pub const fn non_null(heap: HeapType) -> Self {
        Self::reference(heap, false)
    }

    pub(crate) const fn tuple(index: usize) -> Self {
        Self(TUPLE | index as u32)
    }

    pub(crate) fn tuple_index(self) -> Option<usize> {
        self.is_tuple().then_some((self.0 & PAYLOAD) as usize)
    }

    /// Whether this stands for several values; [`Types::values`](crate::Types::values) lists them.
    #[inline]
    pub fn is_tuple(self) -> bool {
        self.0 & TUPLE != 0
    }

    /// Whether an expression of this type leaves anything on the stack.
    #[inline]
    pub fn has_value(self) -> bool {
        self.0 > Self::NEVER.0
    }

    /// Whether this is exactly one value, which a local can hold.
    #[inline]
    pub fn is_single(self) -> bool {
        self.has_value() && !self.is_tuple()
    }

    /// Whether this is `i32` or `i64`.
    #[inline]
    pub fn is_integer(self) -> bool {
        self == Self::I32 || self == Self::I64
    }

    /// Whether this is a reference.
    #[inline]
    pub fn is_ref(self) -> bool {
        self.0 & REFERENCE != 0
    }

    /// Whether this is a reference that may be null.
    #[inline]
    pub fn is_nullable(self) -> bool {
        self.0 & NULLABLE != 0
    }

    /// Whether this is a reference that cannot be null, and so has no default value.
    #[inline]
    pub fn is_non_null(self) -> bool {
        self.is_ref() && !self.is_nullable()
    }

    /// This reference with or without null; any other type is unchanged.
    pub fn with_nullable(self, nullable: bool) -> Self {
        if self.is_ref() { Self(self.0 & !NULLABLE | if nullable { NULLABLE } else { 0 }) } else { self }
    }

    /// What a reference points to.
    #[inline]
    pub fn heap(self) -> Option<HeapType> {
        let packed = self.0 & PAYLOAD;
        self.is_ref().then(|| match ABSTRACT.get(packed as usize) {
            Some(row) => row.0,
            None => HeapType::Defined(TypeId(packed - FIRST_DEFINED)),
        })
    }

    /// The defined type that a reference points to.
    #[inline]
    pub fn defined(self) -> Option<TypeId> {
        let packed = self.0 & PAYLOAD;
        (self.is_ref() && packed >= FIRST_DEFINED).then(|| TypeId(packed - FIRST_DEFINED))
    }

    /// This type with the defined type that it points to, if any, passed through `map`.
    pub fn map_defined(self, map: impl FnOnce(TypeId) -> TypeId) -> Self {
        self.defined().map_or(self, |id| Self::reference(HeapType::Defined(map(id)), self.is_nullable()))
    }

    /// The features that naming this type needs, leaving aside what it points to or holds.
    pub fn features(self) -> Features {
        let Some(heap) = self.heap() else {
            return match self {
                Self::V128 => Features::SIMD,
                _ if self.is_tuple() => Features::MULTI_VALUE,
                _ => Features::MVP,
            };
        };
        let of_null = if self.is_nullable() { Features::MVP } else { Features::FUNCTION_REFERENCES };
        of_null
            | match heap {
                HeapType::Func | HeapType::Extern => Features::REFERENCE_TYPES,
                HeapType::Exn | HeapType::NoExn => Features::EXNREF,
                HeapType::Cont | HeapType::NoCont => Features::STACK_SWITCHING,
                HeapType::String => Features::STRINGS,
                HeapType::Defined(_) => Features::FUNCTION_REFERENCES,
                _ => Features::GC,
            }
    }
}

impl fmt::Debug for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let payload = (self.0 & PAYLOAD) as usize;
        let null = if self.is_nullable() { "null " } else { "" };
        match self.defined() {
            Some(id) => write!(f, "(ref {null}{id:?})"),
            None if self.is_ref() => write!(f, "(ref {null}{})", ABSTRACT[payload].2),
            None if self.is_tuple() => write!(f, "tuple{payload}"),
            None => f.write_str(["void", "never", "i32", "i64", "f32", "f64", "v128"][payload]),
        }
    }
}
