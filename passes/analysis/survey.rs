//! What a whole module has and names.

use indexmap::IndexSet;
use rayon::prelude::*;
use wasm_hone_ir::{Body, ElemItems, ExprId, FuncId, IdVec, Item, Module, Op, TableId, TypeId};

/// The imported and exported items.
pub(crate) fn interface(module: &Module) -> impl Iterator<Item = Item> {
    module.imports().into_iter().map(|(_, item)| item).chain(module.exports.iter().map(|export| export.item))
}

/// For each function, whether anything but a direct call or the start section names it.
pub(crate) fn referenced_funcs(module: &Module) -> IdVec<FuncId, bool> {
    let mut funcs = gather(module, |body, id, funcs| {
        if let Op::RefFunc(func) = body[id].op {
            funcs.push(func);
        }
    });
    funcs.extend(
        interface(module).filter_map(|item| if let Item::Func(func) = item { Some(func) } else { None }),
    );
    for (_, elem) in module.elems.iter() {
        if let ElemItems::Funcs(listed) = &elem.items {
            funcs.extend(listed);
        }
    }
    let mut is_referenced = IdVec::filled(false, module.funcs.id_bound());
    funcs.into_iter().for_each(|func| is_referenced[func] = true);
    is_referenced
}

/// Whether `func` is the intrinsic that calls its last operand and is taken to have no effects.
pub(crate) fn is_call_without_effects(module: &Module, func: FuncId) -> bool {
    module.funcs[func]
        .import
        .as_ref()
        .is_some_and(|import| import.is("binaryen-intrinsics", "call.without.effects"))
}

/// Whether `func` may turn out to have a subtype of its declared type, as an import can.
pub(crate) fn may_have_subtype(module: &Module, func: FuncId) -> bool {
    let func = &module.funcs[func];
    func.import.is_some() && !module.types[func.ty].is_final
}

/// The direct subtypes of each type.
pub(crate) fn subtypes(module: &Module) -> IdVec<TypeId, Vec<TypeId>> {
    let mut children = IdVec::filled(Vec::new(), module.types.id_bound());
    for id in module.types.ids() {
        module.types[id].supertype.into_iter().for_each(|parent| children[parent].push(id));
    }
    children
}

/// The table whose entries or size `op` changes.
pub(crate) fn written_table(op: Op) -> Option<TableId> {
    match op {
        Op::TableSet(table)
        | Op::TableGrow(table)
        | Op::TableFill(table)
        | Op::TableCopy(table, _)
        | Op::TableInit(_, table) => Some(table),
        _ => None,
    }
}

/// Gathers, in parallel, the types that `find` reports for the nodes of all code.
pub(crate) fn mark_types(
    module: &Module,
    find: impl Fn(&Body, ExprId) -> Option<TypeId> + Sync,
) -> IdVec<TypeId, bool> {
    let marks = gather(module, |body, id, found| found.extend(find(body, id)));
    let mut is_marked = IdVec::filled(false, module.types.id_bound());
    marks.into_iter().for_each(|ty| is_marked[ty] = true);
    is_marked
}

/// What `find` adds for each node of all functions and constant expressions, in a fixed order.
pub(crate) fn gather<T: Send>(module: &Module, find: impl Fn(&Body, ExprId, &mut Vec<T>) + Sync) -> Vec<T> {
    let in_code = |body: &Body| {
        let mut found = Vec::new();
        body.for_each(|id, _| find(body, id, &mut found));
        found
    };
    let mut found: Vec<T> = module.par_bodies().flat_map_iter(|(_, body)| in_code(body)).collect();
    module.const_exprs().for_each(|(_, body)| body.for_each(|id, _| find(body, id, &mut found)));
    found
}

/// What `pick` finds among the operators of every function, once each and in a fixed order.
pub(crate) fn distinct<T: Send + Eq + std::hash::Hash>(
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
