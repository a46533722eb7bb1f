//! Shares the code of an instance out among its scopes.

use super::instances::{Function, Instance};
use super::ranges::Ranges;
use super::variables::Variables;

/// The instance whose entries are being written.
pub(super) struct Context<'a> {
    pub(super) function: &'a Function,
    pub(super) instance: &'a Instance,
    pub(super) is_inlined: bool,
    pub(super) variables: Variables<'a>,
    /// For each piece, the innermost scope so far. A scope takes pieces only from its parent, so the
    /// output's scopes nest even if the input's do not.
    pub(super) owners: Vec<usize>,
}

/// A subprogram, block or inlined subroutine.
#[derive(Default)]
pub(super) struct Scope {
    pub(super) id: usize,
    pub(super) pieces: Vec<usize>,
    pub(super) ranges: Ranges,
}

impl<'a> Context<'a> {
    /// A context, and the scope of all its code.
    pub(super) fn new(function: &'a Function, id: usize) -> (Self, Scope) {
        let instance = &function.instances[id];
        let owners = vec![0; instance.pieces.len()];
        let context =
            Self { function, instance, is_inlined: id != 0, variables: Variables::new(instance), owners };
        let scope = context.scope(0, (0..instance.pieces.len()).collect());
        (context, scope)
    }

    pub(super) fn scope(&self, id: usize, pieces: Vec<usize>) -> Scope {
        Scope { id, ranges: self.ranges(pieces.iter().copied()), pieces }
    }

    pub(super) fn ranges(&self, pieces: impl Iterator<Item = usize>) -> Ranges {
        pieces.map(|piece| self.instance.pieces[piece].output.clone()).collect()
    }

    /// The instances that were inlined into `scope`, and not into a scope within it so far.
    pub(super) fn guests(&self, scope: &Scope) -> Vec<usize> {
        let own = scope.pieces.iter().filter(|&&piece| self.owners[piece] == scope.id);
        let mut guests: Vec<usize> = own.filter_map(|&piece| self.instance.pieces[piece].guest).collect();
        guests.sort_unstable();
        guests.dedup();
        guests
    }
}
