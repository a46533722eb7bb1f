//! Shorthands that add nodes whose type needs no module. [`Body::typed`] adds any other.

use smallvec::SmallVec;

use crate::{Body, ExprId, Float32, Float64, LabelId, Literal, LocalId, Num, Op, Type, Types};

impl Body {
    /// A constant expression that is one operator with no operands.
    pub fn constant_op(op: Op, ty: Type) -> Self {
        let mut body = Self::with_capacity(&[], 1);
        body.root = body.add(op, ty, &[]);
        body
    }

    /// A constant expression that is `value`.
    pub fn constant(value: Literal) -> Self {
        let mut body = Self::with_capacity(&[], 1);
        body.root = body.literal(value);
        body
    }

    /// The operator that gives `value` in this body.
    #[inline]
    #[doc(hidden)]
    pub fn literal_op(&mut self, value: Literal) -> Op {
        match value {
            Literal::I32(value) => Op::I32Const(value),
            Literal::I64(value) => Op::I64Const(value.into()),
            Literal::F32(bits) => Op::F32Const(Float32(bits)),
            Literal::F64(bits) => Op::F64Const(Float64(bits)),
            Literal::V128(bits) => Op::V128Const(self.add_wide(bits)),
        }
    }

    /// The value of `id`, if it is a constant number or vector.
    #[inline]
    pub fn as_literal(&self, id: ExprId) -> Option<Literal> {
        Some(match self[id].op {
            Op::I32Const(value) => Literal::I32(value),
            Op::I64Const(value) => Literal::I64(value.get()),
            Op::F32Const(bits) => Literal::F32(bits.0),
            Op::F64Const(bits) => Literal::F64(bits.0),
            Op::V128Const(wide) => Literal::V128(self.wide(wide)),
            _ => return None,
        })
    }

    /// The value of `id`, extended by its sign, if it is a constant integer.
    #[inline]
    pub fn as_integer(&self, id: ExprId) -> Option<i64> {
        match self[id].op {
            Op::I32Const(value) => Some(value.into()),
            Op::I64Const(value) => Some(value.get()),
            _ => None,
        }
    }

    /// Adds a constant.
    #[inline]
    pub fn literal(&mut self, value: Literal) -> ExprId {
        let op = self.literal_op(value);
        self.add(op, value.ty(), &[])
    }

    /// Adds an `i32.const`.
    pub fn i32_const(&mut self, value: i32) -> ExprId {
        self.add(Op::I32Const(value), Type::I32, &[])
    }

    /// Adds the zero or null that a local of type `ty` starts with, if it has one.
    pub fn default_value(&mut self, types: &Types, ty: Type) -> Option<ExprId> {
        match Literal::zero(ty) {
            Some(zero) => Some(self.literal(zero)),
            None if ty.is_nullable() => {
                let null = types.null_type(ty);
                Some(self.add(Op::RefNull(null), null, &[]))
            }
            None => None,
        }
    }

    /// Adds a numeric operator.
    #[inline]
    pub fn num(&mut self, op: Num, operands: &[ExprId]) -> ExprId {
        self.add(Op::Num(op), op.result(), operands)
    }

    /// Adds a `local.get`.
    #[inline]
    pub fn local_get(&mut self, local: LocalId) -> ExprId {
        self.add(Op::LocalGet(local), self.local_type(local), &[])
    }

    /// Adds a `local.set`.
    #[inline]
    pub fn local_set(&mut self, local: LocalId, value: ExprId) -> ExprId {
        self.add(Op::LocalSet(local), Type::VOID, &[value])
    }

    /// Adds a `local.tee`.
    pub fn local_tee(&mut self, local: LocalId, value: ExprId) -> ExprId {
        self.add(Op::LocalTee(local), self.local_type(local), &[value])
    }

    /// Adds a `drop`.
    pub fn drop(&mut self, value: ExprId) -> ExprId {
        self.add(Op::Drop, Type::VOID, &[value])
    }

    /// Adds an `unreachable`, which may only end a block or loop.
    pub fn unreachable(&mut self) -> ExprId {
        self.add(Op::Unreachable, Type::NEVER, &[])
    }

    /// Adds a `br`, which may only end a block or loop.
    pub fn br(&mut self, label: LabelId, value: Option<ExprId>) -> ExprId {
        self.add(Op::Br(label), Type::NEVER, value.as_slice())
    }

    /// Adds a block with a new label.
    pub fn block(&mut self, ty: Type, statements: &[ExprId]) -> ExprId {
        let label = self.add_label();
        self.add(Op::Block(label), ty, statements)
    }

    /// Adds an `if`, with a new block for each arm.
    pub fn if_else(&mut self, ty: Type, condition: ExprId, then: &[ExprId], otherwise: &[ExprId]) -> ExprId {
        let operands = [condition, self.block(ty, then), self.block(ty, otherwise)];
        self.add(Op::If, ty, &operands)
    }

    /// Adds the binders of an [`Op::Unpack`] or [`Op::Catch`] that store its values in `locals`.
    /// They are returned in operand order: the last value's first.
    #[doc(hidden)]
    pub fn binders(&mut self, locals: &[LocalId]) -> SmallVec<[ExprId; 4]> {
        let bind = |&local: &LocalId| {
            let value = self.add(Op::Incoming, self.local_type(local), &[]);
            self.local_set(local, value)
        };
        locals.iter().rev().map(bind).collect()
    }

    /// Adds a statement that stores `value` in `locals`: one local, or one per member of a tuple.
    pub fn assign(&mut self, locals: &[LocalId], value: ExprId) -> ExprId {
        if let [local] = *locals {
            return self.local_set(local, value);
        }
        let mut operands = self.binders(locals);
        operands.insert(0, value);
        self.add(Op::Unpack, Type::VOID, &operands)
    }

    /// Adds an expression of type `ty` that reads `locals`: one local, or one per member of a tuple.
    pub fn recall(&mut self, locals: &[LocalId], ty: Type) -> ExprId {
        let values: SmallVec<[ExprId; 4]> = locals.iter().map(|&local| self.local_get(local)).collect();
        if let [single] = *values { single } else { self.add(Op::Tuple, ty, &values) }
    }
}
