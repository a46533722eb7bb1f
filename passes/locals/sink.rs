//! Moves a value from its `local.set` to the first read of that local.
//!
//! ```wat
//! (local.set $x (call $f))  (call $use (local.get $x))   ;; before
//! (call $use (call $f))                                  ;; after
//! (call $use (local.tee $x (call $f)))                   ;; after, if $x is read again
//! ```
//!
//! The walk logs the effects of what it passes, one entry per finished statement. A value moves
//! when it does not conflict with the entries after its own.

use wasm_hone_ir::{Body, Control, EffectScan, Effects, ExprId, IdVec, LocalId, Op, Type, deeper};

use super::remove_write;
use crate::{FuncContext, Pass};

pub(super) const PASS: Pass =
    Pass::function("simplify-locals", "Moves values from locals to where they are used", run).also_named(&[
        "simplify-locals-nostructure",
        "simplify-locals-notee",
        "simplify-locals-notee-nostructure",
        "simplify-locals-nonesting",
        "code-pushing",
    ]);

/// How many entries of the log a value may move past.
const MAX_DISTANCE: usize = 128;

/// A `local.set` that is a statement of an open sequence, and whose local has not been touched since.
#[derive(Clone, Copy)]
struct Pending {
    set: ExprId,
    /// Where its effects are in the log.
    entry: u32,
    /// The walk's counters when it was passed.
    forks: u32,
    loop_depth: u32,
}

struct Entry {
    effects: Effects,
    /// The statement, if it is a `local.set`, and the locals that its value alone writes.
    set: Option<ExprId>,
    value_writes: u64,
}

struct Sinker<'a, 'b> {
    body: &'b mut Body,
    scan: EffectScan<'a>,
    reads: IdVec<LocalId, u32>,
    pending: IdVec<LocalId, Option<Pending>>,
    log: Vec<Entry>,
    /// How many arms, handlers and `try` bodies the walk is inside.
    forks: u32,
    loop_depth: u32,
    changed: bool,
}

fn run(cx: &FuncContext<'_>, body: &mut Body) -> bool {
    let mut reads = IdVec::filled(0, body.locals().len());
    let mut has_writes = false;
    body.for_each(|_, expr| match expr.op {
        Op::LocalGet(local) => reads[local] += 1,
        Op::LocalSet(_) | Op::LocalTee(_) => has_writes = true,
        _ => {}
    });
    if !has_writes {
        return false;
    }
    let (root, pending) = (body.root(), IdVec::filled(None, body.locals().len()));
    let mut sinker = Sinker {
        body,
        scan: cx.effects(),
        reads,
        pending,
        log: Vec::new(),
        forks: 0,
        loop_depth: 0,
        changed: false,
    };
    sinker.visit(root);
    sinker.changed
}

impl Sinker<'_, '_> {
    /// The entry that the effects of the code being walked are added to.
    #[inline]
    fn open_entry(&mut self) -> &mut Effects {
        &mut self.log.last_mut().expect("code is inside a statement").effects
    }

    #[inline]
    fn visit(&mut self, id: ExprId) {
        match self.body[id].op {
            Op::I32Const(_) | Op::I64Const(_) => {}
            Op::LocalGet(local) => {
                if !self.pending[local].take().is_some_and(|pending| self.try_sink(id, local, pending)) {
                    let read = Effects::of_read(self.body, local);
                    *self.open_entry() |= read;
                }
            }
            op => deeper(|| if op.is_structured() { self.structure(id, op) } else { self.operator(id, op) }),
        }
    }

    #[inline]
    fn visit_operands(&mut self, id: ExprId, from: usize) {
        for index in from..self.body.operands(id).len() {
            self.visit(self.body.operand(id, index));
        }
    }

    fn operator(&mut self, id: ExprId, op: Op) {
        self.visit_operands(id, 0);
        if let Op::LocalSet(local) | Op::LocalTee(local) = op
            && self.note_write(id, local)
        {
            return;
        }
        let own = self.scan.own(self.body, id);
        *self.open_entry() |= own;
    }

    /// Returns whether the write has been removed because nothing reads its local.
    fn note_write(&mut self, id: ExprId, local: LocalId) -> bool {
        self.pending[local] = None;
        if self.reads[local] == 0 {
            remove_write(self.body, id);
            self.changed = true;
        }
        self.reads[local] == 0
    }

    fn structure(&mut self, id: ExprId, op: Op) {
        if op.is_sequence() {
            return self.sequence(id, op);
        }
        if op == Op::If {
            self.visit(self.body.operand(id, 0));
        }
        self.forks += 1;
        self.scan.enter(op);
        self.visit_operands(id, usize::from(op == Op::If));
        let mut ignored = Effects::NONE;
        self.scan.leave(op, &mut ignored);
        self.forks -= 1;
        let own = self.scan.own(self.body, id);
        *self.open_entry() |= own;
    }

    fn sequence(&mut self, id: ExprId, op: Op) {
        let is_loop = matches!(op, Op::Loop(_));
        let start = self.log.len();
        self.loop_depth += u32::from(is_loop);
        self.scan.enter(op);
        for index in 0..self.body.operands(id).len() {
            self.statement(self.body.operand(id, index));
        }
        let mut inside = self.log.drain(start..).fold(Effects::NONE, |all, entry| all | entry.effects);
        self.scan.leave(op, &mut inside);
        self.loop_depth -= u32::from(is_loop);
        inside |= self.scan.own(self.body, id);
        self.log.last_mut().into_iter().for_each(|entry| entry.effects |= inside);
    }

    fn statement(&mut self, id: ExprId) {
        let entry = self.log.len();
        self.log.push(Entry { effects: Effects::NONE, set: None, value_writes: 0 });
        let Op::LocalSet(local) = self.body[id].op else { return self.visit(id) };
        self.visit(self.body.operand(id, 0));
        if !self.note_write(id, local) {
            let logged = &mut self.log[entry];
            (logged.set, logged.value_writes) = (Some(id), logged.effects.local_writes);
            logged.effects.local_writes |= Effects::local_bit(local);
            self.pending[local] = Some(Pending {
                set: id,
                entry: entry as u32,
                forks: self.forks,
                loop_depth: self.loop_depth,
            });
        }
    }

    fn try_sink(&mut self, get: ExprId, local: LocalId, pending: Pending) -> bool {
        let entry = pending.entry as usize;
        // The entry is gone, or is another's, once the set's sequence has ended.
        let Some(logged) = self.log.get(entry).filter(|logged| logged.set == Some(pending.set)) else {
            return false;
        };
        if pending.loop_depth != self.loop_depth || self.log.len() - entry > MAX_DISTANCE {
            return false;
        }
        let whole = logged.effects;
        let mut value = whole;
        value.local_writes = logged.value_writes;
        let between = self.log[entry + 1..].iter().fold(Effects::NONE, |all, entry| all | entry.effects);
        let is_only_read = self.reads[local] == 1;
        let may_be_skipped = pending.forks != self.forks;
        let write_may_be_skipped =
            may_be_skipped || between.branches() || between.control.contains(Control::THROW_TO_HANDLER);
        if value.must_precede(&between)
            || may_be_skipped && value.has_side_effects()
            || write_may_be_skipped && !is_only_read
        {
            return false;
        }

        let operand = self.body.operand(pending.set, 0);
        if is_only_read {
            self.body.replace(get, operand);
        } else {
            let ty = self.body.local_type(local);
            self.body.set(get, Op::LocalTee(local), ty, &[operand]);
            self.body.set_origin(get, self.body.origin(pending.set));
        }
        self.body.set(pending.set, Op::Nop, Type::VOID, &[]);
        self.reads[local] -= 1;
        self.log[entry] = Entry { effects: Effects::NONE, set: None, value_writes: 0 };
        *self.open_entry() |= if is_only_read { value } else { whole };
        self.changed = true;
        true
    }
}
