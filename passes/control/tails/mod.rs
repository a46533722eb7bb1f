//! Keeps one copy of the statements that several paths end with.
//!
//! ```wat
//! (if (local.get $c) (then (call $a) (call $done) (return))) (call $b) (call $done) (return)   ;; before
//! (block $tail (if (local.get $c) (then (call $a) (br $tail))) (call $b)) (call $done) (return)   ;; after
//! ```
//!
//! The two arms of an `if` give up their common end to the code after it. Any other sequence that
//! ends in a jump, a return or a trap branches to the same end in a sequence around it. `exits`
//! makes such a sequence for those that leave the function.

mod exits;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use wasm_hone_ir::{Body, ExprId, IdVec, LabelId, Op, Type, deeper};

use crate::analysis::flat::Flat;
use crate::analysis::shape::{has_at_most, if_parts};
use crate::analysis::size::{op_bytes, tree_bytes};
use crate::{FuncContext, Pass};

pub(super) const PASS: Pass =
    Pass::function("code-folding", "Merges the identical ends of different paths", |cx, body| {
        run(cx, body, &Flat::default())
    });

/// Larger statements are not compared.
const MAX_NODES: usize = 200;

/// How many earlier ends with the same last statement are compared with each new one.
const MAX_CANDIDATES: usize = 256;

const MAX_ROUNDS: usize = 3;

/// What a path must save by leaving through a new end, in a file that will be compressed.
const COMPRESSED_MARGIN: u32 = 4;

const BLOCK_BYTES: u32 = 3;
const BR_BYTES: u32 = 2;

/// Where control goes after the statements of a tail.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Way {
    /// To this label, with no value: by a `br`, or off the end of its block.
    To(LabelId),
    /// Wherever the last statement, which diverges, sends it.
    Diverges,
    /// Out of the function, with the value of the last statement if it has one.
    Returns,
}

/// The end of one sequence.
#[derive(Clone, Copy)]
struct Tail {
    sequence: ExprId,
    /// When the walk entered the sequence.
    entered: u32,
    /// Whether the last statement is a `br` or `return` that only says where to go.
    has_jump: bool,
}

struct Folder<'a> {
    body: &'a mut Body,
    uses: IdVec<LabelId, u32>,
    /// Tails by way, by the `try` that they are in, and by the hash of their last statement.
    tails: FxHashMap<(Way, Option<ExprId>, u64), Vec<Tail>>,
    handler: Option<ExprId>,
    time: u32,
    changed: bool,
    flat: &'a Flat,
}

pub(crate) fn run(cx: &FuncContext<'_>, body: &mut Body, flat: &Flat) -> bool {
    // The paths that a round has cut short may end alike again.
    let rounds = if cx.settings().levels.shrink > 0 { MAX_ROUNDS } else { 1 };
    let margin = if cx.settings().favours_compression() { COMPRESSED_MARGIN } else { 0 };
    let mut round = 1;
    loop {
        let (root, uses) = (body.root(), IdVec::filled(0, body.label_bound()));
        let mut folder =
            Folder { body, uses, tails: FxHashMap::default(), handler: None, time: 0, changed: false, flat };
        folder.visit(root, Some(Way::Returns));
        if !folder.changed || round == rounds {
            folder.fold_exits(margin);
            return folder.changed || round > 1;
        }
        round += 1;
    }
}

impl Folder<'_> {
    /// `way` is where control goes after `id`, if straight to a label or out of the function.
    #[inline]
    fn visit(&mut self, id: ExprId, way: Option<Way>) {
        match self.body[id].op {
            _ if self.flat.holds(id) => {}
            Op::LocalGet(_) | Op::I32Const(_) | Op::I64Const(_) => {}
            op => deeper(|| self.visit_inner(id, op, way)),
        }
    }

    fn visit_inner(&mut self, id: ExprId, op: Op, way: Option<Way>) {
        let (count, entered, outer_handler) = (self.body.operands(id).len(), self.time, self.handler);
        let way = match op {
            Op::Block(label) if way.is_none() && self.body[id].ty == Type::VOID => Some(Way::To(label)),
            _ => way,
        };
        self.time += 1;
        for index in 0..count {
            let operand = self.body.operand(id, index);
            if matches!(op, Op::Try(_) | Op::TryTable(_) | Op::TryDelegate(_)) {
                self.handler = Some(operand);
            }
            self.visit(operand, way.filter(|_| op.is_sequence() && index + 1 == count));
        }
        self.handler = outer_handler;
        self.body.for_each_label_use(id, |label| self.uses[label] += 1);
        match op {
            Op::If => self.fold_arms(id),
            Op::Block(_) | Op::Loop(_) => self.end_sequence(id, entered, way),
            _ => {}
        }
    }

    fn is_same(&self, a: ExprId, b: ExprId) -> bool {
        std::mem::discriminant(&self.body[a].op) == std::mem::discriminant(&self.body[b].op)
            && has_at_most(self.body, a, MAX_NODES)
            && self.body.same_tree(a, b)
    }

    fn common_suffix(&self, a: &[ExprId], b: &[ExprId]) -> usize {
        a.iter().rev().zip(b.iter().rev()).take_while(|&(&a, &b)| self.is_same(a, b)).count()
    }

    fn fold_arms(&mut self, id: ExprId) {
        let Some([_, then, otherwise]) = if_parts(self.body, id) else { return };
        let is_targeted = |arm: ExprId| {
            self.body[arm]
                .op
                .defined_label()
                .is_some_and(|label| self.uses.get(label).is_some_and(|&uses| uses > 0))
        };
        let shared = self.common_suffix(self.body.operands(then), self.body.operands(otherwise));
        if shared == 0 || is_targeted(then) || is_targeted(otherwise) {
            return;
        }
        let mut statements: SmallVec<[ExprId; 8]> = SmallVec::new();
        for arm in [then, otherwise] {
            let kept: SmallVec<[ExprId; 8]> = self.body.operands(arm).into();
            statements = kept[kept.len() - shared..].into();
            let label = self.body.add_label();
            let shorter = self.body.add(Op::Block(label), Type::VOID, &kept[..kept.len() - shared]);
            // The old arm may be on record as a tail; emptied, it matches nothing.
            self.body.set_operands(arm, &[]);
            self.body.operands_mut(id)[if arm == then { 1 } else { 2 }] = shorter;
        }
        let choice = self.body.detach(id);
        self.body[choice].ty = Type::VOID;
        statements.insert(0, choice);
        self.body.set_block(id, &statements);
        self.changed = true;
    }

    /// The statements of a tail, with the value of a `return` in place of the `return`.
    fn statements(&self, tail: Tail) -> SmallVec<[ExprId; 8]> {
        const MAX_STATEMENTS: usize = 32;
        let all = self.body.operands(tail.sequence);
        let mut statements: SmallVec<[ExprId; 8]> = all[all.len().saturating_sub(MAX_STATEMENTS)..].into();
        if let Some(jump) = tail.has_jump.then(|| statements.pop()).flatten() {
            statements.extend_from_slice(self.body.operands(jump));
        }
        statements
    }

    fn end_sequence(&mut self, sequence: ExprId, entered: u32, falls_to: Option<Way>) {
        let Some(&last) = self.body.operands(sequence).last() else { return };
        let (way, has_jump) = match self.body[last].op {
            Op::Br(label) if self.body.operands(last).is_empty() => (Way::To(label), true),
            Op::Return => (Way::Returns, true),
            _ if self.body[last].ty == Type::NEVER => (Way::Diverges, false),
            _ if let Some(way) = falls_to => (way, false),
            _ => return,
        };
        let host = Tail { sequence, entered, has_jump };
        let statements = self.statements(host);
        // An `unreachable` or a returned value alone says little; the statement before it is the key.
        let is_slight =
            |&&id: &&ExprId| self.body.operands(id).is_empty() && !matches!(self.body[id].op, Op::Call(_));
        let key = statements
            .iter()
            .rev()
            .find(|id| !is_slight(id))
            .filter(|&&id| has_at_most(self.body, id, MAX_NODES));
        let Some(&key) = key else { return };
        let key = (way, self.handler, self.body.tree_hash(key, |_| {}));
        let mut known = self.tails.remove(&key).unwrap_or_default();
        let inside =
            known.iter().rev().take(MAX_CANDIDATES).take_while(|tail| tail.entered > entered).count();
        let mut guests = known.split_off(known.len() - inside);
        self.fold_into(host, &statements, &mut guests);
        known.extend(guests);
        known.push(host);
        self.tails.insert(key, known);
    }

    /// Sends the `guests`, which are inside `host`, to its copy of their ends; keeps those it did not.
    fn fold_into(&mut self, host: Tail, statements: &[ExprId], guests: &mut Vec<Tail>) {
        if guests.is_empty() {
            return;
        }
        let mut matches: Vec<(usize, u32, Tail)> = Vec::new();
        // Only a guest that comes before the shared statements can branch to them.
        let has_no_guest = |id: ExprId| {
            self.flat.holds(id)
                || !self.body.any_under(id, |_, expr| {
                    expr.op.is_sequence()
                        && guests.iter().any(|guest| self.body[guest.sequence].op == expr.op)
                })
        };
        let usable = statements
            .iter()
            .rev()
            .take_while(|&&id| has_at_most(self.body, id, MAX_NODES) && has_no_guest(id))
            .count();
        let statements = &statements[statements.len() - usable..];
        for &guest in guests.iter() {
            let shared = self.common_suffix(&self.statements(guest), statements);
            let saved = self.saving(guest, &statements[statements.len() - shared..]);
            matches.extend((saved > 0).then_some((shared, saved, guest)));
        }
        matches.sort_by_key(|&(shared, ..)| shared);
        // The shortest end is cut first, so that each longer one is cut inside the block before it.
        let (mut outer, mut outside) = (host.sequence, 0);
        let has_value = self
            .body
            .operands(host.sequence)
            .last()
            .is_some_and(|&last| !host.has_jump || !self.body.operands(last).is_empty());
        for group in matches.chunk_by(|a, b| a.0 == b.0) {
            if group.iter().map(|&(_, saved, _)| saved).sum::<u32>() <= BLOCK_BYTES {
                continue;
            }
            let (shared, label) = (group[0].0, self.body.add_label());
            for &(_, _, guest) in group {
                self.redirect(guest, shared, label);
                guests.retain(|other| other.sequence != guest.sequence);
            }
            let cut = shared + usize::from(!has_value);
            let mut kept: Vec<ExprId> = self.body.operands(outer).to_vec();
            let after = kept.split_off(kept.len() - (cut - outside));
            let before = self.body.add(Op::Block(label), Type::VOID, &kept);
            self.body.set_operands(outer, &[&[before], after.as_slice()].concat());
            (outer, outside) = (before, cut);
        }
    }

    /// The bytes that `guest` loses by branching to a copy of its `shared` statements.
    fn saving(&self, guest: Tail, shared: &[ExprId]) -> u32 {
        let jump = self.body.operands(guest.sequence).last().filter(|_| guest.has_jump && !shared.is_empty());
        let bytes: u32 = shared.iter().map(|&id| tree_bytes(self.body, id)).sum();
        (bytes + jump.map_or(0, |&jump| op_bytes(self.body[jump].op))).saturating_sub(BR_BYTES)
    }

    /// Replaces the last `shared` statements of `guest` with a branch to `label`.
    fn redirect(&mut self, guest: Tail, shared: usize, label: LabelId) {
        let mut kept: Vec<ExprId> = self.body.operands(guest.sequence).to_vec();
        let is_bare_jump =
            guest.has_jump && kept.last().is_some_and(|&jump| self.body.operands(jump).is_empty());
        kept.truncate(kept.len() - shared - usize::from(is_bare_jump));
        kept.push(self.body.br(label, None));
        self.body.set_operands(guest.sequence, &kept);
        self.changed = true;
    }
}
