//! Allocations, and reads and writes of fields and elements.

use wasm_hone_ir::{Body, ExprId, Num, Op, Storage, Type};

use super::Rewriter;
use crate::gc::code::edit::{
    access_mut, field_read, is_default, is_leaf, set_after_operands, set_i32, unpack,
};
use crate::gc::code::known::Source;

/// Rewrites an allocation in its shortest form. This is also valid in a constant expression.
pub(crate) fn shorten_allocation(body: &mut Body, id: ExprId) -> bool {
    let (ty, operands) = (body[id].ty, body.operands(id));
    let all_default = || operands.iter().all(|&operand| is_default(body, operand));
    let all_equal = |first: ExprId| {
        is_leaf(body[first].op) && operands.iter().all(|&other| body[other].op == body[first].op)
    };
    match (body[id].op, operands) {
        (Op::StructNew(made), [_, ..]) if all_default() => body.set(id, Op::StructNewDefault(made), ty, &[]),
        (Op::ArrayNew(made), &[value, length]) if is_default(body, value) => {
            body.set(id, Op::ArrayNewDefault(made), ty, &[length]);
        }
        (Op::ArrayNew(made), &[value, length]) if body.as_integer(length) == Some(1) => {
            body.set(id, Op::ArrayNewFixed(made, 1), ty, &[value]);
        }
        (Op::ArrayNewDefault(made), &[length]) if body.as_integer(length) == Some(0) => {
            body.set(id, Op::ArrayNewFixed(made, 0), ty, &[]);
        }
        (Op::ArrayNewFixed(made, length), &[first, ..])
            if all_equal(first) && (length > 1 || all_default()) =>
        {
            let length = body.i32_const(length as i32);
            body.set(id, Op::ArrayNew(made), ty, &[first, length]);
        }
        _ => return false,
    }
    true
}

/// The length of the array that `made` allocates, if that is constant.
fn constant_length(body: &Body, made: ExprId) -> Option<u32> {
    match (body[made].op, body.operands(made)) {
        (Op::ArrayNewFixed(_, length), _) => Some(length),
        (Op::ArrayNew(_) | Op::ArrayNewDefault(_) | Op::ArrayNewData(..), &[.., length]) => {
            body.as_integer(length).map(|length| length as u32)
        }
        _ => None,
    }
}

impl Rewriter<'_> {
    /// The code and the node that allocated the first operand of `id`.
    fn allocation(&self, id: ExprId) -> Option<(&Body, ExprId)> {
        match self.known(self.body.operand(id, 0)).source? {
            Source::Constant(global, made) => Some((self.module.globals[global].init.as_ref()?, made)),
            Source::Allocation(made) => Some((self.body, made)),
            Source::Func(_) => None,
        }
    }

    pub(super) fn length(&mut self, id: ExprId) -> bool {
        let length = self.allocation(id).and_then(|(code, made)| constant_length(code, made));
        length.map(|length| set_i32(self.body, id, length as i32)).is_some()
    }

    /// An immutable field of a known object is the constant that it was made with.
    pub(super) fn read(&mut self, id: ExprId) -> bool {
        self.constant_read(id).map(|value| set_after_operands(self.body, id, value)).is_some()
    }

    fn constant_read(&mut self, id: ExprId) -> Option<ExprId> {
        let (module, read) = (self.module, self.body[id].op);
        let (ty, position) = field_read(read)?;
        let field = module.types.fields(ty)[position as usize];
        let (code, made) = self.allocation(id).filter(|_| !field.mutable)?;
        // An object of the wrong type can seem to arrive here, past a cast that always fails.
        let made_type = code[made].ty.with_nullable(false);
        if !module.types.is_subtype(made_type, self.body[self.body.operand(id, 0)].ty) {
            return None;
        }
        let index = match *self.body.operands(id) {
            [_, index] => self.body.as_integer(index)? as u32,
            _ => position,
        };
        let is_inside = self.body.operands(id).len() == 1 || index < constant_length(code, made)?;
        let value = match code[made].op {
            _ if !is_inside => return None,
            Op::StructNew(_) | Op::ArrayNewFixed(..) => code.operand(made, index as usize),
            Op::ArrayNew(_) => code.operand(made, 0),
            Op::StructNewDefault(_) | Op::ArrayNewDefault(_) => {
                return self.body.default_value(&module.types, field.ty());
            }
            _ => return None,
        };
        let (op, ty) = match code[value].op {
            Op::I32Const(stored) => (Op::I32Const(unpack(read, field.storage, stored)), Type::I32),
            Op::V128Const(_) | Op::LocalGet(_) => return None,
            _ if !matches!(field.storage, Storage::Value(_)) => return None,
            Op::GlobalGet(global) if module.globals[global].mutable => return None,
            op if is_leaf(op) => (op, code[value].ty),
            _ => return None,
        };
        module.types.is_subtype(ty, self.body[id].ty).then(|| self.body.add(op, ty, &[]))
    }

    /// A packed field keeps only the low bits, so nothing need clear or extend the others.
    pub(super) fn write(&mut self, id: ExprId) -> bool {
        let mut op = self.body[id].op;
        let Some((&mut ty, position)) = access_mut(&mut op) else { return false };
        let mask = match self.module.types.fields(ty)[position as usize].storage {
            Storage::I8 => 0xff,
            Storage::I16 => 0xffff,
            Storage::Value(_) => return false,
        };
        let last = self.body.operands(id).len() - 1;
        let value = self.body.operand(id, last);
        let inner = match (self.body[value].op, self.body.operands(value)) {
            (Op::Num(Num::I32And), &[inner, bits])
                if self.body.as_integer(bits).is_some_and(|bits| bits & mask == mask) =>
            {
                inner
            }
            (Op::Num(Num::I32Extend16S), &[inner]) => inner,
            (Op::Num(Num::I32Extend8S), &[inner]) if mask == 0xff => inner,
            _ => return false,
        };
        self.body.operands_mut(id)[last] = inner;
        true
    }

    pub(super) fn i31_get(&mut self, id: ExprId) -> bool {
        let boxed = self.body.operand(id, 0);
        let (Op::RefI31, &[value]) = (self.body[boxed].op, self.body.operands(boxed)) else { return false };
        let Op::I32Const(value) = self.body[value].op else { return false };
        let value = if self.body[id].op == Op::I31GetS { value << 1 >> 1 } else { value & i32::MAX };
        self.body.set(id, Op::I32Const(value), Type::I32, &[]);
        true
    }
}
