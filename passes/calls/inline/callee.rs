//! What inlining needs to know of a function that it may copy.

use wasm_hone_ir::{Body, Control, ExprId, Id, LocalId, Module, Op, deeper};

use crate::calls::entry_reads::entry_reads;

/// How much of a function's room some code takes.
#[derive(Clone, Copy, Default)]
pub(super) struct Bulk {
    /// Nodes, and the targets of `br_table`s.
    pub(super) nodes: usize,
    pub(super) locals: usize,
}

impl Bulk {
    pub(super) fn of(body: &Body) -> Self {
        let mut bulk = Self { nodes: 0, locals: body.locals().len() };
        body.for_each(|id, expr| {
            bulk.nodes += if let Op::BrTable(list) = expr.op { body.targets(list).len() } else { 1 };
            // Moving a tail call takes a local for each operand.
            bulk.locals += if expr.op.is_tail_call() { body.operands(id).len() } else { 0 };
        });
        bulk
    }
}

impl std::ops::Add for Bulk {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self { nodes: self.nodes + other.nodes, locals: self.locals + other.locals }
    }
}

#[derive(Clone, Copy, Default)]
pub(super) struct Param {
    pub(super) reads: u32,
    pub(super) is_written: bool,
}

#[derive(Default)]
pub(super) struct Callee {
    pub(super) bulk: Bulk,
    pub(super) params: Vec<Param>,
    /// The locals that rely on starting as zero.
    pub(super) zeroed: Vec<LocalId>,
    /// It reads each parameter once, in order, before it does anything else, so the arguments can
    /// stand in place of the reads.
    pub(super) is_forwarding: bool,
    pub(super) has_loop: bool,
    pub(super) has_call: bool,
    /// Whether it may throw before it leaves its frame.
    pub(super) may_throw: bool,
    /// The tail calls that stand under one of its handlers and may throw, in rising order.
    pub(super) guarded_tail_calls: Vec<ExprId>,
}

impl Callee {
    pub(super) fn new(module: &Module, body: &Body) -> Self {
        let params = vec![Param::default(); body.params().len()];
        let mut callee = Self { bulk: Bulk::of(body), params, ..Self::default() };
        callee.visit(module, body, body.root(), false);
        callee.guarded_tail_calls.sort_unstable();
        callee.is_forwarding = callee.params.iter().all(|param| param.reads == 1 && !param.is_written)
            && reads_params_first(body);
        if body.locals().len() > body.params().len() {
            let reads = entry_reads(body);
            callee.zeroed = body.local_ids().filter(|&local| !body.is_param(local) && reads[local]).collect();
        }
        callee
    }

    fn visit(&mut self, module: &Module, body: &Body, id: ExprId, is_guarded: bool) {
        let op = body[id].op;
        match op {
            Op::LocalGet(local) if body.is_param(local) => self.params[local.index()].reads += 1,
            Op::LocalSet(local) | Op::LocalTee(local) if body.is_param(local) => {
                self.params[local.index()].is_written = true;
            }
            Op::Loop(_) => self.has_loop = true,
            Op::Call(_) | Op::CallIndirect(..) | Op::CallRef(_) => self.has_call = true,
            _ => self.has_call |= op.is_tail_call(),
        }
        if !op.is_tail_call() {
            self.may_throw = self.may_throw || may_throw(module, body, id);
        } else if is_guarded && may_throw(module, body, id) {
            self.guarded_tail_calls.push(id);
        }
        for (position, &operand) in body.operands(id).iter().enumerate() {
            deeper(|| self.visit(module, body, operand, is_guarded || guards(op, position)));
        }
    }
}

/// Whether `op` may catch what its operand at `position` throws. A `delegate` only skips handlers.
pub(super) fn guards(op: Op, position: usize) -> bool {
    position == 0 && matches!(op, Op::Try(_) | Op::TryTable(_))
}

fn may_throw(module: &Module, body: &Body, id: ExprId) -> bool {
    wasm_hone_ir::EffectScan::new(module, false).own(body, id).control.contains(Control::THROW)
}

/// Whether the parameters are read in order, always, and with only pure arithmetic before them.
fn reads_params_first(body: &Body) -> bool {
    let (mut params, mut holds) = (body.params().peekable(), true);
    body.for_each(|id, expr| {
        holds &= match expr.op {
            op if op.is_structured() => id == body.root(),
            _ if params.peek().is_none() => true,
            Op::LocalGet(local) => params.next() == Some(local),
            Op::Num(op) => !op.may_trap(),
            op => op.is_literal() || matches!(op, Op::RefNull(_) | Op::RefFunc(_)),
        };
    });
    holds
}
