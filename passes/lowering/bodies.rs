//! Searching and rewriting all of a module's code, in parallel.

use indexmap::IndexSet;
use rayon::prelude::*;
use wasm_hone_ir::{Body, ExprId, FuncId, Module, Op, Type};

use crate::editing::edit_each;

/// What `pick` finds among the operators of every function, once each and in a fixed order.
pub(super) fn collect<T: Send + Eq + std::hash::Hash>(
    module: &Module,
    pick: impl Fn(Op) -> Option<T> + Sync,
) -> IndexSet<T> {
    let in_body = |(_, body): (FuncId, &Body)| {
        let mut found = IndexSet::new();
        body.for_each(|_, expr| found.extend(pick(expr.op)));
        found
    };
    module.par_bodies().flat_map_iter(in_body).collect::<Vec<T>>().into_iter().collect()
}

/// Calls `edit` on every node of `funcs`, operands first. It is not called on the nodes that it adds.
pub(super) fn edit_nodes(
    module: &mut Module,
    funcs: &[FuncId],
    edit: impl Fn(&Module, &mut Body, ExprId) + Sync,
) {
    edit_each(module, funcs, |module, _, body| {
        body.post_order(body.root()).into_iter().for_each(|id| edit(module, body, id));
    });
}

/// The functions that the module defines, in order.
pub(super) fn defined_funcs(module: &Module) -> Vec<FuncId> {
    module.bodies().map(|(func, _)| func).collect()
}

/// Adds the zeros and nulls that make up a `ty`, unless it is void or has a non-nullable reference.
pub(super) fn zeros(module: &Module, body: &mut Body, ty: Type) -> Option<ExprId> {
    let zero = |&ty: &Type| body.default_value(&module.types, ty);
    match *module.types.values(&ty).iter().map(zero).collect::<Option<Vec<_>>>()? {
        [] => None,
        [single] => Some(single),
        ref members => Some(body.add(Op::Tuple, ty, members)),
    }
}

/// Whether `op` calls through a table or a reference.
pub(super) fn is_indirect_call(op: Op) -> bool {
    matches!(op, Op::CallIndirect(..) | Op::CallRef(_) | Op::ReturnCallIndirect(..) | Op::ReturnCallRef(_))
}
