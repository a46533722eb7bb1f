//! Which locals may be read while they still hold their first value.

use smallvec::{SmallVec, smallvec};
use wasm_hone_ir::{Body, ExprId, Id, IdVec, LocalId, Op};

use super::forward::{Forward, walk_forward};

/// For each local, whether a path reaches a read of it without passing a write. That holds for
/// every parameter.
pub(crate) fn reads_initial_value(body: &Body) -> IdVec<LocalId, bool> {
    let is_read_early = body.local_ids().map(|local| body.is_param(local)).collect();
    let mut analysis = Assigned { body, is_read_early };
    walk_forward(body, &mut analysis, smallvec![0; body.locals().len().div_ceil(64)]);
    analysis.is_read_early
}

struct Assigned<'a> {
    body: &'a Body,
    is_read_early: IdVec<LocalId, bool>,
}

impl Forward for Assigned<'_> {
    /// One bit for each local that has been written.
    type State = SmallVec<[u64; 4]>;

    fn meet(&self, state: &mut Self::State, other: &Self::State) {
        state.iter_mut().zip(other).for_each(|(ours, theirs)| *ours &= theirs);
    }

    #[inline]
    fn step(&mut self, id: ExprId, state: &mut Self::State) {
        let op = self.body[id].op;
        let Some(local) = op.local() else { return };
        let (word, bit) = (&mut state[local.index() / 64], 1 << (local.index() % 64));
        match op {
            Op::LocalGet(_) => self.is_read_early[local] |= *word & bit == 0,
            _ => *word |= bit,
        }
    }
}
