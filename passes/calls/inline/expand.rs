//! Replaces calls in one body with copies of their callees.
//!
//! A tail call returns and then calls, which asks for two kinds of care. At a `return_call` under a
//! handler, the copy goes after the caller's code, where no handler is around it. At a plain call,
//! the copy's own tail calls become calls; those under one of its handlers go after the copy.

use wasm_hone_ir::{Body, ExprId, FuncId, Id, IdVec, LabelId, LocalId, Module, Op, Type, deeper};

use super::callee::{Bulk, Callee, guards};
use super::policy::{Choice, Policy, Reach, arguments};
use crate::analysis::shape::last_statement;
use crate::calls::site::{is_constant, leave, replace_last, stable_local};

pub(super) type Choices = IdVec<FuncId, Option<Choice>>;

/// What inlining did to a body.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Change {
    None,
    /// Calls became other calls, which leaves nothing to clean up.
    Renamed,
    Grown,
}

/// What is around a node.
#[derive(Clone, Copy, Default)]
struct Place {
    in_loop: bool,
    is_guarded: bool,
}

/// What stands in the copy for one of the callee's locals.
#[derive(Clone, Copy)]
enum Binding {
    Local(LocalId),
    /// This argument itself: a constant, a local that stays the same, or one that is read just once.
    Argument(ExprId),
}

/// Code that runs after a branch to the label has left all handlers.
type Moved = (LabelId, ExprId);

struct Expander<'a> {
    module: &'a Module,
    policy: &'a Policy,
    choices: &'a Choices,
    body: &'a mut Body,
    bulk: Bulk,
    moved: Vec<Moved>,
    change: Change,
}

/// Inlines the calls in the `body` of `func` that `choices` name. The callees' bodies are in `module`.
pub(super) fn expand(
    module: &Module,
    policy: &Policy,
    choices: &Choices,
    func: FuncId,
    body: &mut Body,
) -> Change {
    let (root, bulk) = (body.root(), Bulk::of(body));
    let mut expander =
        Expander { module, policy, choices, body, bulk, moved: Vec::new(), change: Change::None };
    expander.visit(root, Place::default());
    let Expander { moved, change, .. } = expander;
    if !moved.is_empty() {
        let root = append_moved(body, root, module.types.result(module.funcs[func].ty), Op::Return, &moved);
        body.set_root(root);
    }
    change
}

impl Expander<'_> {
    fn visit(&mut self, id: ExprId, place: Place) {
        let op = self.body[id].op;
        for position in 0..self.body.operands(id).len() {
            let operand = self.body.operand(id, position);
            let place = Place {
                in_loop: place.in_loop || matches!(op, Op::Loop(_)),
                is_guarded: place.is_guarded || guards(op, position),
            };
            if !self.body.operands(operand).is_empty() {
                deeper(|| self.visit(operand, place));
            }
            if let Some(func) = self.body[operand].op.callee()
                && let Some(choice) = &self.choices[func]
                && self.accepts(choice, operand, place)
            {
                deeper(|| self.inline(operand, self.body[id].ty, func, choice, place));
            }
        }
    }

    fn accepts(&self, choice: &Choice, call: ExprId, place: Place) -> bool {
        let is_wanted = match choice.reach {
            Reach::Everywhere | Reach::Moved => true,
            Reach::InLoops if place.in_loop => true,
            _ => self.policy.growth(choice, &arguments(self.module, self.body, call)) <= 0,
        };
        is_wanted && self.policy.fits(self.bulk + choice.callee.bulk)
    }

    fn inline(&mut self, call: ExprId, parent_type: Type, func: FuncId, choice: &Choice, place: Place) {
        let (module, callee) = (self.module, &choice.callee);
        let source = module.funcs[func].body.as_ref().expect("a function that is inlined has a body");
        let result = module.types.result(module.funcs[func].ty);
        let is_tail = self.body[call].op.is_tail_call();
        let must_move = is_tail && place.is_guarded && callee.may_throw;
        // The arguments have been visited, so they must not become part of code that will be.
        let is_visited = choice.reach == Reach::Moved;
        let forwards = callee.is_forwarding && !must_move && !is_visited;
        let place = Place { in_loop: place.in_loop && !is_tail, is_guarded: place.is_guarded && !must_move };
        self.bulk = self.bulk + callee.bulk;
        let is_renaming = forwards && !is_tail && is_wrapper(source);
        self.change =
            if is_renaming && self.change < Change::Grown { Change::Renamed } else { Change::Grown };

        let mut statements = Vec::new();
        let bindings = self.bind(call, source, callee, forwards, &mut statements);
        for &local in callee.zeroed.iter().filter(|_| place.in_loop) {
            if let Binding::Local(copy) = bindings[local]
                && let Some(zero) = self.body.default_value(&module.types, source.local_type(local))
            {
                statements.push(self.body.local_set(copy, zero));
            }
        }

        let done = self.body.add_label();
        let code = self.copy(source, callee, &bindings, result, (!is_tail).then_some(done));
        if must_move {
            self.moved.push((done, code));
            statements.push(self.body.br(done, None));
            self.body.set_block(call, &statements);
            self.body[call].ty = parent_type;
        } else if is_tail {
            statements.extend(leave(self.body, Op::Return, code));
            self.body.set(call, Op::Block(done), parent_type, &statements);
        } else {
            statements.push(code);
            self.body.set(call, Op::Block(done), result, &statements);
        }
        if is_visited {
            self.visit(code, place);
        }
    }

    /// Finds a place for each of the callee's locals, and adds the statements that fill them.
    fn bind(
        &mut self,
        call: ExprId,
        source: &Body,
        callee: &Callee,
        forwards: bool,
        statements: &mut Vec<ExprId>,
    ) -> IdVec<LocalId, Binding> {
        let bind = |local: LocalId| {
            let (body, position) = (&mut *self.body, local.index());
            let Some(param) = callee.params.get(position) else {
                return Binding::Local(body.add_local(source.local_type(local)));
            };
            let argument = body.operand(call, position);
            if forwards || !param.is_written && is_constant(self.module, body[argument].op) {
                return Binding::Argument(argument);
            }
            if !param.is_written && stable_local(body, call, position).is_some() {
                return Binding::Argument(argument);
            }
            let copy = body.add_local(source.local_type(local));
            statements.push(body.local_set(copy, argument));
            Binding::Local(copy)
        };
        source.local_ids().map(bind).collect()
    }

    /// Copies the callee's code. With `done`, it branches there instead of leaving the function.
    fn copy(
        &mut self,
        source: &Body,
        callee: &Callee,
        bindings: &IdVec<LocalId, Binding>,
        result: Type,
        done: Option<LabelId>,
    ) -> ExprId {
        let body = &mut *self.body;
        let mut copies = (body.id_bound()..).map(ExprId::new);
        let root = body.graft(source, source.root(), |local| match bindings[local] {
            Binding::Local(copy) => copy,
            Binding::Argument(_) => local,
        });
        let mut moved = Vec::new();
        // A graft adds its nodes in the order of this walk.
        source.for_each(|original, expr| {
            let id = copies.next().expect("ids do not run out");
            match (expr.op, done) {
                (Op::LocalGet(local), _) => {
                    if let Binding::Argument(argument) = bindings[local] {
                        body.replace(id, argument);
                    }
                }
                (Op::Return, Some(done)) => body[id].op = Op::Br(done),
                (_, Some(done)) => {
                    let Some(last) = last_statement(source, original) else { return };
                    if source[last].op.is_tail_call() {
                        let is_guarded = callee.guarded_tail_calls.binary_search(&last).is_ok();
                        moved.extend(demote_tail_call(self.module, body, id, done, is_guarded));
                    }
                }
                _ => {}
            }
        });
        match done {
            Some(done) => append_moved(body, root, result, Op::Br(done), &moved),
            None => root,
        }
    }
}

/// Whether the body is one call, on its parameters and constants.
fn is_wrapper(body: &Body) -> bool {
    let is_leaf = |&id: &ExprId| body.operands(id).is_empty();
    matches!(*body.operands(body.root()), [only] if body[only].op.callee().is_some() && body.operands(only).iter().all(is_leaf))
}

/// Turns the tail call that ends `sequence` into a call whose result goes to `done`.
fn demote_tail_call(
    module: &Module,
    body: &mut Body,
    sequence: ExprId,
    done: LabelId,
    is_guarded: bool,
) -> Option<Moved> {
    let call = last_statement(body, sequence)?;
    body[call].op = match body[call].op {
        Op::ReturnCall(func) => Op::Call(func),
        Op::ReturnCallIndirect(ty, table) => Op::CallIndirect(ty, table),
        Op::ReturnCallRef(ty) => Op::CallRef(ty),
        _ => return None,
    };
    body[call].ty = module.inferred_type(body, call)?;
    if !is_guarded {
        let statements = leave(body, Op::Br(done), call);
        replace_last(body, sequence, &statements);
        return None;
    }
    let mut statements = Vec::new();
    for position in 0..body.operands(call).len() {
        let operand = body.operand(call, position);
        if !is_constant(module, body[operand].op) {
            let local = body.add_local(body[operand].ty);
            statements.push(body.local_set(local, operand));
            body.operands_mut(call)[position] = body.local_get(local);
        }
    }
    let label = body.add_label();
    statements.push(body.br(label, None));
    replace_last(body, sequence, &statements);
    Some((label, call))
}

/// Gives `block { block $label { EXIT (code) } moved }`, once for each piece of moved code.
fn append_moved(body: &mut Body, code: ExprId, ty: Type, exit: Op, moved: &[Moved]) -> ExprId {
    moved.iter().fold(code, |code, &(label, after)| {
        let statements = leave(body, exit, code);
        let before = body.add(Op::Block(label), Type::VOID, &statements);
        body.block(ty, &[before, after])
    })
}
