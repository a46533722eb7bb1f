//! Gives paths that leave the function alike one end, after the rest of the code.
//!
//! ```wat
//! (if $a (then (call $fail (i32.const 7)) (unreachable))) (if $b (then ..the same..)) (call $rest)   ;; before
//! (block $end (br_if $end $a) (br_if $end $b) (call $rest) (return)) (call $fail ..) (unreachable)   ;; after
//! ```

use wasm_hone_ir::{ExprId, Op, Type};

use super::{BLOCK_BYTES, BR_BYTES, Folder, MAX_NODES, Tail, Way};
use crate::analysis::shape::has_at_most;
use crate::calls::leave;

impl Folder<'_> {
    /// Folds the ends that return or trap, where each saves more than `margin` bytes.
    pub(super) fn fold_exits(&mut self, margin: u32) {
        let leaves = |way: Way, tail: &Tail| way == Way::Diverges || way == Way::Returns && tail.has_jump;
        let root = self.body.root();
        let mut groups: Vec<Vec<Tail>> = Vec::new();
        for ((way, handler, _), mut tails) in std::mem::take(&mut self.tails) {
            tails.retain(|tail| leaves(way, tail) && tail.sequence != root);
            groups.extend((handler.is_none() && tails.len() > 1).then_some(tails));
        }
        groups.sort_unstable_by_key(|tails| tails[0].entered);
        for mut guests in groups {
            let Some((position, shared)) = self.best_donor(&guests, margin) else { continue };
            let host = self.move_to_end(guests.remove(position), shared);
            let statements = self.statements(host);
            self.fold_into(host, &statements[statements.len() - shared..], &mut guests);
        }
    }

    /// Which of `tails` to give up how many statements, for the others to share.
    fn best_donor(&self, tails: &[Tail], margin: u32) -> Option<(usize, usize)> {
        const MAX_DONORS: usize = 8;
        const COST: u32 = BLOCK_BYTES + BR_BYTES + 1;
        // Code without labels means the same anywhere outside a `try`.
        let can_move = |&&id: &&ExprId| {
            has_at_most(self.body, id, MAX_NODES)
                && !self.body.any_under(id, |id, expr| {
                    let mut uses_label = false;
                    self.body.for_each_label_use(id, |_| uses_label = true);
                    uses_label || expr.op.is_structured()
                })
        };
        let offer = |(position, &donor): (usize, &Tail)| {
            let statements = self.statements(donor);
            let movable =
                &statements[statements.len() - statements.iter().rev().take_while(can_move).count()..];
            let (mut longest, mut total) = (0, 0);
            for &guest in tails.iter().filter(|guest| guest.sequence != donor.sequence) {
                let shared = self.common_suffix(&self.statements(guest), movable);
                let saved = self.saving(guest, &movable[movable.len() - shared..]);
                if saved > margin + BLOCK_BYTES {
                    (longest, total) = (longest.max(shared), total + saved - margin);
                }
            }
            (total > COST).then_some((total, position, longest))
        };
        tails
            .iter()
            .enumerate()
            .take(MAX_DONORS)
            .filter_map(offer)
            .max()
            .map(|(_, position, shared)| (position, shared))
    }

    /// Moves the last `shared` statements of `donor` to after all other code, and gives that new end.
    fn move_to_end(&mut self, donor: Tail, shared: usize) -> Tail {
        let (root, label) = (self.body.root(), self.body.add_label());
        let all = self.body.operands(donor.sequence).to_vec();
        self.redirect(donor, shared, label);
        let moved = &all[self.body.operands(donor.sequence).len() - 1..];

        let mut rest = self.body.operands(root).to_vec();
        if let Some(last) = rest.pop_if(|last| self.body[*last].ty != Type::NEVER) {
            rest.extend(leave(self.body, Op::Return, last));
        }
        let before = self.body.add(Op::Block(label), Type::VOID, &rest);
        self.body.set_operands(root, &[&[before], moved].concat());
        Tail { sequence: root, ..donor }
    }
}
