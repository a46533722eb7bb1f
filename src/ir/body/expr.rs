//! A node, and the small values that hang off one.

use crate::{ExprId, LabelId, Op, TagId, Type};

/// One node of a tree. [`Body::operands`](crate::Body::operands) gives its children.
#[derive(Clone, Copy, Debug)]
pub struct Expr {
    /// The operator and its immediates.
    pub op: Op,
    /// An upper bound on the type of the result.
    pub ty: Type,
    pub(super) operands: Operands,
}

/// Up to two operands in place, or a range of the body's list pool.
///
/// The second word is either the second operand or, with [`COUNTED`] set, the length.
#[derive(Clone, Copy, Debug)]
pub(super) struct Operands([ExprId; 2]);

const COUNTED: u32 = 1 << 31;

impl Operands {
    #[inline(always)]
    pub(super) fn new(operands: &[ExprId], pool: &mut Vec<ExprId>) -> Self {
        let length = ExprId(COUNTED | operands.len() as u32);
        match *operands {
            [] => Self([ExprId(0), length]),
            [only] => Self([only, length]),
            [first, second] => Self([first, second]),
            _ => {
                let start = ExprId(pool.len() as u32);
                pool.extend_from_slice(operands);
                Self([start, length])
            }
        }
    }

    #[inline(always)]
    fn len(&self) -> usize {
        let word = self.0[1].0;
        if word < COUNTED { 2 } else { (word - COUNTED) as usize }
    }

    #[inline(always)]
    pub(super) fn get<'a>(&'a self, pool: &'a [ExprId]) -> &'a [ExprId] {
        let len = self.len();
        if len <= 2 { &self.0[..len] } else { &pool[self.0[0].0 as usize..][..len] }
    }

    #[inline(always)]
    pub(super) fn get_mut<'a>(&'a mut self, pool: &'a mut [ExprId]) -> &'a mut [ExprId] {
        let len = self.len();
        if len <= 2 { &mut self.0[..len] } else { &mut pool[self.0[0].0 as usize..][..len] }
    }
}

/// One clause of a `try_table` or `resume`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Handler {
    /// `catch`, `catch_ref`, `catch_all` or `catch_all_ref`.
    Catch {
        /// The tag to catch, or none for every exception.
        tag: Option<TagId>,
        /// Whether the exception itself follows the payload.
        with_ref: bool,
        /// Where to branch.
        label: LabelId,
    },
    /// `(on $tag $label)`.
    OnSuspend {
        /// The tag to handle.
        tag: TagId,
        /// Where to branch, with the payload and the continuation.
        label: LabelId,
    },
    /// `(on $tag switch)`.
    OnSwitch {
        /// The tag to handle.
        tag: TagId,
    },
}

impl Handler {
    /// The label that the handler branches to.
    pub fn label(mut self) -> Option<LabelId> {
        self.label_mut().copied()
    }

    /// The label that the handler branches to, to change.
    pub fn label_mut(&mut self) -> Option<&mut LabelId> {
        match self {
            Self::Catch { label, .. } | Self::OnSuspend { label, .. } => Some(label),
            Self::OnSwitch { .. } => None,
        }
    }

    /// The tag that the handler names.
    pub fn tag(mut self) -> Option<TagId> {
        self.tag_mut().copied()
    }

    /// The tag that the handler names, to change.
    pub fn tag_mut(&mut self) -> Option<&mut TagId> {
        match self {
            Self::Catch { tag, .. } => tag.as_mut(),
            Self::OnSuspend { tag, .. } | Self::OnSwitch { tag } => Some(tag),
        }
    }
}

/// Where a node came from: the offset of its instruction in the input, and whether its condition
/// has been negated since.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Origin(u32);

const INVERTED: u32 = 1 << 31;

impl Origin {
    /// No known origin. No instruction is at offset zero.
    pub const UNKNOWN: Self = Self(0);

    /// The instruction at `offset` from the start of the module.
    pub fn at(offset: u32) -> Self {
        Self(offset & !INVERTED)
    }

    /// The offset from the start of the module.
    pub fn offset(self) -> Option<u32> {
        Some(self.0 & !INVERTED).filter(|&offset| offset != 0)
    }

    /// Whether the branch is now taken when the original was not.
    pub fn is_inverted(self) -> bool {
        self.0 & INVERTED != 0
    }

    /// This origin for a branch whose condition has been negated.
    pub fn inverted(self) -> Self {
        if self == Self::UNKNOWN { self } else { Self(self.0 ^ INVERTED) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_node_is_24_bytes() {
        assert_eq!(size_of::<Op>(), 12);
        assert_eq!(size_of::<Expr>(), 24);
    }
}
