//! The operator table: each operator's encoding, name, types, effects and feature.
//!
//! The reader, the writer, typing and effects are derived from it. Its rows are in three files,
//! by the shape of the operator; `rows` turns them into code.

mod access_table;
mod immediates;
mod numeric_table;
mod rows;
mod table;

pub use access_table::Access;
pub use immediates::{Float32, Float64, HandlerList, Immediate, Int64, MemArg, TargetList, Wide};
pub use numeric_table::{LaneOp, Num};
pub use table::Op;

use crate::{Features, FuncId, LabelId, LocalId};

/// An operator's encoding: one byte, or a prefix byte and a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Opcode(pub(crate) u32);

impl Opcode {
    /// The opcode that is `byte` alone.
    pub const fn plain(byte: u8) -> Self {
        Self(byte as u32)
    }

    /// The opcode that is `prefix` and then `code`.
    pub const fn prefixed(prefix: u8, code: u16) -> Self {
        Self((prefix as u32) << 16 | code as u32)
    }

    /// The prefix byte, if there is one.
    #[inline]
    pub fn prefix(self) -> Option<u8> {
        (self.0 >> 16 != 0).then_some((self.0 >> 16) as u8)
    }

    /// The only byte, or the number after the prefix.
    #[inline]
    pub fn code(self) -> u16 {
        self.0 as u16
    }
}

/// What an [`Access`] does to memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum AccessKind {
    /// A plain load.
    Load,
    /// A plain store.
    Store,
    /// A load into one lane of a vector.
    LoadLane,
    /// A store of one lane of a vector.
    StoreLane,
    /// An atomic load.
    AtomicLoad,
    /// An atomic store.
    AtomicStore,
    /// An atomic read-modify-write.
    AtomicRmw,
    /// A wait or a notify.
    Sync,
}

impl Access {
    /// Whether the operator has a lane immediate.
    pub fn has_lane(self) -> bool {
        matches!(self.kind(), AccessKind::LoadLane | AccessKind::StoreLane)
    }
}

impl Op {
    /// The operator with this encoding, with every immediate zero.
    #[inline]
    #[doc(hidden)]
    pub fn from_opcode(opcode: Opcode) -> Option<Self> {
        Num::from_opcode(opcode)
            .map(Self::Num)
            .or_else(|| Access::from_opcode(opcode).map(|access| Self::Access(access, MemArg::default())))
            .or_else(|| Self::from_row_opcode(opcode))
            .or_else(|| LaneOp::from_opcode(opcode).map(|op| Self::Lane(op, 0)))
    }

    /// The encoding. Operators that exist only in the IR have none.
    #[inline]
    #[doc(hidden)]
    pub fn opcode(&self) -> Option<Opcode> {
        match self {
            Self::Num(op) => Some(op.opcode()),
            Self::Lane(op, _) => Some(op.opcode()),
            Self::Access(op, _) => Some(op.opcode()),
            _ => self.row_opcode(),
        }
    }

    /// The name in the text format.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Num(op) => op.name(),
            Self::Lane(op, _) => op.name(),
            Self::Access(op, _) => op.name(),
            _ => self.row_name(),
        }
    }

    /// The proposal that the operator belongs to.
    #[inline]
    pub fn feature(&self) -> Features {
        match self {
            Self::Num(op) => op.feature(),
            Self::Lane(op, _) => op.feature(),
            Self::Access(op, _) => op.feature(),
            Self::ReturnCallRef(_) => Features::TAIL_CALL | Features::FUNCTION_REFERENCES,
            _ => self.row_feature(),
        }
    }

    /// Calls `visit` on each immediate, in the order of the binary format.
    #[inline]
    #[doc(hidden)]
    pub fn for_each_immediate(mut self, visit: impl FnMut(Immediate<'_>)) {
        self.for_each_immediate_mut(visit);
    }

    /// Whether this is a block or a loop, whose operands are statements.
    #[inline]
    pub fn is_sequence(&self) -> bool {
        matches!(self, Self::Block(_) | Self::Loop(_))
    }

    /// Whether this holds code that runs conditionally, repeatedly or under a handler.
    #[inline]
    pub fn is_structured(&self) -> bool {
        matches!(
            self,
            Self::Block(_)
                | Self::Loop(_)
                | Self::If
                | Self::Try(_)
                | Self::Catch(_)
                | Self::CatchAll
                | Self::TryDelegate(_)
                | Self::TryTable(_)
        )
    }

    /// Whether this leaves the frame and then calls.
    #[inline]
    pub fn is_tail_call(&self) -> bool {
        matches!(self, Self::ReturnCall(_) | Self::ReturnCallIndirect(..) | Self::ReturnCallRef(_))
    }

    /// Whether this is a constant number or vector.
    #[inline]
    pub fn is_literal(&self) -> bool {
        matches!(
            self,
            Self::I32Const(_)
                | Self::I64Const(_)
                | Self::F32Const(_)
                | Self::F64Const(_)
                | Self::V128Const(_)
        )
    }

    /// The function that a direct call or tail call runs.
    #[inline]
    pub fn callee(&self) -> Option<FuncId> {
        match *self {
            Self::Call(func) | Self::ReturnCall(func) => Some(func),
            _ => None,
        }
    }

    /// The label that this operator defines.
    #[inline]
    pub fn defined_label(&self) -> Option<LabelId> {
        match *self {
            Self::Block(label) | Self::Loop(label) | Self::Try(label) => Some(label),
            _ => None,
        }
    }

    /// The local that this operator reads or writes.
    #[inline]
    pub fn local(&self) -> Option<LocalId> {
        match *self {
            Self::LocalGet(local) | Self::LocalSet(local) | Self::LocalTee(local) => Some(local),
            _ => None,
        }
    }
}
