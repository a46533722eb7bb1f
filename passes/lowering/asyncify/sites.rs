//! Where the sites of one function are, and what a rewind may evaluate a second time.

use wasm_hone_ir::{AccessKind, Body, Effects, ExprId, IdVec, LabelId, Module, Op, deeper};

use super::guards::is_call;

/// What happens when a rewind evaluates an expression again, with its locals restored.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Replay {
    /// It may have effects, or trap.
    #[default]
    Unsafe,
    /// Nothing, but the value may differ.
    Harmless,
    /// Nothing, and the value is the same.
    Exact,
}

/// Facts about a whole subtree.
#[derive(Clone, Copy, Default)]
pub(super) struct Facts {
    pub(super) is_site: bool,
    pub(super) has_site: bool,
    pub(super) replay: Replay,
    /// The locals that it writes; see [`Effects::local_bit`].
    pub(super) writes: u64,
}

pub(super) struct Sites {
    facts: IdVec<ExprId, Facts>,
    pub(super) count: usize,
    /// Calls that may pause, in a legacy handler that rethrows. No branch leads into a handler, and
    /// its code cannot leave it without losing the exception.
    pub(super) stranded: Vec<ExprId>,
    /// Calls that never pause.
    pub(super) other_calls: Vec<ExprId>,
}

struct Finder<'a, P> {
    module: &'a Module,
    body: &'a Body,
    may_pause: P,
    out: Sites,
    found: Vec<ExprId>,
    /// The `try`s that the code seen since the start of their current handler rethrows from.
    rethrown: IdVec<LabelId, bool>,
}

impl Sites {
    pub(super) fn find(module: &Module, body: &Body, may_pause: impl Fn(Op) -> bool) -> Self {
        let facts = IdVec::filled(Facts::default(), body.id_bound());
        let out = Self { facts, count: 0, stranded: Vec::new(), other_calls: Vec::new() };
        let rethrown = IdVec::filled(false, body.label_bound());
        let mut finder = Finder { module, body, may_pause, out, found: Vec::new(), rethrown };
        finder.visit(body.root());
        Self { count: finder.found.len(), ..finder.out }
    }

    /// Nodes that were added later have no sites.
    pub(super) fn facts(&self, id: ExprId) -> Facts {
        self.facts.get(id).copied().unwrap_or_default()
    }
}

impl<P: Fn(Op) -> bool> Finder<'_, P> {
    fn visit(&mut self, id: ExprId) {
        let (body, op) = (self.body, self.body[id].op);
        let mut facts = Facts { replay: Replay::Exact, ..Facts::default() };
        for &operand in body.operands(id) {
            let before = self.found.len();
            deeper(|| self.visit(operand));
            if let Op::Try(label) = op
                && std::mem::take(&mut self.rethrown[label])
            {
                self.out.stranded.extend(self.found.drain(before..));
                self.out.facts[operand].has_site = false;
            }
            let inner = self.out.facts[operand];
            facts.has_site |= inner.has_site;
            facts.writes |= inner.writes;
            // Replaying would need the reference to be saved, where the result may be a number.
            facts.replay =
                facts.replay.min(if body[operand].ty.is_ref() { Replay::Unsafe } else { inner.replay });
        }
        match op {
            Op::LocalSet(local) | Op::LocalTee(local) => facts.writes |= Effects::local_bit(local),
            Op::Rethrow(label) => self.rethrown[label] = true,
            _ if is_call(op) => {
                facts.is_site = (self.may_pause)(op);
                facts.has_site |= facts.is_site;
                if facts.is_site { &mut self.found } else { &mut self.out.other_calls }.push(id);
            }
            _ => {}
        }
        facts.replay = self.replay(op, facts.replay);
        self.out.facts[id] = facts;
    }

    fn replay(&self, op: Op, operands: Replay) -> Replay {
        match op {
            Op::Num(op) if !op.may_trap() => operands,
            Op::LocalGet(_)
            | Op::RefNull(_)
            | Op::RefFunc(_)
            | Op::Select
            | Op::Lane(..)
            | Op::Shuffle(_) => operands,
            Op::GlobalGet(global) if self.module.globals[global].mutable => Replay::Harmless,
            Op::GlobalGet(_) => Replay::Exact,
            // Memory never shrinks, so an address that was in bounds still is.
            Op::Access(access, _) if access.kind() == AccessKind::Load && operands == Replay::Exact => {
                Replay::Harmless
            }
            _ if op.is_literal() => Replay::Exact,
            _ => Replay::Unsafe,
        }
    }
}
