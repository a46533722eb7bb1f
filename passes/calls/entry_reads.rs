//! Which locals may be read while they still hold the value that they had on entry.

use wasm_hone_ir::{Body, ExprId, Id, IdVec, LabelId, LocalId, Op, Type, deeper};

/// One bit for each of the first locals.
type Set = u128;

/// The locals whose value on entry matters. Of those past the first 128, all that are read.
pub(super) fn entry_reads(body: &Body) -> IdVec<LocalId, bool> {
    let mut walk = Walk {
        body,
        unset: !0,
        at_labels: IdVec::filled(0, body.label_bound()),
        reads: IdVec::filled(false, body.locals().len()),
    };
    walk.visit(body.root());
    walk.reads
}

struct Walk<'a> {
    body: &'a Body,
    /// The locals that some path to this point has not set. A loop's back edge adds none.
    unset: Set,
    at_labels: IdVec<LabelId, Set>,
    reads: IdVec<LocalId, bool>,
}

fn bit(local: LocalId) -> Option<Set> {
    Set::checked_shl(1, local.index() as u32)
}

impl Walk<'_> {
    fn visit(&mut self, id: ExprId) {
        let body = self.body;
        match (body[id].op, body.operands(id)) {
            (Op::LocalGet(local), _) => {
                self.reads[local] |= bit(local).is_none_or(|bit| self.unset & bit != 0)
            }
            (Op::If, [condition, arms @ ..]) => deeper(|| {
                self.visit(*condition);
                self.alternatives(arms);
            }),
            (Op::Try(_), parts) => deeper(|| self.alternatives(parts)),
            (Op::TryTable(_), &[inner]) => {
                self.branch(id);
                deeper(|| self.visit(inner));
            }
            (op, operands) => {
                deeper(|| operands.iter().for_each(|&operand| self.visit(operand)));
                match op {
                    Op::LocalSet(local) | Op::LocalTee(local) => self.unset &= !bit(local).unwrap_or(0),
                    Op::Block(label) => self.unset |= self.at_labels[label],
                    _ => self.branch(id),
                }
                if body[id].ty == Type::NEVER {
                    self.unset = 0;
                }
            }
        }
    }

    fn alternatives(&mut self, arms: &[ExprId]) {
        let (before, mut after) = (self.unset, 0);
        for &arm in arms {
            self.unset = before;
            self.visit(arm);
            after |= self.unset;
        }
        self.unset = after;
    }

    fn branch(&mut self, id: ExprId) {
        self.body.for_each_label_use(id, |label| self.at_labels[label] |= self.unset);
    }
}
