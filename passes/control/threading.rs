//! Sends a branch straight to where the code at its target would go on to.
//!
//! ```wat
//! (loop $dispatch (block $b (block $a (br_table $a $b (local.get $state)))
//!   (local.set $state (i32.const 1)) (br $dispatch)))   ;; before
//!   (local.set $state (i32.const 1)) (br $b)))          ;; after
//! ```
//!
//! A target leads on when it starts with a `br`, or with a test of a local that was set to a
//! constant just before the branch. That is how Go's dispatch loops, and flags after inlining, look.

use smallvec::SmallVec;
use wasm_hone_ir::{Body, ExprId, IdVec, LabelId, LocalId, Num, Op, Type, deeper};

use crate::analysis::flat::Flat;
use crate::{FuncContext, Pass};

pub(super) const PASS: Pass = Pass::function(
    "thread-jumps",
    "Sends branches past the jumps and known tests at their targets",
    |cx, body| run(cx, body, &Flat::default()),
);

/// How many jumps in a row are followed, which also ends the chase around an endless loop.
const MAX_HOPS: usize = 8;

/// How many statements before a branch are searched for a constant.
const LOOK_BACK: usize = 4;

#[derive(Clone, Copy, Default)]
struct Label {
    is_open: bool,
    /// The first statement that runs after a branch to it that carries no value.
    next: Option<ExprId>,
}

struct Threader<'a> {
    body: &'a mut Body,
    labels: IdVec<LabelId, Label>,
    changed: bool,
    flat: &'a Flat,
}

pub(crate) fn run(_: &FuncContext<'_>, body: &mut Body, flat: &Flat) -> bool {
    let (root, labels) = (body.root(), IdVec::filled(Label::default(), body.label_bound()));
    let mut threader = Threader { body, labels, changed: false, flat };
    threader.visit(root, None);
    threader.changed
}

impl Threader<'_> {
    /// `next` is the statement that runs after `id`, if `id` is a statement and that is known.
    #[inline]
    fn visit(&mut self, id: ExprId, next: Option<ExprId>) {
        if !self.flat.holds(id) && !self.body.operands(id).is_empty() {
            deeper(|| self.visit_inner(id, next.filter(|_| self.body[id].ty == Type::VOID)));
        }
    }

    fn visit_inner(&mut self, id: ExprId, next: Option<ExprId>) {
        let (op, count) = (self.body[id].op, self.body.operands(id).len());
        let (Op::Block(label) | Op::Loop(label)) = op else {
            for index in 0..count {
                self.visit(self.body.operand(id, index), next.filter(|_| op == Op::If && index > 0));
            }
            return;
        };
        let after_branch = if let Op::Loop(_) = op { Some(self.first_statement(id)) } else { next };
        self.labels[label] = Label { is_open: true, next: after_branch };
        for index in 0..count {
            let statement = self.body.operand(id, index);
            let following = self.body.operands(id).get(index + 1).copied().or(next);
            self.visit(statement, following);
            self.thread(id, index);
        }
        self.labels[label].is_open = false;
    }

    /// The statement that entering `id` runs first, inside any blocks.
    fn first_statement(&self, mut id: ExprId) -> ExprId {
        while let Some(&first) = self.body.operands(id).first() {
            id = first;
            if !matches!(self.body[id].op, Op::Block(_)) {
                break;
            }
        }
        id
    }

    fn thread(&mut self, sequence: ExprId, index: usize) {
        let id = self.body.operand(sequence, index);
        let op = self.body[id].op;
        if !matches!((op, self.body.operands(id).len()), (Op::Br(_), 0) | (Op::BrIf(_) | Op::BrTable(_), 1)) {
            return;
        }
        let known = |this: &Self, local: LocalId| {
            if let Op::Br(_) = op { this.constant_before(sequence, index, local) } else { None }
        };
        let mut targets: SmallVec<[LabelId; 4]> = SmallVec::new();
        self.body.for_each_label_use(id, |label| {
            targets.push(self.destination(label, |local| known(self, local)))
        });
        let mut targets = targets.into_iter();
        let changed = &mut self.changed;
        self.body.map_label_uses(id, |label| {
            let target = targets.next().unwrap_or(label);
            *changed |= target != label;
            target
        });

        // A `br` to a bare `return` or `unreachable` is that, which is shorter.
        if let Op::Br(label) = self.body[id].op
            && let Some(next) = self.labels[label].next.filter(|&next| self.body.operands(next).is_empty())
            && let end @ (Op::Return | Op::Unreachable) = self.body[next].op
        {
            self.body[id].op = end;
            self.changed = true;
        }
    }

    /// The constant that `local` has just before statement `index`.
    fn constant_before(&self, sequence: ExprId, index: usize, local: LocalId) -> Option<i32> {
        for &statement in self.body.operands(sequence)[..index].iter().rev().take(LOOK_BACK) {
            let Op::LocalSet(written) = self.body[statement].op else { return None };
            match self.body[self.body.operand(statement, 0)].op {
                Op::I32Const(value) if written == local => return Some(value),
                Op::I32Const(_) | Op::I64Const(_) | Op::LocalGet(_) if written != local => {}
                _ => return None,
            }
        }
        None
    }

    fn destination(&self, mut label: LabelId, known: impl Fn(LocalId) -> Option<i32>) -> LabelId {
        for _ in 0..MAX_HOPS {
            match self.labels[label].next.and_then(|next| self.leads_to(next, &known)) {
                Some(further) if self.labels[further].is_open => label = further,
                _ => break,
            }
        }
        label
    }

    /// Where the statement `id` is sure to branch, having done nothing else.
    fn leads_to(&self, id: ExprId, known: &impl Fn(LocalId) -> Option<i32>) -> Option<LabelId> {
        let value = |id: ExprId| match (self.body[id].op, self.body.operands(id)) {
            (Op::LocalGet(local), _) => known(local),
            (Op::Num(Num::I32Eqz), &[inner]) if let Op::LocalGet(local) = self.body[inner].op => {
                known(local).map(|value| i32::from(value == 0))
            }
            _ => None,
        };
        match (self.body[id].op, self.body.operands(id)) {
            (Op::Br(label), []) => Some(label),
            (Op::BrIf(label), &[condition]) => (value(condition)? != 0).then_some(label),
            (Op::BrTable(list), &[index]) => {
                let targets = self.body.targets(list);
                targets.get(value(index)? as u32 as usize).or(targets.last()).copied()
            }
            _ => None,
        }
    }
}
