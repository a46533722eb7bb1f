//! Rewrites code by what the flow analysis has found.
//!
//! ```wat
//! (struct.get $shape $sides (local.get $x))  =>  (i32.const 4)      ;; all shapes here are squares
//! (call_ref $t (struct.get $vtable $area ..)) =>  (call $square_area)
//! ```
//!
//! Code that no value reaches becomes a trap, and a field that nothing reads in objects of one type
//! gets its default there, which frees the entries of vtables that are never called.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use wasm_hone_ir::{Body, EffectScan, ExprId, FuncId, IdVec, Module, Op, Type, TypeId};

use super::program::{Goal, Program};
use super::value::Value;
use super::walk::NodeValues;
use crate::editing::{edit_bodies, edit_constants};
use crate::gc::code::edit::{coerce, field_read, is_default, is_leaf, set_after_operands, set_sequence};
use crate::gc::code::peephole::call_directly;
use crate::gc::types::world::World;
use crate::{Error, ModuleContext, Pass};

pub(crate) const GUFA: Pass =
    Pass::module("gufa", "Propagates constants and types through the whole program", |cx, module| {
        Ok(!run(cx, module, Scope::Everything).is_empty())
    });

pub(crate) const GUFA_OPTIMIZING: Pass = Pass::module(
    "gufa-optimizing",
    "Runs --gufa, and optimizes the functions that it changed",
    |cx, module| {
        let changed = run(cx, module, Scope::Everything);
        Ok(cx.optimize_funcs(module, &changed.funcs)? || !changed.is_empty())
    },
);

pub(crate) const CONSTANT_FIELDS: Pass =
    Pass::module("cfp", "Replaces reads of fields that hold one constant", constant_fields)
        .also_named(&["gsi"]);

fn constant_fields(cx: &ModuleContext<'_>, module: &mut Module) -> Result<bool, Error> {
    Ok(!run(cx, module, Scope::FieldReads).is_empty())
}

#[derive(Clone, Copy, PartialEq)]
enum Scope {
    FieldReads,
    Everything,
}

struct Changed {
    funcs: Vec<FuncId>,
    constants: bool,
}

impl Changed {
    fn is_empty(&self) -> bool {
        self.funcs.is_empty() && !self.constants
    }
}

/// For each type, whether each field is read in objects of exactly that type.
type ReadFields = IdVec<TypeId, Vec<bool>>;

fn run(cx: &ModuleContext<'_>, module: &mut Module, scope: Scope) -> Changed {
    let world = World::of(module, cx.settings());
    let program = Program::analyze(module, &world, Goal::Values);
    let read_in =
        |ty: TypeId| (0..module.types.fields(ty).len() as u32).map(|at| program.is_read(ty, at)).collect();
    let is_read: ReadFields = module.types.ids().map(read_in).collect();
    let (frames, is_reached) = (program.frames, program.is_reached);
    let traps_never_happen = cx.settings().traps_never_happen;
    let funcs =
        edit_bodies(module, |module, func, body| match frames[func].as_ref().filter(|_| is_reached[func]) {
            Some(frame) => {
                let effects = EffectScan::new(module, traps_never_happen);
                Rewriter { module, body, values: &frame.nodes, effects, scope }.run(&is_read)
            }
            None => scope == Scope::Everything && empty(body),
        });
    let constants = AtomicBool::new(false);
    if scope == Scope::Everything {
        edit_constants(module, |module, body| {
            for id in body.post_order(body.root()) {
                if clear_unread(module, body, id, &is_read, |_| true) {
                    constants.store(true, Relaxed);
                }
            }
        });
    }
    Changed { funcs, constants: constants.into_inner() }
}

/// Leaves only a trap in a function that is never called.
fn empty(body: &mut Body) -> bool {
    let root = body.root();
    let changes = !matches!(*body.operands(root), [only] if body[only].op == Op::Unreachable);
    if changes {
        let trap = body.unreachable();
        body.set_operands(root, &[trap]);
    }
    changes
}

/// Gives the unread fields of the allocation `id` their defaults, where `can_go` allows.
fn clear_unread(
    module: &Module,
    body: &mut Body,
    id: ExprId,
    is_read: &ReadFields,
    can_go: impl Fn(Op) -> bool,
) -> bool {
    let Op::StructNew(ty) = body[id].op else { return false };
    let mut changed = false;
    for (position, field) in module.types.fields(ty).iter().enumerate() {
        let operand = body.operand(id, position);
        if !is_read[ty][position]
            && can_go(body[operand].op)
            && !is_default(body, operand)
            && let Some(default) = body.default_value(&module.types, field.ty())
        {
            body.replace(operand, default);
            changed = true;
        }
    }
    changed
}

struct Rewriter<'a> {
    module: &'a Module,
    body: &'a mut Body,
    values: &'a NodeValues,
    effects: EffectScan<'a>,
    scope: Scope,
}

impl Rewriter<'_> {
    fn run(mut self, is_read: &ReadFields) -> bool {
        let root = self.body.root();
        let mut parents = IdVec::filled(root, self.body.id_bound());
        self.body.for_each(|id, _| self.body.operands(id).iter().for_each(|&operand| parents[operand] = id));
        let mut changed = false;
        for id in self.body.post_order(root) {
            let Some(value) = self.values[id] else { continue };
            if self.scope == Scope::FieldReads {
                changed |= field_read(self.body[id].op).is_some() && self.fold(id, value, parents[id]);
                continue;
            }
            changed |= clear_unread(self.module, self.body, id, is_read, is_leaf)
                | self.devirtualize(id)
                | self.prune_branch(id);
            changed |= if value.is_nothing() {
                self.end_at(id, parents[id])
            } else {
                self.fold(id, value, parents[id])
            };
        }
        changed
    }

    fn devirtualize(&mut self, id: ExprId) -> bool {
        let (Op::CallRef(_) | Op::ReturnCallRef(_), &[.., target]) =
            (self.body[id].op, self.body.operands(id))
        else {
            return false;
        };
        let Some(Value { constant: Some(Op::RefFunc(func)), ty, .. }) = self.values[target] else {
            return false;
        };
        if ty.is_nullable() {
            let inner = self.body.detach(target);
            self.body.set(target, Op::RefAsNonNull, self.body[inner].ty.with_nullable(false), &[inner]);
        }
        call_directly(self.module, &mut self.effects, self.body, id, func);
        true
    }

    /// Removes a branch on a reference that is never taken.
    fn prune_branch(&mut self, id: ExprId) -> bool {
        let (types, op) = (&self.module.types, self.body[id].op);
        let &[operand] = self.body.operands(id) else { return false };
        let Some(value) = self.values.get(operand).copied().flatten() else { return false };
        let is_never_taken = match op {
            Op::BrOnNull(_) => !value.ty.is_nullable(),
            Op::BrOnCast(_, target) => value.split(types, target).0.is_nothing(),
            Op::BrOnCastFail(_, target) => value.split(types, target).1.is_nothing(),
            _ => false,
        };
        if is_never_taken {
            let passed = coerce(types, self.body, operand, self.body[id].ty);
            self.body.replace(id, passed);
        }
        is_never_taken
    }

    /// Marks the code after `id`, which never completes, as dead.
    fn end_at(&mut self, id: ExprId, parent: ExprId) -> bool {
        let body = &mut *self.body;
        let (op, siblings) = (body[id].op, body.operands(parent));
        let is_call = matches!(op, Op::Call(_) | Op::CallRef(_) | Op::CallIndirect(..));
        let is_marked = match siblings {
            _ if body[id].ty == Type::NEVER || op.is_structured() || op == Op::Incoming => true,
            [.., last] if is_call && body[parent].op.is_sequence() && *last == id => true,
            [.., before, last] if *before == id && body[*last].op == Op::Unreachable => true,
            _ => body[parent].op == Op::Drop,
        };
        if !is_marked {
            let inner = body.detach(id);
            let statement = if body[inner].ty.has_value() { body.drop(inner) } else { inner };
            let trap = body.unreachable();
            set_sequence(body, id, &[statement], trap);
        }
        !is_marked
    }

    /// Replaces `id` by the one value that it has, where that tends to pay.
    fn fold(&mut self, id: ExprId, value: Value, parent: ExprId) -> bool {
        let (module, body) = (self.module, &mut *self.body);
        let (constant, ty) = match value.constant {
            _ if value.is_null() => (Op::RefNull(value.ty), value.ty),
            _ if value.ty.is_nullable() => return false,
            Some(op @ Op::GlobalGet(global)) => (op, module.globals[global].ty),
            Some(op) => (op, value.ty),
            None => return false,
        };
        let op = body[id].op;
        if op == constant || body[parent].op == Op::Drop || !module.types.is_subtype(ty, body[id].ty) {
            return false;
        }
        let is_short = matches!(constant, Op::I32Const(-64..64) | Op::RefNull(_));
        let keeps_node = match op {
            Op::LocalGet(local) if is_short || body.is_param(local) => false,
            Op::GlobalGet(global) if module.globals[global].mutable => false,
            Op::RefTest(_) | Op::RefIsNull | Op::RefEq => false,
            Op::Call(_) | Op::RefCast(_) | Op::RefAsNonNull => true,
            Op::CallRef(_) | Op::CallIndirect(..) if !ty.is_ref() || value.is_null() => true,
            _ if field_read(op).is_some() => true,
            _ => return false,
        };
        let constant = body.add(constant, ty, &[]);
        if keeps_node {
            let inner = body.detach(id);
            let statement = body.drop(inner);
            set_sequence(body, id, &[statement], constant);
        } else {
            set_after_operands(body, id, constant);
        }
        true
    }
}
