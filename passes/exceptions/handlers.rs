//! Simplifies handlers of both kinds by what can reach them.
//!
//! ```wat
//! (try_table (catch $e $l) (throw $e (local.get $x)))    ;; becomes (br $l (local.get $x))
//! (try (do (i32.store ...)) (catch_all ...))             ;; becomes (i32.store ...)
//! (try $l (do (call $f)) (catch_all (rethrow $l)))       ;; becomes (call $f)
//! ```
//!
//! A clause also goes when nothing under it throws its tag, and a `delegate` when it skips nothing.

use wasm_hone_ir::{
    Body, Control, EffectScan, ExprId, Features, Handler, HandlerList, Id, IdVec, Item, LabelId, Module, Op,
    TagId, Type, deeper,
};

use super::layout::{Clause, caught_tag, lay_out};
use crate::analysis::shape::last_statement;
use crate::calls::replace_last;
use crate::editing::edit_bodies;
use crate::{Error, ModuleContext, Pass};

pub(crate) const UNTHROWN: Pass = Pass::module(
    "remove-unthrown-catches",
    "Removes the handlers of tags that nothing throws",
    remove_unthrown,
);

/// How many handlers a throw is followed through.
const MAX_FRAMES: usize = 16;

/// The tags that code may throw. Each shares its bit with a few others.
type Thrown = u64;

fn remove_unthrown(_: &ModuleContext<'_>, module: &mut Module) -> Result<bool, Error> {
    let mut is_thrown = IdVec::filled(false, module.tags.id_bound());
    module.tags.iter().for_each(|(id, tag)| is_thrown[id] = tag.import.is_some());
    for export in &module.exports {
        if let Item::Tag(tag) = export.item {
            is_thrown[tag] = true;
        }
    }
    let is_settled = |is_thrown: &IdVec<TagId, bool>| module.tags.ids().iter().all(|&tag| is_thrown[tag]);
    if !is_settled(&is_thrown) {
        for (_, body) in module.bodies() {
            body.for_each(|_, expr| {
                if let Op::Throw(tag) | Op::ResumeThrow(_, tag, _) = expr.op {
                    is_thrown[tag] = true;
                }
            });
        }
    }
    if is_settled(&is_thrown) {
        return Ok(false);
    }
    Ok(!edit_bodies(module, |module, _, body| simplify(module, Some(&is_thrown), body)).is_empty())
}

/// `is_thrown` tells, where it is known, which tags anything throws.
pub(super) fn simplify(module: &Module, is_thrown: Option<&IdVec<TagId, bool>>, body: &mut Body) -> bool {
    let mut has_handler = false;
    if module.features.contains(Features::TAGS) {
        body.for_each(|_, expr| {
            has_handler |= matches!(expr.op, Op::Try(_) | Op::TryTable(_) | Op::TryDelegate(_))
        });
    }
    if !has_handler {
        return false;
    }
    let mut simplifier = Simplifier {
        module,
        effects: EffectScan::new(module, false),
        is_thrown,
        uses: body.label_uses(),
        labels: IdVec::filled(Label::default(), body.label_bound()),
        frames: Vec::new(),
        changed: false,
        body,
    };
    simplifier.visit(simplifier.body.root());
    simplifier.changed
}

#[derive(Clone, Copy, Default)]
struct Label {
    /// How many frames are around the block.
    frames: usize,
    /// What delegates send to it.
    delegated: Thrown,
    /// Whether its value is thrown at once.
    is_rethrown: bool,
}

/// A `try` or `try_table` whose body the walk is in.
struct Frame {
    id: ExprId,
    /// The sequences that end with a throw that this `try` is sure to catch, each with its clause.
    caught: Vec<(ExprId, ExprId)>,
}

struct Simplifier<'a> {
    module: &'a Module,
    effects: EffectScan<'a>,
    is_thrown: Option<&'a IdVec<TagId, bool>>,
    body: &'a mut Body,
    uses: IdVec<LabelId, u32>,
    labels: IdVec<LabelId, Label>,
    frames: Vec<Frame>,
    changed: bool,
}

impl Simplifier<'_> {
    /// Simplifies the tree at `id`, and returns what it may throw, leaving out what a frame has noted.
    fn visit(&mut self, id: ExprId) -> Thrown {
        match self.body[id].op {
            Op::Try(label) => self.try_catch(id, label),
            Op::TryTable(list) => self.try_table(id, list),
            Op::TryDelegate(label) => self.delegate(id, label),
            Op::Block(label) => {
                self.labels[label].frames = self.frames.len();
                self.visit_operands(id) | self.final_throw(id) | self.labels[label].delegated
            }
            Op::Loop(_) => self.visit_operands(id) | self.final_throw(id),
            Op::Throw(_) => self.visit_operands(id),
            op => {
                if let (Op::ThrowRef, &[exception]) = (op, self.body.operands(id))
                    && let Op::Block(label) = self.body[exception].op
                {
                    self.labels[label].is_rethrown = true;
                }
                // A tail call leaves the frame, with its handlers, before its callee runs.
                let throws =
                    !op.is_tail_call() && self.effects.own(self.body, id).control.contains(Control::THROW);
                self.visit_operands(id) | if throws { Thrown::MAX } else { 0 }
            }
        }
    }

    fn visit_operands(&mut self, id: ExprId) -> Thrown {
        let positions = 0..self.body.operands(id).len();
        deeper(|| positions.fold(0, |thrown, position| thrown | self.visit(self.body.operand(id, position))))
    }

    fn visit_guarded(&mut self, id: ExprId) -> (Thrown, Frame) {
        self.frames.push(Frame { id, caught: Vec::new() });
        let thrown = self.visit(self.body.operand(id, 0));
        (thrown, self.frames.pop().expect("the frame was just pushed"))
    }

    /// Two imported tags may be one, so they share a bit.
    fn bit(&self, tag: TagId) -> Thrown {
        if self.module.tags[tag].import.is_some() { 1 } else { 2 << (tag.index() % 63) }
    }

    /// Whether a clause for `tag`, or for all, may catch any of `thrown`.
    fn may_catch(&self, tag: Option<TagId>, thrown: Thrown) -> bool {
        tag.map_or(thrown != 0, |tag| {
            thrown & self.bit(tag) != 0 && self.is_thrown.is_none_or(|all| all[tag])
        })
    }

    /// Follows the `throw` that ends `sequence`, if one does, to its handler.
    fn final_throw(&mut self, sequence: ExprId) -> Thrown {
        let Some(Op::Throw(tag)) = last_statement(self.body, sequence).map(|last| self.body[last].op) else {
            return 0;
        };
        let is_imported = |tag: TagId| self.module.tags[tag].import.is_some();
        let may_match = |other: Option<TagId>| {
            other.is_none_or(|other| other == tag || is_imported(other) && is_imported(tag))
        };
        let must_match = |other: Option<TagId>| other.is_none_or(|other| other == tag);
        for frame in self.frames.iter_mut().rev().take(MAX_FRAMES) {
            let body = &*self.body;
            match body[frame.id].op {
                Op::TryTable(list) => {
                    match body.handlers(list).iter().find(|handler| may_match(handler.tag())) {
                        None => {}
                        Some(&Handler::Catch { tag, with_ref: false, label }) if must_match(tag) => {
                            self.branch(sequence, label, tag);
                            return 0;
                        }
                        Some(_) => break,
                    }
                }
                Op::Try(_) => match body.operands(frame.id)[1..]
                    .iter()
                    .find(|&&catch| may_match(caught_tag(body, catch)))
                {
                    None => {}
                    Some(&catch) if must_match(caught_tag(body, catch)) => {
                        frame.caught.push((sequence, catch));
                        return 0;
                    }
                    Some(_) => break,
                },
                _ => break,
            }
        }
        self.bit(tag)
    }

    fn payload(&self, tag: Option<TagId>) -> Type {
        tag.map_or(Type::VOID, |tag| self.module.types.params(self.module.tags[tag].ty))
    }

    /// Turns the throw that ends `sequence` into a branch that carries the payload of `tag`, if any.
    fn branch(&mut self, sequence: ExprId, label: LabelId, tag: Option<TagId>) {
        let payload = self.payload(tag);
        let body = &mut *self.body;
        let Some(throw) = last_statement(body, sequence) else { return };
        if payload.is_tuple() {
            let members = body.operands(throw).to_vec();
            let tuple = body.add(Op::Tuple, payload, &members);
            body.set_operands(throw, &[tuple]);
        } else if tag.is_none() {
            let mut statements = super::drop_operands(body, throw);
            statements.push(throw);
            replace_last(body, sequence, &statements);
        }
        body[throw].op = Op::Br(label);
        self.changed = true;
    }

    fn try_table(&mut self, id: ExprId, list: HandlerList) -> Thrown {
        let (thrown, _) = self.visit_guarded(id);
        let mut kept: Vec<Handler> = Vec::new();
        for &handler in self.body.handlers(list) {
            let is_shadowed =
                kept.last().is_some_and(|last| last.tag().is_none() || last.tag() == handler.tag());
            kept.extend((!is_shadowed && self.may_catch(handler.tag(), thrown)).then_some(handler));
        }
        let only_rethrows = |handler: &mut Handler| {
            let target = handler.label().map(|label| self.labels[label]).unwrap_or_default();
            matches!(handler, Handler::Catch { with_ref: true, .. })
                && target.is_rethrown
                && target.frames == self.frames.len()
        };
        while kept.pop_if(only_rethrows).is_some() {}

        let escaping = if kept.last().is_some_and(|last| last.tag().is_none()) { 0 } else { thrown };
        if kept.is_empty() {
            self.unwrap(id);
        } else if kept.len() < self.body.handlers(list).len() {
            *self.body.handlers_mut(list) = kept;
            self.changed = true;
        }
        escaping
    }

    fn try_catch(&mut self, id: ExprId, label: LabelId) -> Thrown {
        self.remove_rethrowing_clauses(id, label);
        let (thrown, Frame { caught, .. }) = self.visit_guarded(id);
        let mut parts = self.body.operands(id).to_vec();
        let mut catches = parts.split_off(1);
        let is_needed = |catch: ExprId| self.may_catch(caught_tag(self.body, catch), thrown);
        let has_only_branches = self.uses[label] == 0 && !catches.iter().any(|&catch| is_needed(catch));
        catches.retain(|&catch| is_needed(catch) || caught.iter().any(|&(_, clause)| clause == catch));

        let catches_all = catches.last().is_some_and(|&last| caught_tag(self.body, last).is_none());
        let escaping =
            catches.iter().fold(if catches_all { 0 } else { thrown }, |all, &catch| all | self.visit(catch));
        let payload = |this: &Self, catch: ExprId| this.payload(caught_tag(this.body, catch));
        let may_carry = |ty: Type| !ty.is_tuple() || self.module.features.contains(Features::MULTI_VALUE);
        if catches.is_empty() {
            self.unwrap(id);
        } else if has_only_branches && catches.iter().all(|&catch| may_carry(payload(self, catch))) {
            let mut clauses = Vec::new();
            for &catch in &catches {
                let carried = payload(self, catch);
                let clause = Clause::new(self.body, catch, carried);
                for &(sequence, _) in caught.iter().filter(|&&(_, clause)| clause == catch) {
                    self.branch(sequence, clause.label, clause.tag);
                }
                clauses.push(clause);
            }
            let done = self.body.add_label();
            lay_out(self.body, id, done, parts[0], &clauses, &self.uses);
        } else if catches.len() + 1 < self.body.operands(id).len() {
            self.body.set_operands(id, &[parts, catches].concat());
            self.changed = true;
        }
        escaping
    }

    /// Removes the last clauses of a `try` while they do nothing but throw again.
    fn remove_rethrowing_clauses(&mut self, id: ExprId, label: LabelId) {
        let body = &mut *self.body;
        let only_rethrows = |&&catch: &&ExprId| {
            body.operands(catch).iter().all(|&part| match *body.operands(part) {
                [only] => body[part].op == Op::Drop || body[only].op == Op::Rethrow(label),
                _ => false,
            })
        };
        let parts = body.operands(id);
        let count = parts[1..].iter().rev().take_while(only_rethrows).count();
        if count > 0 {
            let kept = parts[..parts.len() - count].to_vec();
            body.set_operands(id, &kept);
            self.uses[label] -= count as u32;
            self.changed = true;
        }
    }

    fn delegate(&mut self, id: ExprId, label: LabelId) -> Thrown {
        if self.labels[label].frames == self.frames.len() {
            self.unwrap(id);
            return self.visit_operands(id);
        }
        let (thrown, _) = self.visit_guarded(id);
        self.labels[label].delegated |= thrown;
        if thrown == 0 {
            self.unwrap(id);
        }
        0
    }

    /// Leaves only the body of the `try` or `try_table` at `id`.
    fn unwrap(&mut self, id: ExprId) {
        self.body.set_block(id, &[self.body.operand(id, 0)]);
        self.changed = true;
    }
}
