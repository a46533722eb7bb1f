//! Removes branches that go where control would anyway, and gives the rest their shortest form.
//!
//! ```wat
//! (block $out (block $else (br_if $else (local.get $c)) (call $a) (br $out)) (call $b))   ;; before
//! (if (local.get $c) (then (call $b)) (else (call $a)))                                   ;; after
//! ```
//!
//! Blocks that end at the same place share an *exit*. This file walks the tree, tracks exits and
//! points each branch at the innermost arm that has its exit; `restructure` has the rewrites.

use wasm_hone_ir::{Body, EffectScan, ExprId, IdVec, LabelId, Op, Type, deeper};

use super::switches::{simplify_switch, tabulate};
use crate::analysis::flat::Flat;
use crate::{FuncContext, Pass};

pub(super) const PASS: Pass = Pass::function(
    "remove-unused-brs",
    "Simplifies branches, and turns blocks into ifs and selects",
    |cx, body| run(cx, body, &Flat::default()),
);

/// A position in [`Branches::exits`].
pub(super) type ExitId = u32;

const FUNCTION_EXIT: ExitId = 0;

/// A longer block is left for `vacuum` to flatten, or each block around it would go over it again.
const MAX_FLATTENED: usize = 64;

pub(super) struct Exit {
    pub(super) ty: Type,
    /// The label that branches to it use, at this point of the walk.
    label: LabelId,
    /// Whether that label costs no bytes, being an arm's or the function's.
    pub(super) is_free: bool,
    pub(super) first_use: Option<ExprId>,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Label {
    exit: Option<ExitId>,
    pub(super) uses: u32,
}

pub(super) struct Branches<'a, 'b> {
    pub(super) cx: &'b FuncContext<'a>,
    pub(super) body: &'b mut Body,
    pub(super) scan: EffectScan<'a>,
    pub(super) labels: IdVec<LabelId, Label>,
    pub(super) exits: Vec<Exit>,
    /// The statements of all open sequences.
    pub(super) stack: Vec<ExprId>,
    pub(super) changed: bool,
    flat: &'b Flat,
}

pub(crate) fn run(cx: &FuncContext<'_>, body: &mut Body, flat: &Flat) -> bool {
    let (root, labels) = (body.root(), IdVec::filled(Label::default(), body.label_bound()));
    let mut branches = Branches {
        cx,
        body,
        scan: cx.effects(),
        labels,
        exits: Vec::new(),
        stack: Vec::new(),
        changed: false,
        flat,
    };
    branches.arm(root, None);
    branches.changed
}

impl Branches<'_, '_> {
    pub(super) fn label(&self, sequence: ExprId) -> LabelId {
        self.body[sequence].op.defined_label().expect("a sequence has a label")
    }

    pub(super) fn is_targeted(&self, sequence: ExprId) -> bool {
        self.labels.get(self.label(sequence)).is_some_and(|label| label.uses > 0)
    }

    /// The exit that the `br`, `br_if` or `return` at `id` goes to.
    pub(super) fn exit_of(&self, id: ExprId) -> Option<ExitId> {
        match self.body[id].op {
            Op::Br(label) | Op::BrIf(label) => self.labels.get(label)?.exit,
            Op::Return if self.exits[FUNCTION_EXIT as usize].ty == self.result() => Some(FUNCTION_EXIT),
            _ => None,
        }
    }

    fn result(&self) -> Type {
        let module = self.cx.module();
        module.types.result(module.funcs[self.cx.func()].ty)
    }

    /// Notes that the branch at `id` is going away.
    pub(super) fn forget(&mut self, id: ExprId) {
        self.body.for_each_label_use(id, |label| self.labels[label].uses -= 1);
        self.changed = true;
    }

    fn exit_for(&mut self, block: ExprId, tail: Option<ExitId>) -> ExitId {
        let (ty, label) = (self.body[block].ty, self.label(block));
        let exit = tail.filter(|&exit| self.exits[exit as usize].ty == ty).unwrap_or_else(|| {
            self.exits.push(Exit { ty, label, is_free: false, first_use: None });
            self.exits.len() as ExitId - 1
        });
        self.labels.entry(label).exit = Some(exit);
        exit
    }

    /// Visits a block that belongs to an `if`, a `try` or the function.
    fn arm(&mut self, id: ExprId, tail: Option<ExitId>) {
        let (exit, label) = (self.exit_for(id, tail), self.label(id));
        let shared = &mut self.exits[exit as usize];
        let outer =
            (std::mem::replace(&mut shared.label, label), std::mem::replace(&mut shared.is_free, true));
        let start = self.stack.len();
        self.push_statements(id, Some(exit));
        self.collect(id, start);
        let shared = &mut self.exits[exit as usize];
        (shared.label, shared.is_free) = outer;
    }

    fn collect(&mut self, sequence: ExprId, start: usize) {
        if self.body.operands(sequence) != &self.stack[start..] {
            self.body.set_operands(sequence, &self.stack[start..]);
        }
        self.stack.truncate(start);
    }

    fn push_statements(&mut self, sequence: ExprId, exit: Option<ExitId>) {
        self.changed |= tabulate(self.body, sequence);
        let (start, count) = (self.stack.len(), self.body.operands(sequence).len());
        deeper(|| {
            for index in 0..count {
                let tail = if index + 1 == count { exit } else { None };
                self.push_statement(self.body.operand(sequence, index), tail);
            }
        });
        self.restructure(sequence, start, exit);
    }

    fn push_statement(&mut self, id: ExprId, tail: Option<ExitId>) {
        let start = self.stack.len();
        if !self.body[id].op.is_sequence() {
            self.visit(id, tail);
            return self.stack.push(id);
        }
        self.push_sequence(id, tail);
        // Diverging code may only end a sequence, which is for `vacuum` to see to.
        let diverges = self.stack[start..].last().is_some_and(|&last| self.body[last].ty == Type::NEVER);
        if self.is_targeted(id) || diverges && tail.is_none() || self.stack.len() - start > MAX_FLATTENED {
            self.collect(id, start);
            self.stack.push(id);
        }
    }

    fn push_sequence(&mut self, id: ExprId, tail: Option<ExitId>) {
        let exit = match self.body[id].op {
            Op::Block(_) => Some(self.exit_for(id, tail)),
            _ => tail.filter(|&exit| self.exits[exit as usize].ty == self.body[id].ty),
        };
        self.push_statements(id, exit);
    }

    #[inline]
    fn visit(&mut self, id: ExprId, tail: Option<ExitId>) {
        match self.body[id].op {
            _ if self.flat.holds(id) => {}
            Op::LocalGet(_) | Op::I32Const(_) | Op::I64Const(_) => {}
            op => deeper(|| self.visit_inner(id, op, tail)),
        }
    }

    fn visit_inner(&mut self, id: ExprId, op: Op, tail: Option<ExitId>) {
        if op.is_sequence() {
            let start = self.stack.len();
            self.push_sequence(id, tail);
            return self.collect(id, start);
        }
        if let Op::TryTable(_) | Op::TryDelegate(_) = op {
            self.note_uses(id);
        }
        let (count, is_structured) = (self.body.operands(id).len(), op.is_structured());
        for index in 0..count {
            let operand = self.body.operand(id, index);
            let is_part = is_structured && (op != Op::If || index > 0);
            match self.body[operand].op {
                Op::Block(_) if is_part => self.arm(operand, tail),
                _ => self.visit(operand, tail.filter(|_| is_part)),
            }
        }
        match op {
            Op::Num(_)
            | Op::Access(..)
            | Op::LocalSet(_)
            | Op::LocalTee(_)
            | Op::TryTable(_)
            | Op::TryDelegate(_) => {}
            Op::If => self.simplify_if(id),
            Op::BrTable(_) => {
                self.retarget(id);
                self.changed |= simplify_switch(&mut self.scan, self.body, id);
                self.note_uses(id);
            }
            _ => self.note_uses(id),
        }
    }

    fn retarget(&mut self, id: ExprId) {
        let (labels, exits, changed) = (&self.labels, &self.exits, &mut self.changed);
        self.body.map_label_uses(id, |label| {
            let best = labels[label].exit.map_or(label, |exit| exits[exit as usize].label);
            *changed |= best != label;
            best
        });
    }

    fn note_uses(&mut self, id: ExprId) {
        let mut uses_labels = false;
        self.body.for_each_label_use(id, |_| uses_labels = true);
        // Which handlers a delegate skips depends on its exact block.
        if uses_labels && !matches!(self.body[id].op, Op::TryDelegate(_)) {
            self.retarget(id);
        }
        self.body.for_each_label_use(id, |label| {
            self.labels[label].uses += 1;
            if let Some(exit) = self.labels[label].exit {
                self.exits[exit as usize].first_use.get_or_insert(id);
            }
        });
    }
}
