//! Translates legacy `try`, `catch`, `rethrow` and `delegate` to `try_table` and `throw_ref`.
//!
//! ```wat
//! (try $l (do (call $work)) (catch_all (call $clean) (rethrow $l)))   ;; before
//!
//! (block $done                                                        ;; after
//!   (local.set $exception
//!     (block $caught (result exnref) (try_table (catch_all_ref $caught) (call $work)) (br $done)))
//!   (call $clean)
//!   (throw_ref (local.get $exception)))
//! ```
//!
//! Only a clause that is rethrown takes a reference. The delegates to one label share a block that
//! throws again, and need none where that label's own `try` catches everything.

use rayon::prelude::*;
use wasm_hone_ir::{
    Body, ExprId, Features, Handler, IdVec, LabelId, LocalId, Module, Op, TagId, Type, deeper,
};

use super::layout::{Clause, caught_tag, lay_out};
use crate::analysis::shape::last_statement;
use crate::calls::leave;
use crate::{Error, ModuleContext, Pass};

pub(crate) const PASS: Pass =
    Pass::module("translate-to-exnref", "Translates legacy exceptions to try_table and throw_ref", run)
        .also_named(&["translate-to-new-eh"]);

/// Past this many locals, handlers share theirs even where the stack could hold the exception.
const MANY_LOCALS: usize = 10_000;

/// What a branch for each tag carries: its payload, and that with the exception after it.
type Payloads = IdVec<TagId, [Type; 2]>;

fn run(_: &ModuleContext<'_>, module: &mut Module) -> Result<bool, Error> {
    let mut payloads = IdVec::filled([Type::VOID; 2], module.tags.id_bound());
    for (id, tag) in module.tags.iter() {
        let with_ref = [&module.types.func(tag.ty).params[..], &[Type::EXNREF]].concat();
        payloads[id] = [module.types.params(tag.ty), module.types.tuple(&with_ref)];
    }
    let needed =
        module.par_bodies_mut().filter_map(|(_, body)| translate(body, &payloads)).reduce_with(|a, b| a | b);
    if module.features.contains(Features::LEGACY_EXCEPTIONS) {
        let features = module.features - Features::LEGACY_EXCEPTIONS;
        module.features = features | (Features::EXNREF | needed.unwrap_or_default()).with_implied();
    }
    Ok(needed.is_some())
}

/// Returns the features that the new code needs, unless there was nothing to translate.
fn translate(body: &mut Body, payloads: &Payloads) -> Option<Features> {
    let mut is_legacy = false;
    body.for_each(|_, expr| is_legacy |= matches!(expr.op, Op::Try(_) | Op::TryDelegate(_)));
    if !is_legacy {
        return None;
    }
    let mut translator = Translator {
        payloads,
        uses: body.label_uses(),
        labels: IdVec::filled(Label::default(), body.label_bound()),
        shared_locals: Vec::new(),
        held: 0,
        handlers: 0,
        features: Features::EXNREF,
        body,
    };
    translator.visit(translator.body.root());
    Some(translator.features)
}

#[derive(Clone, Default)]
struct Label {
    /// For a block: how many handlers are around it.
    handlers: u32,
    /// For a block: the clauses that do what a delegate to it does, once they are known.
    delegation: Vec<Handler>,
    /// For a block: the label of the block inside it whose exception is thrown again.
    landing: Option<LabelId>,
    /// For a `try`: the rethrows in the handler that the walk is in.
    rethrows: Vec<ExprId>,
}

struct Translator<'a> {
    body: &'a mut Body,
    payloads: &'a Payloads,
    uses: IdVec<LabelId, u32>,
    labels: IdVec<LabelId, Label>,
    /// Locals for exceptions. A handler takes the first that no handler inside it has.
    shared_locals: Vec<LocalId>,
    /// How many of those the code visited so far, within the current handler, uses.
    held: usize,
    handlers: u32,
    features: Features,
}

impl Translator<'_> {
    fn visit(&mut self, id: ExprId) {
        match self.body[id].op {
            Op::Try(label) => self.try_catch(id, label),
            Op::TryDelegate(label) => self.delegate(id, label),
            Op::TryTable(_) => self.visit_guarded(self.body.operand(id, 0)),
            Op::Rethrow(label) => self.labels[label].rethrows.push(id),
            Op::Block(label) => {
                self.labels[label].handlers = self.handlers;
                self.visit_operands(id);
                if let Some(landing) = self.labels[label].landing {
                    self.add_landing(id, label, landing);
                }
            }
            _ => self.visit_operands(id),
        }
    }

    fn visit_operands(&mut self, id: ExprId) {
        for position in 0..self.body.operands(id).len() {
            deeper(|| self.visit(self.body.operand(id, position)));
        }
    }

    fn visit_guarded(&mut self, block: ExprId) {
        self.handlers += 1;
        self.visit(block);
        self.handlers -= 1;
    }

    fn try_catch(&mut self, id: ExprId, label: LabelId) {
        let parts = self.body.operands(id).to_vec();
        let block = parts[0];
        if parts.len() == 1 {
            self.visit(block);
            return self.body.set_block(id, &[block]);
        }
        let done = self.body.add_label();
        let (mut clauses, mut handlers) = (Vec::new(), Vec::new());
        for &catch in &parts[1..] {
            let (clause, with_ref) = self.clause(catch, label);
            let shortcut = self.shortcut(&clause, done);
            handlers.push(Handler::Catch {
                tag: clause.tag,
                with_ref,
                label: shortcut.unwrap_or(clause.label),
            });
            clauses.extend(shortcut.is_none().then_some(clause));
        }
        if let (Op::Block(inside), [_, catch]) = (self.body[block].op, &parts[..])
            && caught_tag(self.body, *catch).is_none()
        {
            self.labels[inside].delegation = handlers.clone();
        }
        self.visit_guarded(block);
        let handlers = self.body.add_handlers(handlers);
        let code = self.body.detach(id);
        self.body.set(code, Op::TryTable(handlers), self.body[id].ty, &[block]);
        lay_out(self.body, id, done, code, &clauses, &self.uses);
    }

    /// Translates the inside of a handler, and returns its clause and whether it is rethrown.
    fn clause(&mut self, catch: ExprId, label: LabelId) -> (Clause, bool) {
        let carried =
            caught_tag(self.body, catch).map_or([Type::VOID, Type::EXNREF], |tag| self.payloads[tag]);
        let mut clause = Clause::new(self.body, catch, carried[0]);
        let held_outside = std::mem::take(&mut self.held);
        self.visit(clause.handler);
        let rethrows = std::mem::take(&mut self.labels[label].rethrows);
        if !rethrows.is_empty() {
            let is_last = last_statement(self.body, clause.handler).as_slice() == rethrows;
            let local = self.exception_local(is_last && clause.binders.is_empty());
            for &rethrow in &rethrows {
                let exception = self.body.local_get(local);
                self.body.set(rethrow, Op::ThrowRef, Type::NEVER, &[exception]);
            }
            clause.binders.insert(0, self.body.binders(&[local])[0]);
            clause.carried = carried[1];
        }
        self.held = self.held.max(held_outside);
        self.features |= clause.carried.features();
        (clause, !rethrows.is_empty())
    }

    /// A local that is written and read once never reaches the file: the value stays on the stack.
    fn exception_local(&mut self, can_stay_on_stack: bool) -> LocalId {
        if can_stay_on_stack && self.body.locals().len() < MANY_LOCALS {
            return self.body.add_local(Type::EXNREF);
        }
        if self.held == self.shared_locals.len() {
            self.shared_locals.push(self.body.add_local(Type::EXNREF));
        }
        self.held += 1;
        self.shared_locals[self.held - 1]
    }

    /// Where a clause can go without a block of its own.
    fn shortcut(&self, clause: &Clause, done: LabelId) -> Option<LabelId> {
        let body = &*self.body;
        match *body.operands(clause.handler) {
            _ if clause.carried.has_value() => None,
            [] => Some(done),
            [only] if body.operands(only).is_empty() => match body[only].op {
                Op::Br(label) if body[clause.handler].op != Op::Block(label) => Some(label),
                _ => None,
            },
            _ => None,
        }
    }

    fn delegate(&mut self, id: ExprId, label: LabelId) {
        let block = self.body.operand(id, 0);
        if self.labels[label].handlers == self.handlers {
            self.visit(block);
            return self.body.set_block(id, &[block]);
        }
        self.visit_guarded(block);
        let target = &mut self.labels[label];
        if target.delegation.is_empty() {
            let landing = *target.landing.insert(self.body.add_label());
            target.delegation = vec![Handler::Catch { tag: None, with_ref: true, label: landing }];
        }
        self.body[id].op = Op::TryTable(self.body.add_handlers(target.delegation.clone()));
    }

    /// Makes the block `id` throw whatever is sent to `landing`.
    fn add_landing(&mut self, id: ExprId, label: LabelId, landing: LabelId) {
        let body = &mut *self.body;
        let mut statements = body.operands(id).to_vec();
        if last_statement(body, id).is_none_or(|last| body[last].ty != Type::NEVER) {
            let code = body.block(body[id].ty, &statements);
            statements = leave(body, Op::Br(label), code).to_vec();
        }
        let exception = body.add(Op::Block(landing), Type::EXNREF, &statements);
        let throw = body.add(Op::ThrowRef, Type::NEVER, &[exception]);
        body.set_operands(id, &[throw]);
    }
}
