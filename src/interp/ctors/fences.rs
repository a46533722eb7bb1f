//! Keeps a run away from what is not known ahead of time, and from what a snapshot cannot hold.

use rustc_hash::FxHashSet;
use wasm_hone_ir::{
    AccessKind, Body, ElemItems, ElemMode, ExprId, Features, Func, FuncId, Import, Item, Module, Op, Type,
    TypeKind,
};

/// The module name of the imports that the rehearsal adds. A fence's name is its reason.
pub(super) const FENCE: &str = "wasm-hone:fence";

/// The items whose contents depend on the host: imports other than functions, and all that is
/// initialized from them. Segments that allocate count too, as no global could name their objects.
pub(super) fn unknown_items(module: &Module) -> FxHashSet<Item> {
    let imported = module.imports().into_iter().map(|(_, item)| item);
    let mut unknown: FxHashSet<Item> = imported.filter(|item| !matches!(item, Item::Func(_))).collect();
    let reads_unknown = |body: &Body, unknown: &FxHashSet<Item>| {
        body.any_under(body.root(), |id, _| names_any(body, id, unknown))
    };
    let is_opaque = |body: &Body, unknown: &FxHashSet<Item>| {
        reads_unknown(body, unknown) || body.any_under(body.root(), |_, expr| allocates(expr.op))
    };
    for (id, global) in module.globals.iter() {
        if global.init.as_ref().is_some_and(|init| reads_unknown(init, &unknown)) {
            unknown.insert(Item::Global(id));
        }
    }
    for (id, table) in module.tables.iter() {
        if table.init.as_ref().is_some_and(|init| is_opaque(init, &unknown)) {
            unknown.insert(Item::Table(id));
        }
    }
    for (id, elem) in module.elems.iter() {
        let has_opaque_item = matches!(&elem.items, ElemItems::Exprs(_, items) if items.iter().any(|item| is_opaque(item, &unknown)));
        match &elem.mode {
            ElemMode::Active(table, offset) if has_opaque_item || reads_unknown(offset, &unknown) => {
                unknown.insert(Item::Table(*table));
            }
            ElemMode::Passive if has_opaque_item => _ = unknown.insert(Item::Elem(id)),
            _ => {}
        }
    }
    for (memory, offset) in module.data.iter().filter_map(|(_, data)| data.active.as_ref()) {
        if reads_unknown(offset, &unknown) {
            unknown.insert(Item::Memory(*memory));
        }
    }
    unknown
}

fn allocates(op: Op) -> bool {
    use Op::*;
    matches!(op, StructNew(_) | StructNewDefault(_) | ArrayNew(_) | ArrayNewDefault(_) | ArrayNewFixed(..))
}

fn names_any(body: &Body, id: ExprId, items: &FxHashSet<Item>) -> bool {
    let mut found = false;
    body.for_each_item_at(id, |item| found |= items.contains(&item));
    found
}

/// Turns each instruction that may not run ahead of time into a call that ends the run. The result
/// is no longer well typed, which does not matter to the interpreter as those calls never return.
pub(super) fn put_up(module: &mut Module, unknown: &FxHashSet<Item>) {
    let [on_unknown, on_table, on_machine, on_cast] = [
        "it uses an imported global, memory, table or tag, or what is initialized from one",
        "it changes a table",
        "it uses relaxed SIMD or waits",
        "it tests the type of a function, and an import's may be a subtype",
    ]
    .map(|reason| {
        let ty = module.types.add_func(&[], &[]);
        module.funcs.add(Func::imported(ty, Import::new(FENCE, reason)))
    });
    let types = &module.types;
    let has_open_import =
        module.funcs.iter().any(|(_, func)| func.import.is_some() && !types[func.ty].is_final);
    let is_signature = |ty: Type| ty.defined().is_some_and(|id| matches!(types[id].kind, TypeKind::Func(_)));
    let fence_for = |body: &Body, id: ExprId| -> Option<FuncId> {
        match body[id].op {
            // A handler for an imported tag is harmless, as nothing can throw one.
            op if op.is_structured() => None,
            _ if names_any(body, id, unknown) => Some(on_unknown),
            Op::TableSet(_) | Op::TableGrow(_) | Op::TableFill(_) | Op::TableCopy(..) | Op::TableInit(..) => {
                Some(on_table)
            }
            Op::Access(access, _) if access.kind() == AccessKind::Sync && access.params().len() > 1 => {
                Some(on_machine)
            }
            // A cast or an indirect call that fails traps, which ends the run too.
            Op::RefTest(target) | Op::BrOnCast(_, target) | Op::BrOnCastFail(_, target) => {
                (has_open_import && is_signature(target)).then_some(on_cast)
            }
            op => (op.feature() == Features::RELAXED_SIMD).then_some(on_machine),
        }
    };
    for body in module.funcs.iter_mut().filter_map(|(_, func)| func.body.as_mut()) {
        let mut fences = Vec::new();
        body.for_each(|id, _| fences.extend(fence_for(body, id).map(|fence| (id, fence))));
        fences.into_iter().for_each(|(id, fence)| body[id].op = Op::Call(fence));
    }

    // Where these segments go is not known, and the stand-ins that they would go to may be too small.
    for (_, data) in module.data.iter_mut() {
        if data.active.take_if(|(memory, _)| unknown.contains(&Item::Memory(*memory))).is_some() {
            data.bytes.clear();
        }
    }
    for (_, elem) in module.elems.iter_mut() {
        if matches!(elem.mode, ElemMode::Active(table, _) if unknown.contains(&Item::Table(table))) {
            elem.mode = ElemMode::Declared;
        }
    }
}
