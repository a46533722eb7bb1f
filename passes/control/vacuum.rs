//! Removes code that cannot run or has no effect, and flattens blocks that nothing branches to.
//!
//! ```wat
//! (block (drop (i32.add (call $f) (i32.const 1))) (if (i32.const 1) (then (return))) (call $g))   ;; before
//! (drop (call $f)) (return)                                                                       ;; after
//! ```
//!
//! The statements of all open sequences are on one stack. To flatten a block, or to lift the
//! statements out of a block that is an operand, is to leave them there.

use smallvec::SmallVec;
use wasm_hone_ir::{Body, Control, EffectScan, Effects, ExprId, IdVec, LabelId, Op, Type, deeper};

use crate::analysis::flat::Flat;
use crate::analysis::shape::{if_parts, only_statement, small_effects};
use crate::values::conditions::negate;
use crate::{FuncContext, Pass};

pub(super) const PASS: Pass =
    Pass::function("vacuum", "Removes dead and useless code, and flattens blocks", |cx, body| {
        run(cx, body, &mut Flat::default())
    })
    .also_named(&["dce", "merge-blocks", "remove-unused-names"]);

/// The locals that the statement has read so far, while it has done nothing else; other statements
/// that do not write those can still go before it.
type Lift = Option<u64>;

pub(super) struct Vacuum<'a, 'b> {
    pub(super) cx: &'b FuncContext<'a>,
    pub(super) body: &'b mut Body,
    pub(super) scan: EffectScan<'a>,
    /// The nodes that use each label, among those visited.
    pub(super) uses: IdVec<LabelId, SmallVec<[ExprId; 2]>>,
    pub(super) stack: Vec<ExprId>,
    pub(super) changed: bool,
    flat: &'b mut Flat,
    /// How many blocks, branches and diverging nodes the walk has seen.
    control_seen: u32,
}

pub(crate) fn run(cx: &FuncContext<'_>, body: &mut Body, flat: &mut Flat) -> bool {
    let (root, uses) = (body.root(), IdVec::filled(SmallVec::new(), body.label_bound()));
    *flat = Flat::unmarked(body.id_bound());
    let mut vacuum = Vacuum {
        cx,
        body,
        scan: cx.effects(),
        uses,
        stack: Vec::new(),
        changed: false,
        flat,
        control_seen: 0,
    };
    vacuum.arm(root);
    vacuum.changed
}

impl Vacuum<'_, '_> {
    pub(super) fn is_targeted(&self, sequence: ExprId) -> bool {
        let uses = self.body[sequence].op.defined_label().and_then(|label| self.uses.get(label));
        uses.is_some_and(|uses| !uses.is_empty())
    }

    /// Pushes the cleaned statements of a sequence, and returns whether the last completes.
    fn push_statements(&mut self, sequence: ExprId) -> bool {
        let count = self.body.operands(sequence).len();
        let start = self.stack.len();
        self.control_seen += 1;
        let ended_at =
            deeper(|| (0..count).find(|&index| !self.push_statement(self.body.operand(sequence, index))));
        if ended_at.is_some() && self.cx.settings().traps_never_happen {
            self.trim_before_trap(start);
        }
        ended_at.is_none()
    }

    /// Makes the statements above `start` those of `sequence`.
    pub(super) fn collect(&mut self, sequence: ExprId, start: usize, completes: bool) {
        if !completes {
            self.end_diverging(self.body[sequence].ty);
        }
        if self.body.operands(sequence) != &self.stack[start..] {
            self.body.set_operands(sequence, &self.stack[start..]);
            self.changed = true;
        }
        self.stack.truncate(start);
    }

    /// The last statement never completes; makes it fit the end of a sequence of type `ty`.
    fn end_diverging(&mut self, ty: Type) {
        let last = *self.stack.last().expect("some statement did not complete");
        if self.body[last].ty == Type::NEVER || self.body[last].ty == ty {
            return;
        }
        let inner = self.body.operands(last).last().map(|&inner| self.body[inner].ty);
        if matches!(self.body[last].op, Op::Loop(_)) && inner == Some(Type::NEVER) {
            self.body[last].ty = ty;
        } else {
            self.follow_with_trap();
        }
    }

    /// Adds an `unreachable` after the last statement, which never completes.
    fn follow_with_trap(&mut self) {
        let last = self.stack.len() - 1;
        if self.body[self.stack[last]].ty.has_value() {
            self.stack[last] = self.body.drop(self.stack[last]);
        }
        self.stack.push(self.body.unreachable());
    }

    /// Cleans a block that stays where it is, and returns whether control gets past it.
    fn arm(&mut self, id: ExprId) -> bool {
        let start = self.stack.len();
        let completes = self.push_statements(id);
        self.collect(id, start, completes);
        completes || self.is_targeted(id)
    }

    /// Pushes what remains of the statement `id`, and returns whether control gets past it.
    fn push_statement(&mut self, id: ExprId) -> bool {
        let op = self.body[id].op;
        if op.is_sequence() {
            let start = self.stack.len();
            let completes = self.push_statements(id);
            if !self.is_targeted(id) {
                return completes;
            }
            self.collect(id, start, completes);
            self.stack.push(id);
            return completes || matches!(op, Op::Block(_));
        }
        if op == Op::If {
            return self.push_if(id);
        }
        let seen = self.control_seen;
        if let Some(dead_at) = self.operands(id, &mut Some(0)) {
            return self.push_until(id, dead_at);
        }
        let completes = self.node(id);
        self.flat.mark(id, self.control_seen == seen);
        match (op, self.body.operands(id)) {
            (Op::Nop, _) => {}
            (Op::Drop, &[value]) => self.push_dropped(id, value),
            (Op::BrIf(label), &[condition]) if let Some(taken) = self.body.as_integer(condition) => {
                self.changed = true;
                if taken == 0 {
                    self.uses[label].pop();
                } else {
                    self.body.set(id, Op::Br(label), Type::NEVER, &[]);
                    self.stack.push(id);
                }
                return taken == 0;
            }
            (Op::Call(_), _) if self.body[id].ty == Type::VOID && self.is_removable(id) => {
                self.push_operands_dropped(id)
            }
            _ => self.stack.push(id),
        }
        completes
    }

    fn push_if(&mut self, id: ExprId) -> bool {
        if !self.operand(self.body.operand(id, 0), &mut Some(0)) {
            return self.push_until(id, 0);
        }
        if let Some(arm) = self.chosen_arm(id) {
            return deeper(|| self.push_statement(arm));
        }
        let completes = self.node(id);
        let [condition, then, otherwise] = if_parts(self.body, id).expect("it is an if");
        if self.cx.settings().traps_never_happen {
            let is_trap = |arm| {
                only_statement(self.body, arm).is_some_and(|only| self.body[only].op == Op::Unreachable)
            };
            if let Some(kept) =
                [(then, otherwise), (otherwise, then)].into_iter().find_map(|(a, b)| is_trap(a).then_some(b))
            {
                self.push_discarded(condition);
                self.stack.push(kept);
                self.changed = true;
                return completes;
            }
        }
        match (self.body.operands(then).is_empty(), self.body.operands(otherwise).is_empty()) {
            (true, true) => self.push_discarded(condition),
            (true, false) => {
                negate(self.body, condition);
                self.body.operands_mut(id).swap(1, 2);
                self.body.note_inverted(id);
                self.stack.push(id);
                self.changed = true;
            }
            _ => self.stack.push(id),
        }
        completes
    }

    fn chosen_arm(&self, id: ExprId) -> Option<ExprId> {
        let [condition, then, otherwise] = if_parts(self.body, id)?;
        self.body.as_integer(condition).map(|value| if value != 0 { then } else { otherwise })
    }

    /// Operand `dead_at` of `id` never completes: pushes what runs until then.
    fn push_until(&mut self, id: ExprId, dead_at: usize) -> bool {
        (0..dead_at).for_each(|index| self.push_discarded(self.body.operand(id, index)));
        let last = self.body.operand(id, dead_at);
        if matches!(self.body[last].op, Op::Block(_)) {
            self.stack.extend_from_slice(self.body.operands(last));
        } else {
            self.stack.push(last);
        }
        self.changed = true;
        false
    }

    /// Cleans the operands that always run, and returns the position of one that never completes.
    #[inline]
    fn operands(&mut self, id: ExprId, lift: &mut Lift) -> Option<usize> {
        let count = match self.body[id].op {
            Op::If | Op::Unpack => 1,
            op if op.is_structured() => 0,
            _ => self.body.operands(id).len(),
        };
        (0..count).find(|&index| !self.operand(self.body.operand(id, index), lift))
    }

    /// Cleans an operand, and returns whether it completes.
    #[inline]
    fn operand(&mut self, id: ExprId, lift: &mut Lift) -> bool {
        match self.body[id].op {
            Op::I32Const(_) | Op::I64Const(_) => true,
            Op::LocalGet(local) => {
                *lift = lift.map(|read| read | Effects::local_bit(local));
                true
            }
            op => deeper(|| {
                let seen = self.control_seen;
                let completes =
                    if op.is_sequence() { self.operand_sequence(id, *lift) } else { self.compound(id, lift) };
                *lift = None;
                self.flat.mark(id, self.control_seen == seen);
                completes
            }),
        }
    }

    fn compound(&mut self, id: ExprId, lift: &mut Lift) -> bool {
        let before = *lift;
        if let Some(dead_at) = self.operands(id, lift) {
            let start = self.stack.len();
            self.push_until(id, dead_at);
            self.body.set_block(id, &[]);
            self.collect(id, start, false);
            return false;
        }
        if let Some(arm) = self.chosen_arm(id) {
            self.body.replace(id, arm);
            self.changed = true;
            return self.operand_sequence(id, before);
        }
        self.node(id)
    }

    fn operand_sequence(&mut self, id: ExprId, lift: Lift) -> bool {
        let start = self.stack.len();
        let completes = self.push_statements(id);
        let is_targeted = self.is_targeted(id);
        if completes && !is_targeted && (self.stack.len() == start + 1 || self.can_lift(start, lift)) {
            let value = self.stack.pop().expect("an operand has a value");
            self.body.replace(id, value);
            self.changed = true;
            return true;
        }
        self.collect(id, start, completes);
        completes || is_targeted && matches!(self.body[id].op, Op::Block(_))
    }

    fn can_lift(&mut self, start: usize, lift: Lift) -> bool {
        const MAX_CHECKED: usize = 32;
        let statements = &self.stack[start..self.stack.len() - 1];
        lift.is_some_and(|read| {
            let keeps_locals = |&id: &ExprId| {
                small_effects(&mut self.scan, self.body, id).is_some_and(|it| it.local_writes & read == 0)
            };
            read == 0 || statements.len() <= MAX_CHECKED && statements.iter().all(keeps_locals)
        })
    }

    /// Finishes a node whose unconditional operands are clean, and returns whether it completes.
    #[inline]
    fn node(&mut self, id: ExprId) -> bool {
        let op = self.body[id].op;
        if let Op::Num(_) | Op::Access(..) | Op::LocalSet(_) | Op::LocalTee(_) = op {
            return true;
        }
        self.body.for_each_label_use(id, |label| {
            self.uses[label].push(id);
            self.control_seen += 1;
        });
        if !op.is_structured() {
            self.control_seen += u32::from(self.body[id].ty == Type::NEVER);
            return self.body[id].ty != Type::NEVER;
        }
        let mut completes = false;
        for index in usize::from(op == Op::If)..self.body.operands(id).len() {
            let part = self.body.operand(id, index);
            let block = if let Op::Block(_) = self.body[part].op {
                part
            } else {
                self.body.operand(part, self.body.operands(part).len() - 1)
            };
            completes |= self.arm(block);
        }
        completes
    }

    /// If traps never happen, neither does code that can only go on to one.
    fn trim_before_trap(&mut self, start: usize) {
        let Some(trap) = self.stack.pop_if(|last| self.body[*last].op == Op::Unreachable) else { return };
        while let Some(&last) = self.stack[start.min(self.stack.len())..].last() {
            let effects = small_effects(&mut self.scan, self.body, last);
            if effects.is_none_or(|effects| effects.leaves() || effects.control.contains(Control::HANG)) {
                break;
            }
            self.stack.pop();
        }
        self.stack.push(trap);
    }
}
