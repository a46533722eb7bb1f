//! What the flow analysis knows of the values at one place.

use wasm_hone_ir::{Float32, Float64, HeapType, Literal, Op, Type, TypeId, Types};

use crate::gc::code::edit::is_bottom;
use crate::gc::code::known::{Passes, passes};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Value {
    /// [`Type::NEVER`] if no value arrives, and [`Type::VOID`] where a statement completes.
    pub(super) ty: Type,
    /// Whether every reference but null has exactly the heap type of `ty`.
    pub(super) is_exact: bool,
    /// An operator without operands that gives every value but null.
    pub(super) constant: Option<Op>,
}

impl Value {
    pub(super) const NOTHING: Self = Self { ty: Type::NEVER, is_exact: false, constant: None };
    pub(super) const DONE: Self = Self { ty: Type::VOID, ..Self::NOTHING };

    /// Any value of type `ty`.
    pub(super) fn any(ty: Type) -> Self {
        if ty.is_non_null() && is_bottom(ty) { Self::NOTHING } else { Self { ty, ..Self::NOTHING } }
    }

    pub(super) fn exactly(ty: TypeId) -> Self {
        Self { ty: Type::non_null(HeapType::Defined(ty)), is_exact: true, constant: None }
    }

    pub(super) fn of_literal(value: Literal) -> Self {
        let constant = match value {
            Literal::I32(value) => Some(Op::I32Const(value)),
            Literal::I64(value) => Some(Op::I64Const(value.into())),
            Literal::F32(bits) => Some(Op::F32Const(Float32(bits))),
            Literal::F64(bits) => Some(Op::F64Const(Float64(bits))),
            Literal::V128(_) => None,
        };
        Self { constant, ..Self::any(value.ty()) }
    }

    pub(super) fn of_bool(value: bool) -> Self {
        Self::of_literal(Literal::I32(value.into()))
    }

    /// What a local or field of type `ty` starts with.
    pub(super) fn default_of(types: &Types, ty: Type) -> Self {
        Literal::zero(ty).map_or_else(|| Self::any(types.null_type(ty)), Self::of_literal)
    }

    pub(super) fn literal(self) -> Option<Literal> {
        Some(match self.constant? {
            Op::I32Const(value) => Literal::I32(value),
            Op::I64Const(value) => Literal::I64(value.get()),
            Op::F32Const(bits) => Literal::F32(bits.0),
            Op::F64Const(bits) => Literal::F64(bits.0),
            _ => return None,
        })
    }

    /// Whether the value is always, or never, other than zero.
    pub(super) fn truth(self) -> Option<bool> {
        self.literal().map(|value| value != Literal::I32(0))
    }

    pub(super) fn is_nothing(self) -> bool {
        self.ty == Type::NEVER
    }

    pub(super) fn is_null(self) -> bool {
        is_bottom(self.ty)
    }

    #[inline]
    pub(super) fn join(self, types: &Types, other: Self) -> Self {
        if self == other || other.is_nothing() {
            return self;
        }
        match (self, other) {
            _ if self.is_nothing() => other,
            (null, value) | (value, null) if null.is_null() => {
                Self { ty: value.ty.with_nullable(true), ..value }
            }
            _ => Self {
                ty: types.join(self.ty, other.ty).unwrap_or(self.ty),
                is_exact: self.is_exact && other.is_exact && self.ty.heap() == other.ty.heap(),
                constant: self.constant.filter(|_| self.constant == other.constant),
            },
        }
    }

    pub(super) fn passes(self, types: &Types, target: Type) -> Passes {
        passes(types, self.ty, self.is_exact, target)
    }

    pub(super) fn without_null(self) -> Self {
        if self.is_null() { Self::NOTHING } else { Self { ty: self.ty.with_nullable(false), ..self } }
    }

    fn only_null(self, types: &Types) -> Self {
        Self::any(types.null_type(self.ty))
    }

    /// The values that pass a cast to `target`, and those that fail it.
    pub(super) fn split(self, types: &Types, target: Type) -> (Self, Self) {
        match self.passes(types, target) {
            Passes::All => (self, Self::NOTHING),
            Passes::None => (Self::NOTHING, self),
            Passes::OnlyNull => (self.only_null(types), self.without_null()),
            Passes::AllButNull => (self.without_null(), self.only_null(types)),
            Passes::Some => {
                let failed = if target.is_nullable() { self.without_null() } else { self };
                (Self { ty: types.meet(self.ty, target), ..self }, failed)
            }
        }
    }
}
