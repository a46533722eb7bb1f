//! What several lowerings do to code.

use wasm_hone_ir::{Body, ExprId, FuncId, Module, Op, Type};

use crate::editing::edit_each;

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
