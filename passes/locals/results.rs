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
use wasm_hone_ir::{Body, EffectScan, Effects, ExprId, IdVec, LabelId, LocalId, Op, Type, deeper};

use crate::analysis::shape::{if_parts, last_statement, only_statement, small_effects};
use crate::{FuncContext, Pass};

pub(super) const PASS: Pass =
    Pass::function("merge-sets", "Makes a local that every path sets the result of an if or block", run);

/// How many statements before an `if` are searched for a default.
const LOOK_BACK: usize = 8;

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
    /// How many statements the walk has finished, now and when it last saw each local read.
    time: u32,
    last_read: IdVec<LocalId, u32>,
    /// The finished statements of the open sequences, each with its end time and its effects.
    statements: Vec<(u32, Effects)>,
    changed: bool,
}

fn run(cx: &FuncContext<'_>, body: &mut Body) -> bool {
    let labels = IdVec::filled(Label::default(), body.label_bound());
    let (root, last_read) = (body.root(), IdVec::filled(0, body.locals().len()));
    let mut merger = Merger {
        body,
        scan: cx.effects(),
        labels,
        time: 0,
        last_read,
        statements: Vec::new(),
        changed: false,
    };
    merger.visit(root);
    merger.changed
}

impl Merger<'_, '_> {
    #[inline]
    fn visit(&mut self, id: ExprId) -> Effects {
        match self.body[id].op {
            Op::I32Const(_) | Op::I64Const(_) => Effects::NONE,
            Op::LocalGet(local) => {
                self.last_read[local] = self.time;
                self.scan.own(self.body, id)
            }
            op => deeper(|| self.visit_inner(id, op)),
        }
    }

    fn visit_inner(&mut self, id: ExprId, op: Op) -> Effects {
        let mut effects = Effects::NONE;
        self.scan.enter(op);
        let first = self.statements.len();
        for index in 0..self.body.operands(id).len() {
            let operand = self.body.operand(id, index);
            let mut own = self.visit(operand);
            effects |= own;
            if op.is_sequence() {
                self.statement(id, index, &mut own);
                self.time += 1;
                self.statements.push((self.time, own));
            }
        }
        self.statements.truncate(first);
        self.scan.leave(op, &mut effects);
        self.body.for_each_label_use(id, |label| self.labels[label].uses += 1);
        effects | self.scan.own(self.body, id)
    }

    fn statement(&mut self, sequence: ExprId, index: usize, effects: &mut Effects) {
        let id = self.body.operand(sequence, index);
        match self.body[id].op {
            Op::Br(label) | Op::BrIf(label) if index > 0 => {
                let before = self.body.operand(sequence, index - 1);
                self.labels[label].arrivals.push(Arrival { before, branch: id });
            }
            Op::If if self.body[id].ty == Type::VOID => {
                if !effects.branches() && !effects.control.contains(wasm_hone_ir::Control::THROW_TO_HANDLER) {
                    *effects |= self.adopt_default(sequence, index).unwrap_or_default();
                }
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

    /// `x = a; if c { ..; x = b }` becomes `if c { ..; x = b } else { x = a }`. The `if` must not
    /// leave for a place where `x` may be read. Returns the effects that the `if` has gained.
    fn adopt_default(&mut self, sequence: ExprId, index: usize) -> Option<Effects> {
        let [condition, then, otherwise] = if_parts(self.body, self.body.operand(sequence, index))?;
        let local = self.final_set(then).filter(|_| self.body.operands(otherwise).is_empty())?;
        let mut between = small_effects(&mut self.scan, self.body, condition)?;
        for distance in 1..=index.min(LOOK_BACK) {
            let candidate = self.body.operand(sequence, index - distance);
            let (ended_at, effects) = self.statements[self.statements.len() - distance];
            if self.set_local(candidate) != Some(local) {
                between |= effects;
                continue;
            }
            let value = small_effects(&mut self.scan, self.body, self.body.operand(candidate, 0))?;
            let is_free =
                self.last_read[local] < ended_at && between.local_writes & Effects::local_bit(local) == 0;
            if is_free && !value.has_side_effects() && !value.conflicts_with(&between) && !between.leaves() {
                let moved = self.body.detach(candidate);
                self.body.set_nop(candidate);
                self.body.set_operands(otherwise, &[moved]);
                // What the default reads is now read later than the walk recorded.
                self.body.for_each_under(moved, |_, expr| {
                    expr.op.local().into_iter().for_each(|read| self.last_read[read] = self.time)
                });
                return Some(value);
            }
            break;
        }
        None
    }

    /// Each `x = v; br $label` becomes `br $label (v)`, and each `x = v; br_if $label (c)` becomes
    /// `drop (br_if $label (tee x v) (c))`.
    fn merge_arrivals(&mut self, id: ExprId, label: LabelId) {
        let Label { uses, arrivals } = std::mem::take(&mut self.labels[label]);
        let Some(local) = arrivals.first().and_then(|arrival| self.set_local(arrival.before)) else { return };
        let ends_well =
            |last: ExprId| self.body[last].ty == Type::NEVER || self.set_local(last) == Some(local);
        if uses as usize != arrivals.len() || !last_statement(self.body, id).is_some_and(ends_well) {
            return;
        }
        for &Arrival { before, branch } in &arrivals {
            let keeps_local = self.body.operands(branch).first().is_none_or(|&condition| {
                small_effects(&mut self.scan, self.body, condition).is_some_and(|effects| {
                    (effects.local_writes | effects.local_reads) & Effects::local_bit(local) == 0
                })
            });
            if self.set_local(before) != Some(local) || !keeps_local {
                return;
            }
        }
        let ty = self.body.local_type(local);
        for Arrival { before, branch } in arrivals {
            let value = self.body.operand(before, 0);
            self.body.set_nop(before);
            if let [condition] = *self.body.operands(branch) {
                let (value, carrying) = (self.body.local_tee(local, value), self.body.detach(branch));
                self.body.set(carrying, Op::BrIf(label), ty, &[value, condition]);
                self.body.set(branch, Op::Drop, Type::VOID, &[carrying]);
            } else {
                self.body.set_operands(branch, &[value]);
            }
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
