//! What is known of a reference beyond its declared type.

use wasm_hone_ir::{Body, ExprId, FuncId, GlobalId, HeapType, Module, Op, Type, TypeId, Types};

use super::edit::{allocated, is_bottom};
use crate::analysis::survey::may_have_subtype;

/// Where a reference comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Source {
    /// It is this function.
    Func(FuncId),
    /// It is the one object that this node of a global's initializer made.
    Constant(GlobalId, ExprId),
    /// Some run of this node of the function made it.
    Allocation(ExprId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Known {
    pub(crate) ty: Type,
    /// A reference with a source is never null, and has exactly the type `ty`.
    pub(crate) source: Option<Source>,
}

/// Which references pass a cast.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Passes {
    All,
    None,
    OnlyNull,
    AllButNull,
    Some,
}

/// Which references of type `ty`, or of exactly that type, are a `target`.
pub(crate) fn passes(types: &Types, ty: Type, is_exact: bool, target: Type) -> Passes {
    if types.is_subtype(ty, target) {
        Passes::All
    } else if is_bottom(ty) {
        Passes::None
    } else if types.is_subtype(ty.with_nullable(false), target) {
        Passes::AllButNull
    } else if !is_exact && !is_bottom(types.meet(ty, target)) {
        Passes::Some
    } else if ty.is_nullable() && target.is_nullable() {
        Passes::OnlyNull
    } else {
        Passes::None
    }
}

impl Known {
    pub(crate) fn of_type(ty: Type) -> Self {
        Self { ty, source: None }
    }

    /// What the immutable global `global` holds.
    pub(crate) fn of_global(module: &Module, global: GlobalId) -> Self {
        match &module.globals[global].init {
            Some(init) if !module.globals[global].mutable => {
                Self::of_constant(module, global, init, init.root())
            }
            _ => Self::of_type(module.globals[global].ty),
        }
    }

    /// What the node `id` of the initializer of `global` gives.
    pub(crate) fn of_constant<'a>(
        module: &'a Module,
        mut global: GlobalId,
        mut init: &'a Body,
        mut id: ExprId,
    ) -> Self {
        loop {
            match init[id].op {
                Op::GlobalGet(next) => match &module.globals[next].init {
                    Some(next_init) => (global, init, id) = (next, next_init, next_init.root()),
                    None => return Self::of_type(module.globals[next].ty),
                },
                Op::RefFunc(func) => return Self::of_func(module, func),
                op => match allocated(op) {
                    Some(ty) => return Self::exactly(ty, Source::Constant(global, id)),
                    None => return Self::of_type(init[id].ty),
                },
            }
        }
    }

    /// What `ref.func` gives.
    pub(crate) fn of_func(module: &Module, func: FuncId) -> Self {
        let exact = Self::exactly(module.funcs[func].ty, Source::Func(func));
        if may_have_subtype(module, func) { Self::of_type(exact.ty) } else { exact }
    }

    pub(crate) fn exactly(ty: TypeId, source: Source) -> Self {
        Self { ty: Type::non_null(HeapType::Defined(ty)), source: Some(source) }
    }

    pub(crate) fn passes(self, types: &Types, target: Type) -> Passes {
        passes(types, self.ty, self.source.is_some(), target)
    }

    /// This, given that the reference is also a `ty`.
    pub(crate) fn narrowed(self, types: &Types, ty: Type) -> Self {
        if self.source.is_some() { self } else { Self::of_type(types.meet(self.ty, ty)) }
    }

    pub(crate) fn join(self, types: &Types, other: Self) -> Option<Self> {
        if self == other { Some(self) } else { types.join(self.ty, other.ty).map(Self::of_type) }
    }
}
