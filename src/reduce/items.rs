//! Removes exports, bodies, items and parameters.

use std::collections::BTreeSet;

use wasm_hone_ir::{Body, DataId, ElemItems, ElemMode, FuncId, Id, Item, LocalId, Module, Op};

use crate::Reducer;

pub(crate) fn reduce(reducer: &mut Reducer<'_>) {
    reducer.sweep(
        |module| module.customs.iter().map(|section| section.name.clone()).collect(),
        |module, names| module.customs.retain(|section| !names.contains(&section.name)),
    );
    reducer.sweep(|module| module.start.into_iter().collect(), |module, _| module.start = None);
    reducer.sweep(
        |module| module.exports.iter().map(|export| export.name.clone()).collect(),
        |module, names| module.exports.retain(|export| !names.contains(&export.name)),
    );
    while reducer.sweep(unreferenced, remove) {}
    reducer.sweep(
        |module| module.bodies().filter(|(_, body)| body.node_count() > 2).map(|(func, _)| func).collect(),
        |module, funcs| funcs.iter().for_each(|&func| empty_body(module, func)),
    );
    while reducer.sweep(unreferenced, remove) {}
    reducer.sweep(
        |module| module.data.iter().filter(|(_, data)| !data.bytes.is_empty()).map(|(id, _)| id).collect(),
        |module, ids: &[DataId]| {
            for &id in ids {
                let bytes = &mut module.data[id].bytes;
                bytes.truncate(bytes.len() / 2);
            }
        },
    );
    reducer.sweep(unused_params, |module, params| {
        params.iter().for_each(|&(func, position)| remove_param(module, func, position));
    });
}

/// The items that nothing else names.
fn unreferenced(module: &Module) -> Vec<Item> {
    let mut named: BTreeSet<Item> = module.exports.iter().map(|export| export.item).collect();
    named.extend(module.start.map(Item::Func));
    for (owner, body) in
        module.bodies().map(|(func, body)| (Item::Func(func), body)).chain(module.const_exprs())
    {
        body.for_each_item(|item| named.extend((item != owner).then_some(item)));
    }
    named.extend(module.data.iter().filter_map(|(_, data)| Some(Item::Memory(data.active.as_ref()?.0))));
    for (_, elem) in module.elems.iter() {
        if let ElemMode::Active(table, _) = elem.mode {
            named.insert(Item::Table(table));
        }
        if let ElemItems::Funcs(funcs) = &elem.items {
            named.extend(funcs.iter().copied().map(Item::Func));
        }
    }
    let mut items: Vec<Item> = module.funcs.ids().iter().copied().map(Item::Func).collect();
    items.extend(module.globals.ids().iter().copied().map(Item::Global));
    items.extend(module.tables.ids().iter().copied().map(Item::Table));
    items.extend(module.memories.ids().iter().copied().map(Item::Memory));
    items.extend(module.tags.ids().iter().copied().map(Item::Tag));
    items.extend(module.data.ids().iter().copied().map(Item::Data));
    items.extend(module.elems.ids().iter().copied().map(Item::Elem));
    items.retain(|item| !named.contains(item));
    items
}

fn remove(module: &mut Module, items: &[Item]) {
    let gone: BTreeSet<Item> = items.iter().copied().collect();
    module.funcs.retain(|id, _| !gone.contains(&Item::Func(id)));
    module.globals.retain(|id, _| !gone.contains(&Item::Global(id)));
    module.tables.retain(|id, _| !gone.contains(&Item::Table(id)));
    module.memories.retain(|id, _| !gone.contains(&Item::Memory(id)));
    module.tags.retain(|id, _| !gone.contains(&Item::Tag(id)));
    module.data.retain(|id, _| !gone.contains(&Item::Data(id)));
    module.elems.retain(|id, _| !gone.contains(&Item::Elem(id)));
}

/// Makes `func` return zeros, or trap if its results have none.
fn empty_body(module: &mut Module, func: FuncId) {
    let mut body = Body::new(&module.signature(func).params);
    let result = module.types.result(module.funcs[func].ty);
    let value = crate::code::zero(&module.types, &mut body, result).unwrap_or_else(|| body.unreachable());
    let root = body.block(result, &[value]);
    body.set_root(root);
    module.funcs[func].body = Some(body);
}

/// Each function with the position of a parameter that it does not use, the last position first.
fn unused_params(module: &Module) -> Vec<(FuncId, usize)> {
    let unused = module.bodies().flat_map(|(func, body)| {
        let is_unused =
            |&param: &LocalId| !body.any_under(body.root(), |_, expr| expr.op.local() == Some(param));
        body.params().rev().filter(is_unused).map(move |param| (func, param.index()))
    });
    unused.collect()
}

fn remove_param(module: &mut Module, func: FuncId, position: usize) {
    let mut signature = module.signature(func).clone();
    signature.params.remove(position);
    module.funcs[func].ty = module.types.add_func(&signature.params, &signature.results);
    for (id, caller) in module.funcs.iter_mut() {
        let Some(body) = &mut caller.body else { continue };
        for call in body.post_order(body.root()) {
            if matches!(body[call].op, Op::Call(callee) | Op::ReturnCall(callee) if callee == func) {
                let mut arguments = body.operands(call).to_vec();
                arguments.remove(position);
                body.set_operands(call, &arguments);
            }
        }
        if id == func {
            let mut locals = body.locals().to_vec();
            let new_id =
                |old: usize| (old != position).then(|| LocalId::new(old - usize::from(old > position)));
            let map: Vec<Option<LocalId>> = (0..locals.len()).map(new_id).collect();
            locals.remove(position);
            body.renumber_locals(locals, signature.params.len(), &map);
        }
    }
}
