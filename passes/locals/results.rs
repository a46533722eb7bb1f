//! Turns a local that every path through an `if` or a block sets into that construct's result.
//!
//! ```wat
//! (if (local.get $c) (then (local.set $x (call $a))) (else (local.set $x (call $b))))   ;; before
//! (local.set $x (if (result i32) (local.get $c) (then (call $a)) (else (call $b))))     ;; after
//! ```
//!
//! A default that is set just before a one-armed `if` becomes its other arm. The reverse rewrite
//! applies where an arm only gives the local its own value.

use smallvec::SmallVec;
use wasm_hone_ir::{
    Body, Control, EffectScan, Effects, ExprId, Features, IdVec, LabelId, LocalId, Op, Type, deeper,
};

use crate::analysis::flat::Flat;
use crate::analysis::shape::{has_at_most, if_parts, last_statement, only_statement, small_effects};
use crate::{FuncContext, Pass};

pub(super) const PASS: Pass = Pass::function(
    "merge-sets",
    "Makes a local that every path sets the result of an if or block",
    |cx, body| run(cx, body, &Flat::default()),
);

/// How many statements before an `if` are searched for a default.
const LOOK_BACK: usize = 8;

/// Larger statements are not searched for reads of the local.
const MAX_NODES: usize = 400;

/// A branch that is a statement, with the statement before it.
#[derive(Clone, Copy)]
struct Arrival {
    before: ExprId,
    branch: ExprId,
}

#[derive(Clone, Default)]
struct Label {
    uses: u32,
    arrivals: SmallVec<[Arrival; 2]>,
}

struct Merger<'a, 'b> {
    body: &'b mut Body,
    scan: EffectScan<'a>,
    labels: IdVec<LabelId, Label>,
    flat: &'b Flat,
    has_handlers: bool,
    changed: bool,
}

pub(crate) fn run(cx: &FuncContext<'_>, body: &mut Body, flat: &Flat) -> bool {
    let labels = IdVec::filled(Label::default(), body.label_bound());
    let (root, has_handlers) = (body.root(), cx.module().features.contains(Features::TAGS));
    let mut merger = Merger { body, scan: cx.effects(), labels, flat, has_handlers, changed: false };
    merger.visit(root);
    merger.changed
}

impl Merger<'_, '_> {
    #[inline]
    fn visit(&mut self, id: ExprId) {
        if !self.flat.holds(id) && !self.body.operands(id).is_empty() || self.body[id].ty == Type::NEVER {
            deeper(|| self.visit_inner(id));
        }
    }

    fn visit_inner(&mut self, id: ExprId) {
        let is_sequence = self.body[id].op.is_sequence();
        for index in 0..self.body.operands(id).len() {
            self.visit(self.body.operand(id, index));
            if is_sequence {
                self.statement(id, index);
            }
        }
        self.body.for_each_label_use(id, |label| self.labels[label].uses += 1);
    }

    fn statement(&mut self, sequence: ExprId, index: usize) {
        let id = self.body.operand(sequence, index);
        match self.body[id].op {
            Op::Br(label) if index > 0 => {
                let before = self.body.operand(sequence, index - 1);
                self.labels[label].arrivals.push(Arrival { before, branch: id });
            }
            Op::If if self.body[id].ty == Type::VOID => {
                self.adopt_default(sequence, index);
                self.merge_arms(id);
            }
            Op::Block(label) if self.body[id].ty == Type::VOID => self.merge_arrivals(id, label),
            Op::LocalSet(local) => self.split_self_copy(id, local),
            _ => {}
        }
    }

    fn is_untargeted(&self, arm: ExprId) -> bool {
        let label = self.body[arm].op.defined_label();
        label.is_some_and(|label| self.labels.get(label).is_none_or(|label| label.uses == 0))
    }

    fn set_local(&self, id: ExprId) -> Option<LocalId> {
        if let Op::LocalSet(local) = self.body[id].op { Some(local) } else { None }
    }

    /// The local that the last statement of `arm` sets, if control can reach its end no other way.
    fn final_set(&self, arm: ExprId) -> Option<LocalId> {
        self.set_local(last_statement(self.body, arm)?).filter(|_| self.is_untargeted(arm))
    }

    /// Makes the value of the final set of `sequence`, if it has one, its result.
    fn yield_value(&mut self, sequence: ExprId, ty: Type) {
        if let Some(last) = last_statement(self.body, sequence).filter(|&last| self.set_local(last).is_some())
        {
            self.body.replace(last, self.body.operand(last, 0));
        }
        self.body[sequence].ty = ty;
    }

    fn wrap_in_set(&mut self, id: ExprId, local: LocalId) {
        let value = self.body.detach(id);
        self.body[value].ty = self.body.local_type(local);
        self.body.set(id, Op::LocalSet(local), Type::VOID, &[value]);
        self.changed = true;
    }

    fn merge_arms(&mut self, id: ExprId) {
        let Some([_, then, otherwise]) = if_parts(self.body, id) else { return };
        if let Some(local) = self.final_set(then).filter(|&local| self.final_set(otherwise) == Some(local)) {
            self.yield_value(then, self.body.local_type(local));
            self.yield_value(otherwise, self.body.local_type(local));
            self.wrap_in_set(id, local);
        }
    }

    /// `x = a; if c { ..; x = b }` becomes `if c { ..; x = b } else { x = a }`, when nothing in
    /// between reads `x` or leaves for a place that may.
    fn adopt_default(&mut self, sequence: ExprId, index: usize) -> Option<()> {
        let body = &*self.body;
        let statements = &body.operands(sequence)[index.saturating_sub(LOOK_BACK)..=index];
        let [condition, then, otherwise] = if_parts(body, statements[statements.len() - 1])?;
        let local = self.final_set(then).filter(|_| body.operands(otherwise).is_empty())?;
        let position = statements.iter().rposition(|&statement| self.set_local(statement) == Some(local))?;
        let (default, later) = (statements[position], &statements[position + 1..]);
        let value = small_effects(&mut self.scan, body, body.operand(default, 0))
            .filter(|it| !it.has_side_effects())?;
        let is_unread = |id: ExprId| {
            has_at_most(body, id, MAX_NODES) && !body.any_under(id, |_, expr| expr.op == Op::LocalGet(local))
        };
        later.iter().all(|&statement| is_unread(statement)).then_some(())?;
        let passed = later[..later.len() - 1]
            .iter()
            .chain([&condition])
            .fold(Effects::NONE, |all, &id| all | self.scan.of_here(body, id));
        let arm = self.scan.of_here(body, then);
        let may_be_seen = |effects: Effects| {
            effects.branches() || self.has_handlers && effects.control.contains(Control::THROW)
        };
        if value.must_precede(&passed)
            || passed.local_writes & Effects::local_bit(local) != 0
            || may_be_seen(passed | arm)
        {
            return None;
        }
        let moved = self.body.detach(default);
        self.body.set_nop(default);
        self.body.set_operands(otherwise, &[moved]);
        Some(())
    }

    /// Each `x = v; br $label` becomes `br $label (v)`. With a `br_if` that would need a `drop`, which
    /// costs more than it saves.
    fn merge_arrivals(&mut self, id: ExprId, label: LabelId) {
        let Label { uses, arrivals } = std::mem::take(&mut self.labels[label]);
        let Some(local) = arrivals.first().and_then(|arrival| self.set_local(arrival.before)) else { return };
        let ends_well =
            |last: ExprId| self.body[last].ty == Type::NEVER || self.set_local(last) == Some(local);
        if uses as usize != arrivals.len() || !last_statement(self.body, id).is_some_and(ends_well) {
            return;
        }
        if arrivals.iter().any(|arrival| self.set_local(arrival.before) != Some(local)) {
            return;
        }
        let ty = self.body.local_type(local);
        for Arrival { before, branch } in arrivals {
            self.body.set_operands(branch, &[self.body.operand(before, 0)]);
            self.body.set_nop(before);
        }
        self.yield_value(id, ty);
        self.wrap_in_set(id, local);
    }

    /// `x = if c { v } else { x }` becomes `if c { x = v }`.
    fn split_self_copy(&mut self, id: ExprId, local: LocalId) {
        let value = self.body.operand(id, 0);
        let Some([_, then, otherwise]) = if_parts(self.body, value) else { return };
        let is_copy = |arm| {
            only_statement(self.body, arm).is_some_and(|only| self.body[only].op == Op::LocalGet(local))
        };
        let (copy, other) = if is_copy(otherwise) { (otherwise, then) } else { (then, otherwise) };
        let Some(last) = last_statement(self.body, other).filter(|&last| self.body[last].ty != Type::NEVER)
        else {
            return;
        };
        if is_copy(copy) && self.is_untargeted(other) {
            let result = self.body.detach(last);
            self.body.set(last, Op::LocalSet(local), Type::VOID, &[result]);
            self.body.set_operands(copy, &[]);
            [copy, other, value].into_iter().for_each(|node| self.body[node].ty = Type::VOID);
            self.body.replace(id, value);
            self.changed = true;
        }
    }
}
