//! Casts, tests, comparisons and the branches on them.

use wasm_hone_ir::{ExprId, LabelId, Num, Op, Type};

use super::Rewriter;
use crate::gc::code::edit::{
    allocated, coerce, drops, is_bottom, is_leaf, null, set_after_operands, set_branch, set_i32,
    set_sequence, set_trap,
};
use crate::gc::code::facts::subject;
use crate::gc::code::known::{Passes, Source};

impl Rewriter<'_> {
    pub(super) fn cast(&mut self, id: ExprId, target: Type) -> bool {
        let (types, value) = (&self.module.types, self.body.operand(id, 0));
        let have = self.body[value].ty;
        let both = types.meet(target, have);
        match self.known(value).passes(types, target) {
            _ if types.is_subtype(have, target) => self.body.replace(id, value),
            Passes::None => set_trap(self.body, id),
            _ if types.is_subtype(have.with_nullable(false), target) => {
                self.body.set(id, Op::RefAsNonNull, have.with_nullable(false), &[value]);
            }
            Passes::OnlyNull if self.traps_never_happen => {
                let null = null(types, self.body, target);
                set_after_operands(self.body, id, null);
            }
            // Two casts in a row are one.
            _ if matches!(self.body[value].op, Op::RefCast(_) | Op::RefAsNonNull) => {
                let both = match self.body[value].op {
                    Op::RefCast(inner) => types.meet(both, inner),
                    _ => both.with_nullable(false),
                };
                self.body.set(id, Op::RefCast(both), both, &[self.body.operand(value, 0)]);
            }
            _ => return false,
        }
        true
    }

    pub(super) fn as_non_null(&mut self, id: ExprId) -> bool {
        let value = self.body.operand(id, 0);
        match self.body[value].op {
            _ if !self.body[value].ty.is_nullable() => self.body.replace(id, value),
            _ if is_bottom(self.known(value).ty) => set_trap(self.body, id),
            Op::RefCast(target) => {
                let target = target.with_nullable(false);
                self.body.set(id, Op::RefCast(target), target, &[self.body.operand(value, 0)]);
            }
            _ => return false,
        }
        true
    }

    pub(super) fn test(&mut self, id: ExprId, target: Type) -> bool {
        let value = self.body.operand(id, 0);
        match self.known(value).passes(&self.module.types, target) {
            Passes::All => set_i32(self.body, id, 1),
            Passes::None => set_i32(self.body, id, 0),
            Passes::OnlyNull => self.body[id].op = Op::RefIsNull,
            Passes::AllButNull => {
                let is_null = self.body.add(Op::RefIsNull, Type::I32, &[value]);
                self.body.set(id, Op::Num(Num::I32Eqz), Type::I32, &[is_null]);
            }
            Passes::Some => return false,
        }
        true
    }

    pub(super) fn is_null(&mut self, id: ExprId) -> bool {
        let value = self.body.operand(id, 0);
        let ty = self.known(value).ty;
        match self.body[value].op {
            _ if !ty.is_nullable() => set_i32(self.body, id, 0),
            _ if is_bottom(ty) => set_i32(self.body, id, 1),
            Op::AnyConvertExtern | Op::ExternConvertAny => {
                self.body.set_operands(id, &[self.body.operand(value, 0)])
            }
            _ => return false,
        }
        true
    }

    pub(super) fn eq(&mut self, id: ExprId) -> bool {
        let (left, right) = (self.body.operand(id, 0), self.body.operand(id, 1));
        let (a, b) = (self.known(left), self.known(right));
        let types = &self.module.types;
        let is_fresh = |side: ExprId| allocated(self.body[side].op).is_some();
        let is_same = match (self.body[right].op, a.source, b.source) {
            (Op::LocalGet(local), ..) if subject(self.body, left) == Some(local) => true,
            (_, Some(Source::Constant(..)), Some(Source::Constant(..))) => a.source == b.source,
            (_, Some(ours), Some(theirs)) if ours != theirs => false,
            _ if is_fresh(left) || is_fresh(right) => false,
            _ if a.passes(types, b.ty) == Passes::None || b.passes(types, a.ty) == Passes::None => false,
            _ => {
                // x == null
                let Some(other) = [(left, right), (right, left)]
                    .into_iter()
                    .find(|&(side, _)| is_leaf(self.body[side].op) && is_bottom(self.known(side).ty))
                    .map(|(_, other)| other)
                else {
                    return false;
                };
                self.body.set(id, Op::RefIsNull, Type::I32, &[other]);
                return true;
            }
        };
        set_i32(self.body, id, is_same.into());
        true
    }

    /// Rewrites `id` as its operand, which is known to have the type of `id`.
    fn pass_through(&mut self, id: ExprId) {
        let value = coerce(&self.module.types, self.body, self.body.operand(id, 0), self.body[id].ty);
        self.body.replace(id, value);
    }

    pub(super) fn br_on_null(&mut self, id: ExprId, label: LabelId) -> bool {
        let ty = self.known(self.body.operand(id, 0)).ty;
        if !ty.is_nullable() {
            self.pass_through(id);
        } else if is_bottom(ty) {
            let branch = self.body.br(label, None);
            set_after_operands(self.body, id, branch);
        }
        !ty.is_nullable() || is_bottom(ty)
    }

    pub(super) fn br_on_non_null(&mut self, id: ExprId, label: LabelId) -> bool {
        let value = self.body.operand(id, 0);
        let ty = self.known(value).ty;
        if !ty.is_nullable() {
            let sent = coerce(&self.module.types, self.body, value, self.body[value].ty.with_nullable(false));
            set_branch(self.body, id, label, sent);
        } else if is_bottom(ty) {
            self.body[id].op = Op::Drop;
        }
        !ty.is_nullable() || is_bottom(ty)
    }

    pub(super) fn br_on_cast(&mut self, id: ExprId, label: LabelId, target: Type, on_success: bool) -> bool {
        let (types, value) = (&self.module.types, self.body.operand(id, 0));
        let have = self.body[value].ty;
        match (self.known(value).passes(types, target), on_success) {
            (Passes::All, false) | (Passes::None, true) => self.pass_through(id),
            (Passes::All, true) | (Passes::None, false) => {
                let ty = if on_success { target } else { self.module.cast_failure_type(have, target) };
                let sent = coerce(types, self.body, value, ty);
                set_branch(self.body, id, label, sent);
            }
            (Passes::AllButNull, true) if types.is_subtype(have.with_nullable(false), target) => {
                let branch = self.body.add(Op::BrOnNonNull(label), Type::VOID, &[value]);
                let null = null(types, self.body, have);
                set_sequence(self.body, id, &[branch], null);
            }
            _ => return false,
        }
        true
    }

    /// `x == null ? c : x is T` is one test, which null passes if `c` is 1.
    pub(super) fn guarded_test(&mut self, id: ExprId) -> bool {
        let body = &*self.body;
        let only = |arm: ExprId| if let [only] = *body.operands(arm) { only } else { arm };
        let (mut guard, mut if_null, mut otherwise) = match (body[id].op, body.operands(id)) {
            (Op::If, &[guard, then, otherwise]) => (guard, only(then), only(otherwise)),
            (_, &[first, second, guard]) => (guard, first, second),
            _ => return false,
        };
        if body[guard].op == Op::Num(Num::I32Eqz) {
            (guard, if_null, otherwise) = (body.operand(guard, 0), otherwise, if_null);
        }
        let (Op::RefIsNull, Op::I32Const(result @ (0 | 1)), Op::RefTest(target)) =
            (body[guard].op, body[if_null].op, body[otherwise].op)
        else {
            return false;
        };
        // The one that runs first may write the local; the other must only read it.
        let mut values = [body.operand(guard, 0), body.operand(otherwise, 0)];
        if body[id].op == Op::Select {
            values.reverse();
        }
        if subject(body, values[0]).is_none_or(|local| body[values[1]].op != Op::LocalGet(local)) {
            return false;
        }
        self.body.set(id, Op::RefTest(target.with_nullable(result == 1)), Type::I32, &values[..1]);
        true
    }

    pub(super) fn convert(&mut self, id: ExprId) -> bool {
        let value = self.body.operand(id, 0);
        match self.body[value].op {
            Op::AnyConvertExtern | Op::ExternConvertAny => self.body.replace(id, self.body.operand(value, 0)),
            _ if is_bottom(self.body[value].ty) && self.body[value].ty.is_nullable() => {
                let statements = drops(self.body, &[value]);
                let null = null(&self.module.types, self.body, self.body[id].ty);
                set_sequence(self.body, id, &statements, null);
            }
            _ => return false,
        }
        true
    }
}
