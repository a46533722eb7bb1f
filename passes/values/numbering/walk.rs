//! The walk: control flow, locals, and the facts that branches give.

use wasm_hone_ir::{Body, EffectScan, ExprId, IdVec, LabelId, Literal, LocalId, Num, Op, Type, deeper};

use super::super::conditions::opposite;
use super::Goal;
use super::reuse::{self, Repeat};
use super::scopes::{CLOSED, Scopes, Stretch};
use super::state::{History, Version};
use super::values::{Key, NO_VALUE, Number, Values};
use crate::FuncContext;
use crate::analysis::shape::{others_write_memory, small_effects};
use crate::locals::remove_write;

/// What the walk knows of an expression that it has visited.
#[derive(Clone, Copy)]
pub(super) struct Seen {
    pub(super) number: Number,
    /// Whether it can be left out here: it writes nothing, and does not trap.
    pub(super) is_removable: bool,
    pub(super) bytes: u32,
}

impl Seen {
    pub(super) fn opaque(number: Number) -> Self {
        Self { number, is_removable: false, bytes: 0 }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Local {
    number: Number,
    /// Where it got that value.
    since: Stretch,
    /// The position, among all writes in the order of the code, of its next.
    next_write: u32,
    pub(super) reads: u32,
    pub(super) writes: u32,
}

/// What the branches to a label have in common.
#[derive(Clone, Copy, Default)]
struct Label {
    arrivals: u32,
    /// The stretch that began after the first.
    after_first: Stretch,
    version: Option<Version>,
    /// The condition of the first, if it was a `br_if`.
    condition: Number,
    /// For a loop: how many writes of locals there are up to its end.
    writes_until_end: u32,
}

pub(super) struct Walker<'a, 'b> {
    pub(super) cx: &'b FuncContext<'a>,
    pub(super) body: &'b mut Body,
    pub(super) scan: EffectScan<'a>,
    pub(super) goal: Goal,
    pub(super) scopes: Scopes,
    pub(super) values: Values,
    pub(super) history: History,
    pub(super) version: Version,
    pub(super) locals: IdVec<LocalId, Local>,
    pub(super) repeats: Vec<Repeat>,
    /// The values whose `first` has been set, so that it can be unset when its expression goes.
    pub(super) firsts: Vec<Number>,
    pub(super) changed: bool,
    labels: IdVec<LabelId, Label>,
    /// For each write, the position of the next write of the same local.
    following_writes: Vec<u32>,
    writes_seen: usize,
    /// The open loops: the stretch that each began with, and the writes up to its end.
    loops: Vec<(Stretch, u32)>,
    is_reachable: bool,
}

impl<'a, 'b> Walker<'a, 'b> {
    pub(super) fn run(cx: &'b FuncContext<'a>, body: &'b mut Body, goal: Goal) -> bool {
        let unseen = Local { number: NO_VALUE, since: CLOSED, next_write: u32::MAX, reads: 0, writes: 0 };
        let mut history = History::default();
        let mut walker = Walker {
            cx,
            scan: cx.effects(),
            goal,
            scopes: Scopes::new(),
            values: Values::with_capacity(if goal == Goal::Values {
                body.id_bound().min(1 << 14)
            } else {
                64
            }),
            version: history.unknown(),
            history,
            locals: IdVec::filled(unseen, body.locals().len()),
            repeats: Vec::new(),
            firsts: Vec::new(),
            changed: false,
            labels: IdVec::filled(Label::default(), body.label_bound()),
            following_writes: Vec::new(),
            writes_seen: 0,
            loops: Vec::new(),
            is_reachable: true,
            body,
        };
        walker.survey();
        walker.visit(walker.body.root());
        // A repeat compresses well, and a new local does not.
        let margin =
            if cx.settings().favours_compression() { 5 } else { cx.settings().levels.shrink.min(1).into() };
        reuse::apply(walker.body, walker.repeats, margin) | walker.changed
    }

    /// Counts the uses of locals, chains their writes, and gives them their values on entry.
    fn survey(&mut self) {
        let mut last_write = IdVec::filled(0, self.body.locals().len());
        self.body.for_each(|_, expr| match expr.op {
            Op::LocalGet(local) => self.locals[local].reads += 1,
            Op::LocalSet(local) | Op::LocalTee(local) => {
                let (position, known) = (self.following_writes.len(), &mut self.locals[local]);
                *(if known.writes == 0 {
                    &mut known.next_write
                } else {
                    &mut self.following_writes[last_write[local]]
                }) = position as u32;
                known.writes += 1;
                last_write[local] = position;
                self.following_writes.push(u32::MAX);
            }
            Op::Loop(label) => self.labels[label].writes_until_end = self.following_writes.len() as u32,
            _ => {}
        });
        let zeros = [Op::I32Const(0), Op::I64Const(0.into())].map(|zero| self.values.constant(zero));
        for local in self.body.local_ids() {
            let number = match self.body.local_type(local) {
                ty if self.body.is_param(local) => self.values.unknown(ty),
                Type::I32 => zeros[0],
                Type::I64 => zeros[1],
                ty if let Some(zero) = Literal::zero(ty) => self.values.constant(self.body.literal_op(zero)),
                ty if ty.is_nullable() => {
                    self.values.constant(Op::RefNull(self.cx.module().types.null_type(ty)))
                }
                _ => continue,
            };
            self.assign(local, number);
        }
    }

    /// The value that `local` has here, if that is known.
    #[inline]
    pub(super) fn value_of(&self, local: LocalId) -> Option<Number> {
        let known = &self.locals[local];
        // A write anywhere in a loop that began since may have happened on an earlier trip.
        let outermost = self.loops.get(self.loops.partition_point(|&(start, _)| start <= known.since));
        let is_stale = outermost.is_some_and(|&(_, writes_until_end)| known.next_write < writes_until_end);
        (self.scopes.holds(known.since) && !is_stale).then_some(known.number)
    }

    #[inline]
    pub(super) fn assign(&mut self, local: LocalId, number: Number) {
        let has_holder = self.holder(number).is_some();
        (self.locals[local].number, self.locals[local].since) = (number, self.scopes.current());
        if !has_holder {
            self.values.table[number as usize].holder = Some(local);
        }
    }

    /// A local that has the value `number` here.
    #[inline]
    pub(super) fn holder(&self, number: Number) -> Option<LocalId> {
        self.values
            .get(number)
            .holder
            .filter(|&local| self.locals[local].number == number && self.value_of(local).is_some())
    }

    #[inline]
    pub(super) fn visit(&mut self, id: ExprId) -> Seen {
        match self.body[id].op {
            Op::LocalGet(local) => self.read(id, local),
            op @ (Op::I32Const(_)
            | Op::I64Const(_)
            | Op::F32Const(_)
            | Op::F64Const(_)
            | Op::V128Const(_)
            | Op::RefNull(_)) => Seen {
                number: self.values.constant(op),
                is_removable: true,
                bytes: crate::analysis::size::op_bytes(op),
            },
            op => deeper(|| self.visit_inner(id, op)),
        }
    }

    #[inline]
    pub(super) fn visit_operands(&mut self, id: ExprId) -> Option<Seen> {
        (0..self.body.operands(id).len()).map(|index| self.visit(self.body.operand(id, index))).last()
    }

    fn visit_inner(&mut self, id: ExprId, op: Op) -> Seen {
        match op {
            Op::LocalSet(local) | Op::LocalTee(local) => return self.write(id, local),
            Op::Block(label) => {
                let last = self.visit_operands(id);
                if self.labels[label].arrivals == 0 {
                    return Seen::opaque(last.map_or(NO_VALUE, |last| last.number));
                }
                self.end_block(label);
            }
            Op::Loop(label) => {
                self.loops.push((self.scopes.begin(), self.labels[label].writes_until_end));
                if self.goal == Goal::Values && !self.keeps_state(id) {
                    self.version = self.history.unknown();
                }
                self.visit_operands(id);
                self.loops.pop();
            }
            Op::If => self.branch_two_ways(id),
            Op::BrIf(_) => self.branch_if(id),
            Op::Try(_) | Op::TryTable(_) | Op::TryDelegate(_) => self.guarded(id),
            _ => {
                let seen = self.compute(id, op);
                if !matches!(op, Op::Num(_) | Op::Access(..)) {
                    self.branch(id, NO_VALUE);
                    self.is_reachable &= self.body[id].ty != Type::NEVER;
                }
                return seen;
            }
        }
        let ty = self.body[id].ty;
        Seen::opaque(if ty.has_value() { self.values.unknown(ty) } else { NO_VALUE })
    }

    /// Whether the loop at `id` is known to change nothing but locals.
    fn keeps_state(&mut self, id: ExprId) -> bool {
        !others_write_memory(self.cx.module())
            && small_effects(&mut self.scan, self.body, id).is_some_and(|effects| effects.writes.is_empty())
    }

    fn write(&mut self, id: ExprId, local: LocalId) -> Seen {
        let mut value = self.visit(self.body.operand(id, 0));
        if value.number == NO_VALUE {
            value.number = self.values.unknown(self.body.local_type(local));
        }
        if self.goal == Goal::Sets && self.value_of(local) == Some(value.number) {
            remove_write(self.body, id);
            self.changed = true;
        } else {
            self.assign(local, value.number);
        }
        self.locals[local].next_write = self.following_writes[self.writes_seen];
        self.writes_seen += 1;
        Seen::opaque(value.number)
    }

    /// Visits a condition, and makes it a constant if its outcome is known.
    pub(super) fn condition(&mut self, id: ExprId) -> Seen {
        let seen = self.visit(id);
        if self.goal == Goal::Values
            && !self.body[id].op.is_literal()
            && let Some(truth) = self.values.truth(seen.number, &self.scopes)
        {
            // Nothing is removed here, since other expressions may be waiting to reuse a part of it.
            let evaluated = self.body.detach(id);
            self.moved(id, evaluated);
            let statements = [self.body.drop(evaluated), self.body.i32_const(truth.into())];
            self.body.set_block(id, &statements);
            self.changed = true;
        }
        seen
    }

    /// Keeps the records of the expression that was at `from` true now that it is at `to`.
    pub(super) fn moved(&mut self, from: ExprId, to: ExprId) {
        self.repeats
            .last_mut()
            .filter(|repeat| repeat.again == from)
            .into_iter()
            .for_each(|repeat| repeat.again = to);
        if let Some(&number) = self.firsts.last().filter(|&&number| self.values.get(number).first.0 == from) {
            self.values.table[number as usize].first.0 = to;
        }
    }

    /// Records what follows from the condition `number` being true or false.
    fn learn(&mut self, number: Number, truth: bool) {
        const MAX_DEPTH: u32 = 4;
        if self.goal == Goal::Values {
            self.learn_within(number, Type::I32, truth, MAX_DEPTH);
        }
    }

    fn learn_within(&mut self, number: Number, ty: Type, truth: bool, depth: u32) {
        let (Key { op, operands }, bits) = (self.values.get(number).key, self.values.get(number).bits);
        let equals = if truth && bits != 1 { NO_VALUE } else { self.integer(ty, truth.into()) };
        self.values.learn(number, equals, &self.scopes);
        let (Op::Num(num), 1..) = (op, depth) else { return };
        let [a, b, _] = operands;
        match (num, truth) {
            (Num::I32Eqz | Num::I64Eqz, _) => self.learn_within(a, num.params()[0], !truth, depth - 1),
            (Num::I32And, true) | (Num::I32Or, false) => {
                [a, b].into_iter().for_each(|side| self.learn_within(side, ty, truth, depth - 1))
            }
            (Num::I32Eq | Num::I64Eq, true) | (Num::I32Ne | Num::I64Ne, false)
                if self.values.get(b).key.op.is_literal() =>
            {
                self.values.learn(a, b, &self.scopes);
            }
            _ => {}
        }
        if let Some(opposite) = opposite(num) {
            let (other, equals) = (
                self.values.number(Key { op: Op::Num(opposite), operands }, 1),
                self.integer(Type::I32, (!truth).into()),
            );
            self.values.learn(other, equals, &self.scopes);
        }
    }

    pub(super) fn integer(&mut self, ty: Type, value: i64) -> Number {
        self.values.constant(self.body.literal_op(Literal::integer(ty, value)))
    }

    /// Notes the branches that `id` itself may take.
    #[inline]
    fn branch(&mut self, id: ExprId, condition: Number) {
        let mut after = None;
        self.body.for_each_label_use(id, |label| {
            let label = &mut self.labels[label];
            if label.arrivals == 0 {
                let after_first = *after.get_or_insert_with(|| self.scopes.begin());
                *label = Label { after_first, version: Some(self.version), condition, ..*label };
            }
            label.arrivals += 1;
            label.version = label.version.filter(|&version| version == self.version);
        });
    }

    fn branch_if(&mut self, id: ExprId) {
        let count = self.body.operands(id).len();
        if count == 2 {
            self.visit(self.body.operand(id, 0));
        }
        let condition = self.condition(self.body.operand(id, count - 1)).number;
        self.branch(id, condition);
        self.learn(condition, false);
    }

    fn end_block(&mut self, label: LabelId) {
        let Label { arrivals, after_first, version, condition, .. } = self.labels[label];
        self.scopes.close_from(after_first);
        let version = version.filter(|&version| !self.is_reachable || version == self.version);
        self.version = version.unwrap_or_else(|| self.history.unknown());
        if arrivals == 1 && !self.is_reachable && condition != NO_VALUE {
            self.learn(condition, true);
        }
        self.is_reachable = true;
    }

    fn branch_two_ways(&mut self, id: ExprId) {
        let condition = self.condition(self.body.operand(id, 0)).number;
        let (before, was_reachable) = (self.version, self.is_reachable);
        let start = self.scopes.begin();
        self.learn(condition, true);
        self.visit(self.body.operand(id, 1));
        let after_then = self.is_reachable.then_some(self.version);
        self.scopes.close_from(start);
        (self.version, self.is_reachable) = (before, was_reachable);
        self.learn(condition, false);
        self.visit(self.body.operand(id, 2));
        let Some(after_then) = after_then else { return };
        self.scopes.close_from(start);
        if !self.is_reachable {
            self.version = after_then;
            self.learn(condition, true);
        } else if self.version != after_then {
            self.version = self.history.unknown();
        }
        self.is_reachable = true;
    }

    /// A handler may be entered from anywhere in the body, so it knows only what held before it.
    fn guarded(&mut self, id: ExprId) {
        let before = self.version;
        if let Op::TryTable(_) = self.body[id].op {
            self.version = self.history.unknown();
            self.branch(id, NO_VALUE);
            self.version = before;
        }
        let start = self.scopes.begin();
        self.visit(self.body.operand(id, 0));
        for index in 1..self.body.operands(id).len() {
            self.scopes.close_from(start);
            (self.version, self.is_reachable) = (self.history.unknown(), true);
            self.visit_operands(self.body.operand(id, index));
        }
        if self.body.operands(id).len() > 1 {
            self.scopes.close_from(start);
            (self.version, self.is_reachable) = (self.history.unknown(), true);
        }
    }
}
