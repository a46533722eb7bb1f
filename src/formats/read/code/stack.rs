//! The operand stack. A value becomes an operand directly when nothing ran after it; otherwise it
//! goes through a new local, which the writer's stackifier takes out again.

use smallvec::SmallVec;
use wasm_hone_ir::{ExprId, LocalId, Op, Type};

use super::Decoder;

#[derive(Clone, Copy)]
pub(super) enum Value {
    /// The result, single or tuple, of the item at this position.
    Pending(usize),
    /// A value that has been stored in this local.
    Spilled(LocalId),
}

pub(super) type Locals = SmallVec<[LocalId; 4]>;

impl Decoder<'_> {
    #[inline]
    pub(super) fn push(&mut self, id: ExprId, ty: Type) {
        if ty.has_value() {
            self.scratch.values.push(Value::Pending(self.scratch.items.len()));
        }
        self.scratch.items.push(id);
        if ty == Type::NEVER {
            self.diverge();
        }
    }

    pub(super) fn push_locals(&mut self, locals: &[LocalId]) {
        self.scratch.values.extend(locals.iter().copied().map(Value::Spilled));
    }

    /// The type of the value on top, or void.
    pub(super) fn top_type(&self) -> Type {
        match self.scratch.values.last() {
            Some(&Value::Spilled(local)) => self.body.local_type(local),
            Some(&Value::Pending(position)) => {
                let ty = self.body[self.scratch.items[position]].ty;
                self.module.types.values(&ty).last().copied().unwrap_or(ty)
            }
            None => Type::VOID,
        }
    }

    /// Takes the top of the stack as it is, if it is the last item and has a type that `fits`.
    #[inline]
    fn take_last_item(&mut self, fits: impl FnOnce(Type) -> bool) -> Option<ExprId> {
        let (&Value::Pending(position), &id) = (self.scratch.values.last()?, self.scratch.items.last()?)
        else {
            return None;
        };
        if position + 1 != self.scratch.items.len() || !fits(self.body[id].ty) {
            return None;
        }
        self.scratch.values.pop();
        self.scratch.items.pop()
    }

    #[inline]
    pub(super) fn pop(&mut self) -> ExprId {
        self.take_last_item(|ty| !ty.is_tuple()).unwrap_or_else(|| {
            let local = self.pop_to_local();
            self.node(Op::LocalGet(local), self.body.local_type(local), &[])
        })
    }

    pub(super) fn pop_many(&mut self, count: usize) -> SmallVec<[ExprId; 8]> {
        let mut operands: SmallVec<_> = (0..count).map(|_| self.pop()).collect();
        operands.reverse();
        operands
    }

    /// Pops the values of `ty` as one expression.
    pub(super) fn pop_as(&mut self, ty: Type) -> Option<ExprId> {
        if !ty.is_tuple() {
            return ty.has_value().then(|| self.pop());
        }
        let types = &self.module.types;
        self.take_last_item(|found| types.is_subtype(found, ty)).or_else(|| {
            let members = self.pop_many(types.values(&ty).len());
            Some(self.node(Op::Tuple, ty, &members))
        })
    }

    /// Pops `count` values, leaving each in a local.
    pub(super) fn pop_to_locals(&mut self, count: usize) -> Locals {
        let mut locals: Locals = (0..count).map(|_| self.pop_to_local()).collect();
        locals.reverse();
        locals
    }

    #[cold]
    fn pop_to_local(&mut self) -> LocalId {
        match self.scratch.values.pop().expect("the code has been validated") {
            Value::Spilled(local) => local,
            Value::Pending(position) => {
                let value = self.scratch.items[position];
                let locals = self.new_locals(self.body[value].ty);
                self.scratch.items[position] = self.body.assign(&locals, value);
                self.body.set_origin(self.scratch.items[position], self.body.origin(value));
                self.push_locals(&locals);
                self.pop_to_local()
            }
        }
    }

    /// A new local for each value of `ty`.
    pub(super) fn new_locals(&mut self, ty: Type) -> Locals {
        self.module.types.values(&ty).iter().map(|&ty| self.body.add_local(ty)).collect()
    }

    /// Drops the values above `height`, which diverging code has left unused.
    pub(super) fn drop_values_above(&mut self, height: usize) {
        for value in self.scratch.values.drain(height..) {
            if let Value::Pending(position) = value {
                self.scratch.items[position] = self.body.drop(self.scratch.items[position]);
            }
        }
    }
}
