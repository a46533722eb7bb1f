//! Immediates, laid out so that an operator fits in twelve bytes.

use std::fmt;

use crate::{
    Access, DataId, ElemId, FuncId, GlobalId, LabelId, LocalId, MemoryId, StringId, TableId, TagId, Type,
    TypeId,
};

/// An `i64` that needs only four-byte alignment.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
#[repr(C, packed(4))]
pub struct Int64(i64);

impl Int64 {
    /// The value.
    #[inline]
    pub fn get(self) -> i64 {
        self.0
    }
}

impl From<i64> for Int64 {
    #[inline]
    fn from(value: i64) -> Self {
        Self(value)
    }
}

impl fmt::Debug for Int64 {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.get().fmt(f)
    }
}

/// The bits of an `f32`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Float32(pub u32);

/// The bits of an `f64`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[repr(C, packed(4))]
pub struct Float64(pub u64);

/// Sixteen bytes in a body's pool; see [`Body::wide`](crate::Body::wide). Within one body, equal
/// bytes have equal handles.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Wide(pub(crate) u32);

/// A list of labels in a body's pool; see [`Body::targets`](crate::Body::targets).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct TargetList(pub(crate) u32);

/// A list of handlers in a body's pool; see [`Body::handlers`](crate::Body::handlers).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct HandlerList([u8; 3]);

impl HandlerList {
    /// Three bytes are enough: no valid function has 2^24 bytes.
    pub(crate) fn new(index: usize) -> Self {
        let [low, middle, high, _] = (index as u32).to_le_bytes();
        Self([low, middle, high])
    }

    pub(crate) fn index(self) -> usize {
        u32::from_le_bytes([self.0[0], self.0[1], self.0[2], 0]) as usize
    }
}

/// The memory, static offset, alignment hint and lane of an [`Access`].
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct MemArg {
    offset: [u8; 8],
    /// One byte is enough: engines accept 100 memories.
    memory: u8,
    align_and_lane: u8,
}

impl MemArg {
    /// An access to `memory` at `offset`, aligned to `2^align_log2` bytes.
    #[inline]
    pub fn new(memory: MemoryId, offset: u64, align_log2: u8) -> Self {
        Self { offset: offset.to_le_bytes(), memory: memory.0 as u8, align_and_lane: align_log2 & 15 }
    }

    /// A naturally aligned `access` to `memory` at `offset`.
    pub fn natural(access: Access, memory: MemoryId, offset: u64) -> Self {
        Self::new(memory, offset, access.bytes().ilog2() as u8)
    }

    /// The memory.
    #[inline]
    pub fn memory(self) -> MemoryId {
        MemoryId(self.memory.into())
    }

    /// What is added to the address, without wrapping.
    #[inline]
    pub fn offset(self) -> u64 {
        u64::from_le_bytes(self.offset)
    }

    /// The alignment hint, as a power of two.
    #[inline]
    pub fn align_log2(self) -> u8 {
        self.align_and_lane & 15
    }

    /// The lane, for the operators that have one.
    #[inline]
    pub fn lane(self) -> u8 {
        self.align_and_lane >> 4
    }

    /// This with another memory.
    pub fn with_memory(self, memory: MemoryId) -> Self {
        Self { memory: memory.0 as u8, ..self }
    }

    /// This with another offset.
    pub fn with_offset(self, offset: u64) -> Self {
        Self { offset: offset.to_le_bytes(), ..self }
    }

    /// This with another lane.
    pub fn with_lane(self, lane: u8) -> Self {
        Self { align_and_lane: self.align_log2() | lane << 4, ..self }
    }
}

impl fmt::Debug for MemArg {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (memory, offset, align, lane) = (self.memory(), self.offset(), self.align_log2(), self.lane());
        write!(f, "{memory:?} offset={offset} align={} lane={lane}", 1 << align)
    }
}

macro_rules! immediates {
    ($($(#[$doc:meta])* $variant:ident($ty:ty),)*) => {
        /// One immediate of an operator, to read or change without naming the operator.
        #[derive(Debug)]
        #[non_exhaustive]
        pub enum Immediate<'a> {
            $($(#[$doc])* $variant(&'a mut $ty),)*
            /// The memory argument of the given access.
            MemArg(Access, &'a mut MemArg),
            /// A vector lane.
            Lane(&'a mut u8),
        }

        $(impl<'a> From<&'a mut $ty> for Immediate<'a> {
            #[inline(always)]
            fn from(value: &'a mut $ty) -> Self {
                Self::$variant(value)
            }
        })*
    };
}

immediates! {
    /// A label, defined or used.
    Label(LabelId),
    /// The labels of a `br_table`.
    Targets(TargetList),
    /// The handlers of a `try_table` or `resume`, which name tags and labels.
    Handlers(HandlerList),
    /// A local.
    Local(LocalId),
    /// A function.
    Func(FuncId),
    /// A global.
    Global(GlobalId),
    /// A table.
    Table(TableId),
    /// A memory, outside a memory argument.
    Memory(MemoryId),
    /// A tag.
    Tag(TagId),
    /// A data segment.
    Data(DataId),
    /// An element segment.
    Elem(ElemId),
    /// A defined type.
    Defined(TypeId),
    /// A reference type.
    Ref(Type),
    /// A string constant.
    String(StringId),
    /// A field's position or an array's length.
    Count(u32),
    /// An `i32` constant.
    I32(i32),
    /// An `i64` constant.
    I64(Int64),
    /// An `f32` constant.
    F32(Float32),
    /// An `f64` constant.
    F64(Float64),
    /// A vector constant or the lanes of a shuffle.
    Wide(Wide),
}
