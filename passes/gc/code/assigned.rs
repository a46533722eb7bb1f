//! Which locals may be read while they still hold their first value.

use smallvec::{SmallVec, smallvec};
use wasm_hone_ir::{Body, ExprId, Id, IdVec, LabelId, LocalId, Op, deeper};

use super::forward::{Forward, walk_forward};

/// For each local, whether a path reaches a read of it without passing a write. That holds for
/// every parameter.
pub(crate) fn reads_initial_value(body: &Body) -> IdVec<LocalId, bool> {
    let is_read_early = body.local_ids().map(|local| body.is_param(local)).collect();
    let mut analysis = Assigned { body, is_read_early };
    walk_forward(body, &mut analysis, smallvec![0; body.locals().len().div_ceil(64)]);
    analysis.is_read_early
}

/// For each local, whether it is read where the validator does not see that it is set: there a
/// write counts only until the end of the construct that it is in.
pub(crate) fn unset_for_validator(body: &Body) -> IdVec<LocalId, bool> {
    let mut scopes = Scopes {
        body,
        label_uses: body.label_uses(),
        is_set: body.local_ids().map(|local| body.is_param(local)).collect(),
        trail: Vec::new(),
        is_read_unset: IdVec::filled(false, body.locals().len()),
    };
    scopes.visit(body.root());
    scopes.is_read_unset
}

struct Scopes<'a> {
    body: &'a Body,
    label_uses: IdVec<LabelId, u32>,
    is_set: IdVec<LocalId, bool>,
    /// The locals that are set, oldest first.
    trail: Vec<LocalId>,
    is_read_unset: IdVec<LocalId, bool>,
}

impl Scopes<'_> {
    fn visit(&mut self, id: ExprId) {
        let (op, mut start) = (self.body[id].op, self.trail.len());
        for (position, &operand) in self.body.operands(id).iter().enumerate() {
            deeper(|| self.visit(operand));
            match op {
                Op::If if position == 0 => start = self.trail.len(),
                Op::If | Op::Try(_) => self.forget_since(start),
                _ => {}
            }
        }
        match op {
            Op::LocalGet(local) => self.is_read_unset[local] |= !self.is_set[local],
            Op::LocalSet(local) | Op::LocalTee(local) if !self.is_set[local] => {
                self.is_set[local] = true;
                self.trail.push(local);
            }
            Op::Block(label) if self.label_uses[label] == 0 => {}
            _ if op.is_structured() => self.forget_since(start),
            _ => {}
        }
    }

    fn forget_since(&mut self, start: usize) {
        self.trail.drain(start..).for_each(|local| self.is_set[local] = false);
    }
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
