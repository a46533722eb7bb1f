//! What several lowerings do to code.

use wasm_hone_ir::{Body, ExprId, FuncId, LabelId, Module, Num, Op, Type};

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

/// The statements that branch to the one of `targets` at `index`, or else to the last.
pub(super) fn switch(body: &mut Body, mut index: ExprId, mut targets: &[LabelId]) -> Vec<ExprId> {
    /// Engines refuse a longer `br_table`.
    const MAX_ENTRIES: usize = 65_000;
    let table = |body: &mut Body, targets: Vec<LabelId>, index: ExprId| {
        let list = body.add_targets(targets);
        body.add(Op::BrTable(list), Type::NEVER, &[index])
    };
    let mut statements = Vec::new();
    while let Some((first, rest @ [_, ..])) = targets.split_at_checked(MAX_ENTRIES) {
        let (local, further) = (body.add_local(Type::I32), body.add_label());
        let kept = body.local_tee(local, index);
        let branch = table(body, [first, &[further]].concat(), kept);
        statements.push(body.add(Op::Block(further), Type::VOID, &[branch]));
        let operands = [body.local_get(local), body.i32_const(MAX_ENTRIES as i32)];
        (index, targets) = (body.num(Num::I32Sub, &operands), rest);
    }
    statements.push(table(body, targets.to_vec(), index));
    statements
}

/// Whether `op` calls through a table or a reference.
pub(super) fn is_indirect_call(op: Op) -> bool {
    matches!(op, Op::CallIndirect(..) | Op::CallRef(_) | Op::ReturnCallIndirect(..) | Op::ReturnCallRef(_))
}
