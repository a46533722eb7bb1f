//! Gives locals and blocks the most general types that their uses accept, once nothing more is to be
//! learned from exact ones. Locals of one type share a declaration and can be coalesced, and a cast
//! that no use needs can go if traps never happen.
//!
//! ```wat
//! (local $x (ref $circle)) (local $y (ref $square))  =>  (local $x (ref null $shape)) (local $y (ref null $shape))
//! ```

use wasm_hone_ir::{
    Body, ExprId, Features, HeapType, IdVec, LabelId, LocalId, Module, Op, Type, TypeId, Types,
};

use super::assigned::unset_for_validator;
use super::edit::{access_mut, exactness, most_general, top_type};
use super::refine::tails;
use crate::Pass;

pub(crate) const PASS: Pass = Pass::function(
    "type-generalizing",
    "Gives locals and blocks the most general types that their uses accept",
    |cx, body| {
        let result = cx.module().types.result(cx.module().funcs[cx.func()].ty);
        cx.module().features.contains(Features::GC)
            && widen(cx.module(), body, result, cx.settings().traps_never_happen)
    },
);

/// Types that have not settled after this many sweeps are left as they were.
const MAX_SWEEPS: usize = 24;

/// The types that the uses of each value need. They start at the top and shrink.
pub(crate) struct Needs<'a> {
    module: &'a Module,
    body: &'a Body,
    result: Type,
    traps_never_happen: bool,
    /// Parents before their operands.
    order: Vec<ExprId>,
    pub(crate) nodes: IdVec<ExprId, Type>,
    pub(crate) locals: IdVec<LocalId, Type>,
    labels: IdVec<LabelId, Type>,
    /// Locals that must be nullable, so that each read that needs more is checked for null.
    is_relaxed: IdVec<LocalId, bool>,
    is_stale: bool,
}

fn widen(module: &Module, body: &mut Body, result: Type, traps_never_happen: bool) -> bool {
    let mut needs = Needs::new(module, body, result, traps_never_happen);
    needs.is_relaxed = unset_for_validator(body);
    body.params().for_each(|param| needs.locals[param] = body.local_type(param));
    if !needs.settle() {
        return false;
    }
    needs.share_local_types();
    if !needs.settle() {
        return false;
    }
    let Needs { order, nodes, locals, labels, .. } = needs;
    let mut changed = false;
    for (local, &ty) in locals.iter() {
        changed |= body.local_type(local) != ty;
        body.set_local_type(local, ty);
    }
    let is_needless: Vec<bool> =
        order.iter().map(|&id| is_needless_cast(&module.types, body, id, nodes[id])).collect();
    for (&id, is_needless) in order.iter().zip(is_needless).rev() {
        let (mut op, old) = (body[id].op, body[id].ty);
        if is_needless && traps_never_happen {
            body.replace(id, body.operand(id, 0));
            changed = true;
            continue;
        }
        if let Some(ty) = accessed_type(&module.types, op, nodes[id]) {
            access_mut(&mut op).into_iter().for_each(|(named, _)| *named = ty);
            body[id].op = op;
        }
        body[id].ty = match op {
            _ if !old.is_ref() => continue,
            Op::Block(label) | Op::BrIf(label) => labels[label],
            Op::Incoming => old,
            _ if op.is_structured() || op == Op::Select => nodes[id],
            _ => module.inferred_type(body, id).unwrap_or(old),
        };
        changed |= body[id].ty != old;
        if op.local().is_some() && body[id].ty.is_nullable() && nodes[id].is_non_null() {
            let read = body.detach(id);
            body.set(id, Op::RefAsNonNull, body[read].ty.with_nullable(false), &[read]);
        }
    }
    changed
}

/// Whether `id` is a cast whose operand already is a `need`.
fn is_needless_cast(types: &Types, body: &Body, id: ExprId, need: Type) -> bool {
    matches!(body[id].op, Op::RefCast(_) | Op::RefAsNonNull)
        && types.is_subtype(body[body.operand(id, 0)].ty, need)
}

/// The most general type that `op` can name, if it reads a `need` from a field or writes one.
fn accessed_type(types: &Types, mut op: Op, need: Type) -> Option<TypeId> {
    let (&mut ty, position) = access_mut(&mut op)?;
    Some(most_general(types, ty, position, |field| !need.is_ref() || types.is_subtype(field, need)))
}

impl<'a> Needs<'a> {
    pub(crate) fn new(module: &'a Module, body: &'a Body, result: Type, traps_never_happen: bool) -> Self {
        let types = &module.types;
        let mut order = Vec::new();
        let mut labels = IdVec::filled(Type::VOID, body.label_bound());
        body.for_each(|id, expr| {
            if expr.ty.is_ref() || body.operands(id).iter().any(|&operand| body[operand].ty.is_ref()) {
                order.push(id);
            }
            if let Op::Block(label) = expr.op {
                labels[label] = if module.features.contains(Features::STACK_SWITCHING) {
                    expr.ty
                } else {
                    top_type(types, expr.ty)
                };
            }
        });
        order.reverse();
        let mut nodes = IdVec::filled(Type::VOID, body.id_bound());
        nodes[body.root()] = result;
        let locals = body.locals().iter().map(|&ty| top_type(types, ty)).collect();
        let is_relaxed = IdVec::filled(false, body.locals().len());
        Self {
            module,
            body,
            result,
            traps_never_happen,
            order,
            nodes,
            locals,
            labels,
            is_relaxed,
            is_stale: false,
        }
    }

    /// Returns whether the needs have settled.
    pub(crate) fn settle(&mut self) -> bool {
        (0..MAX_SWEEPS).any(|_| {
            self.is_stale = false;
            (0..self.order.len()).for_each(|index| self.visit(self.order[index]));
            !self.is_stale
        })
    }

    /// Narrows each local, where it can be, to a type that another one needs anyway.
    fn share_local_types(&mut self) {
        let (types, body) = (&self.module.types, self.body);
        let mut is_used = IdVec::filled(false, body.locals().len());
        self.order.iter().filter_map(|&id| body[id].op.local()).for_each(|local| is_used[local] = true);
        let mut locals: Vec<LocalId> =
            body.local_ids().filter(|&local| is_used[local] && body.local_type(local).is_ref()).collect();
        locals.sort_by_cached_key(|&local| {
            (!body.is_param(local), std::cmp::Reverse(exactness(types, self.locals[local])))
        });
        let mut chosen: Vec<Type> = Vec::new();
        for local in locals {
            let have = body.local_type(local);
            let have = have.with_nullable(have.is_nullable() || self.is_relaxed[local]);
            let fits =
                |ty: &&Type| types.is_subtype(have, **ty) && types.is_subtype(**ty, self.locals[local]);
            match chosen.iter().rev().take(32).find(fits) {
                Some(&ty) => self.locals[local] = ty,
                None => chosen.push(self.locals[local]),
            }
        }
    }

    fn tighten(types: &Types, place: &mut Type, need: Type) -> bool {
        let narrower = types.meet(*place, need);
        std::mem::replace(place, narrower) != narrower
    }

    fn visit(&mut self, id: ExprId) {
        let (module, body) = (self.module, self.body);
        let (types, op, operands, need) = (&module.types, body[id].op, body.operands(id), self.nodes[id]);
        let top = |operand: ExprId| top_type(types, body[operand].ty);
        let first = match op {
            Op::LocalGet(local) | Op::LocalTee(local) | Op::LocalSet(local) => {
                let need = need.with_nullable(need.is_nullable() || self.is_relaxed[local]);
                self.is_stale |= need.is_ref() && Self::tighten(types, &mut self.locals[local], need);
                self.locals[local]
            }
            _ if op.is_structured() => {
                let mut need = need;
                if let Op::Block(label) = op {
                    Self::tighten(types, &mut self.labels[label], need);
                    need = self.labels[label];
                }
                return tails(body, id).iter().for_each(|&tail| self.nodes[tail] = need);
            }
            Op::Br(label) => self.labels[label],
            Op::BrIf(label) => {
                self.is_stale |= Self::tighten(types, &mut self.labels[label], need);
                self.labels[label]
            }
            Op::BrTable(list) => body
                .targets(list)
                .iter()
                .fold(top(operands[0]), |need, &label| types.meet(need, self.labels[label])),
            Op::Return => self.result,
            Op::Drop => top(operands[0]),
            Op::Select => return operands[..2].iter().for_each(|&arm| self.nodes[arm] = need),
            Op::Tuple => {
                return operands
                    .iter()
                    .zip(types.values(&body[id].ty))
                    .for_each(|(&value, &ty)| self.nodes[value] = ty);
            }
            Op::RefCast(_) | Op::RefAsNonNull
                if self.traps_never_happen && is_needless_cast(types, body, id, need) =>
            {
                need
            }
            Op::RefAsNonNull | Op::BrOnNull(_) => need.with_nullable(true),
            Op::BrOnNonNull(label) => self.labels[label].with_nullable(true),
            Op::BrOnCast(label, target) | Op::BrOnCastFail(label, target) => {
                let failure = if matches!(op, Op::BrOnCast(..)) { need } else { self.labels[label] };
                failure.with_nullable(failure.is_nullable() || target.is_nullable())
            }
            Op::AnyConvertExtern | Op::ExternConvertAny => top(operands[0]).with_nullable(need.is_nullable()),
            _ if op.feature() == Features::STRINGS => {
                return operands.iter().for_each(|&operand| self.nodes[operand] = body[operand].ty);
            }
            _ => {
                let last = operands.last().map_or(Type::VOID, |&last| body[last].ty);
                let params =
                    module.op_signature(body, op, last).into_iter().flat_map(|signature| signature.params);
                operands.iter().zip(params).for_each(|(&operand, ty)| self.nodes[operand] = ty);
                let Some(ty) = accessed_type(types, op, need) else { return };
                Type::nullable(HeapType::Defined(ty))
            }
        };
        if let Some(&operand) = operands.first() {
            self.nodes[operand] = first;
        }
    }
}
