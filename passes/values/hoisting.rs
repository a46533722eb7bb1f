//! Computes before an innermost loop what is the same on every trip.
//!
//! ```wat
//! (loop $again (local.set $sum (i32.add (local.get $sum) (i32.load (local.get $p)))) ..)   ;; before
//! (local.set $t (i32.load (local.get $p)))
//! (loop $again (local.set $sum (i32.add (local.get $sum) (local.get $t))) ..)              ;; after
//! ```
//!
//! What may trap moves only from the start of the loop, before anything else can be observed.

use wasm_hone_ir::{Body, Control, EffectScan, Effects, ExprId, IdVec, LocalId, Op, State, Type, deeper};

use crate::analysis::shape::others_write_memory;
use crate::{FuncContext, Pass};

pub(super) const PASS: Pass = Pass::function("licm", "Moves invariant expressions out of loops", run);

/// Less arithmetic than this is cheaper to repeat than to hold in a register.
const MIN_NODES: u32 = 4;

/// More values than this would not stay in registers.
const MAX_PER_LOOP: usize = 8;

struct Hoister<'a, 'b> {
    body: &'b mut Body,
    scan: EffectScan<'a>,
    /// The last loop that was found to write each local.
    written_in: IdVec<LocalId, Option<ExprId>>,
    current: ExprId,
    writes: State,
    /// Whether all that the trip has done so far is sure to happen, and cannot be observed.
    is_at_start: bool,
    /// Whether the walk may have reached dead code, where a local without a default can be unset.
    may_be_dead: bool,
    hoisted: Vec<ExprId>,
}

fn run(cx: &FuncContext<'_>, body: &mut Body) -> bool {
    let mut loops = Vec::new();
    find_innermost(body, body.root(), &mut loops);
    let (written_in, current) = (IdVec::filled(None, body.locals().len()), body.root());
    let mut hoister = Hoister {
        body,
        scan: cx.effects(),
        written_in,
        current,
        writes: State::ALL,
        is_at_start: false,
        may_be_dead: false,
        hoisted: Vec::new(),
    };
    let outside = if others_write_memory(cx.module()) { State::MEMORY } else { State::empty() };
    loops.into_iter().fold(false, |changed, id| hoister.hoist_from(id, outside) | changed)
}

fn find_innermost(body: &Body, id: ExprId, loops: &mut Vec<ExprId>) {
    let before = loops.len();
    deeper(|| body.operands(id).iter().for_each(|&operand| find_innermost(body, operand, loops)));
    if matches!(body[id].op, Op::Loop(_)) && loops.len() == before {
        loops.push(id);
    }
}

impl Hoister<'_, '_> {
    fn hoist_from(&mut self, id: ExprId, written_outside: State) -> bool {
        self.body.for_each_under(id, |_, expr| {
            if let Op::LocalSet(local) | Op::LocalTee(local) = expr.op {
                self.written_in[local] = Some(id);
            }
        });
        (self.current, self.writes, self.is_at_start) =
            (id, self.scan.of(self.body, id).writes | written_outside, true);
        self.may_be_dead = false;
        self.visit(id);
        if self.hoisted.is_empty() {
            return false;
        }
        let mut statements = std::mem::take(&mut self.hoisted);
        statements.push(self.body.detach(id));
        self.body.set_block(id, &statements);
        true
    }

    /// The weight of `id` if it is invariant; otherwise hoists those of its operands that are.
    fn visit(&mut self, id: ExprId) -> Option<u32> {
        let op = self.body[id].op;
        if let Op::LocalGet(local) = op {
            let may_be_unset =
                self.may_be_dead && Effects::of_read(self.body, local).control.contains(Control::READ_UNSET);
            return (self.written_in[local] != Some(self.current) && !may_be_unset).then_some(1);
        }
        self.may_be_dead |= matches!(op, Op::Try(_));
        self.is_at_start &= !op.is_structured() || op.is_sequence() || op == Op::If;
        let count = self.body.operands(id).len();
        let weights: smallvec::SmallVec<[Option<u32>; 4]> = deeper(|| {
            let visit = |index| {
                self.is_at_start &= op != Op::If || index == 0;
                self.visit(self.body.operand(id, index))
            };
            (0..count).map(visit).collect()
        });
        self.may_be_dead |= self.body[id].ty == Type::NEVER;
        let own = self.scan.own(self.body, id);
        if !op.is_structured()
            && self.body[id].ty.is_single()
            && self.is_invariant(own)
            && !weights.contains(&None)
        {
            let weight = if own.reads.contains(State::MEMORY) { MIN_NODES } else { 1 };
            return Some(weights.into_iter().flatten().fold(weight, u32::saturating_add));
        }
        for (index, weight) in weights.into_iter().enumerate() {
            if weight.is_some_and(|weight| weight >= MIN_NODES) && self.hoisted.len() < MAX_PER_LOOP {
                self.hoist(self.body.operand(id, index));
            }
        }
        // One trap may replace another, so a trap that stays behind does not end the start.
        self.is_at_start &= own.writes.is_empty() && !own.leaves() && !own.control.contains(Control::HANG);
        None
    }

    fn is_invariant(&self, own: Effects) -> bool {
        own.is_repeatable()
            && !own.leaves()
            && !own.reads.intersects(self.writes)
            && (own.can_speculate() || self.is_at_start && !own.control.contains(Control::HANG))
    }

    fn hoist(&mut self, id: ExprId) {
        let ty = self.body[id].ty;
        let (local, value) = (self.body.add_local(ty), self.body.detach(id));
        self.body.set(id, Op::LocalGet(local), ty, &[]);
        self.hoisted.push(self.body.local_set(local, value));
    }
}
