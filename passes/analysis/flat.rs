//! Which subtrees have no control flow, so that passes on control flow need not look inside them.

use wasm_hone_ir::{ExprId, IdVec};

/// Marks that `vacuum` leaves. They stay true while passes only rearrange control flow; with none,
/// a pass walks everything.
#[derive(Default)]
pub(crate) struct Flat(IdVec<ExprId, bool>);

impl Flat {
    pub(crate) fn unmarked(nodes: usize) -> Self {
        Self(IdVec::filled(false, nodes))
    }

    #[inline]
    pub(crate) fn mark(&mut self, id: ExprId, is_flat: bool) {
        *self.0.entry(id) = is_flat;
    }

    /// Whether the tree at `id` is known to have no block, branch or diverging code.
    #[inline]
    pub(crate) fn holds(&self, id: ExprId) -> bool {
        self.0.get(id) == Some(&true)
    }
}
