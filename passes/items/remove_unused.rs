//! Removes the items that nothing needs, and the code of functions that cannot run.
//!
//! ```wat
//! (func $main (export "main") (call $helper))  (func $helper)  (func $other)  (global $g ..)  ;; before
//! (func $main (export "main") (call $helper))  (func $helper)                                 ;; after
//! ```
//!
//! An entry of a private table whose type no `call_indirect` asks for can only trap, so one such
//! entry stands in for all the others. In a closed world, a function whose reference is taken but
//! whose type is never called keeps its type and loses its code.

use rustc_hash::FxHashSet;
use wasm_hone_ir::{Body, ElemId, ElemItems, FuncId, IdVec, Item, Module, Op};

use super::reachability::Reachable;
use super::segments::target_table;
use crate::{Pass, Settings};

pub(crate) const PASS: Pass = Pass::module(
    "remove-unused-module-elements",
    "Removes functions, globals, tables, memories, tags, segments and imports that nothing needs",
    |cx, module| Ok(remove_unused(module, cx.settings(), &[])),
);

pub(crate) const KEEPING_FUNCTIONS: Pass = Pass::module(
    "remove-unused-nonfunction-module-elements",
    "Removes the items that nothing needs, but keeps every defined function",
    |cx, module| {
        let defined: Vec<FuncId> = module.bodies().map(|(func, _)| func).collect();
        Ok(remove_unused(module, cx.settings(), &defined))
    },
);

#[derive(Clone, Copy, PartialEq)]
enum Fate {
    Keep,
    Empty,
    Remove,
}

fn remove_unused(module: &mut Module, settings: &Settings, roots: &[FuncId]) -> bool {
    let funcs = &module.funcs;
    let mut changed =
        module.start.take_if(|start| funcs[*start].body.as_ref().is_some_and(does_nothing)).is_some();

    let reachable = Reachable::find(module, settings, roots);
    let mut fates = IdVec::filled(Fate::Remove, module.funcs.id_bound());
    for &func in module.funcs.ids() {
        if reachable.is_used(Item::Func(func)) {
            fates[func] = Fate::Keep;
        } else if reachable.is_named(func) {
            fates[func] = Fate::Empty;
        }
    }
    let entries = replace_dead_entries(module, &reachable, &mut fates);
    let unused: FxHashSet<Item> = other_items(module).filter(|&item| !reachable.is_used(item)).collect();

    changed |= !entries.is_empty() || !unused.is_empty();
    entries.into_iter().for_each(|(elem, funcs)| module.elems[elem].items = ElemItems::Funcs(funcs));
    changed |= module.funcs.retain(|func, _| fates[func] != Fate::Remove);
    for (func, _) in fates.iter().filter(|(_, fate)| **fate == Fate::Empty) {
        changed |= empty(module, func);
    }
    module.globals.retain(|id, _| !unused.contains(&Item::Global(id)));
    module.tables.retain(|id, _| !unused.contains(&Item::Table(id)));
    module.memories.retain(|id, _| !unused.contains(&Item::Memory(id)));
    module.tags.retain(|id, _| !unused.contains(&Item::Tag(id)));
    module.data.retain(|id, _| !unused.contains(&Item::Data(id)));
    module.elems.retain(|id, _| !unused.contains(&Item::Elem(id)));
    changed
}

fn does_nothing(body: &Body) -> bool {
    !body.any_under(body.root(), |_, expr| !matches!(expr.op, Op::Block(_) | Op::Nop | Op::Return))
}

/// Every item but the functions.
fn other_items(module: &Module) -> impl Iterator<Item = Item> {
    (module.globals.ids().iter().copied().map(Item::Global))
        .chain(module.tables.ids().iter().copied().map(Item::Table))
        .chain(module.memories.ids().iter().copied().map(Item::Memory))
        .chain(module.tags.ids().iter().copied().map(Item::Tag))
        .chain(module.data.ids().iter().copied().map(Item::Data))
        .chain(module.elems.ids().iter().copied().map(Item::Elem))
}

/// The new contents of the segments that have several entries that no call can reach.
fn replace_dead_entries(
    module: &Module,
    reachable: &Reachable<'_>,
    fates: &mut IdVec<FuncId, Fate>,
) -> Vec<(ElemId, Vec<FuncId>)> {
    let mut replaced = Vec::new();
    for (id, elem) in module.elems.iter().filter(|&(id, _)| reachable.is_used(Item::Elem(id))) {
        let (Some(table), ElemItems::Funcs(funcs)) = (target_table(elem), &elem.items) else { continue };
        let is_dead = |func: FuncId| !reachable.is_live_entry(table, func);
        // A function that runs is better out of the table, where other passes can change its type.
        let cost = |&func: &FuncId| (fates[func] == Fate::Keep, module.funcs[func].import.is_some());
        let Some(stand_in) = funcs.iter().copied().filter(|&func| is_dead(func)).min_by_key(cost) else {
            continue;
        };
        if fates[stand_in] == Fate::Remove {
            fates[stand_in] = Fate::Empty;
        }
        let entries: Vec<FuncId> =
            funcs.iter().map(|&func| if is_dead(func) { stand_in } else { func }).collect();
        if entries != *funcs {
            replaced.push((id, entries));
        }
    }
    replaced
}

/// Replaces the code of `func`, if it has any, with a trap.
fn empty(module: &mut Module, func: FuncId) -> bool {
    let func = &mut module.funcs[func];
    let Some(body) = &mut func.body else { return false };
    if matches!(*body.operands(body.root()), [only] if body[only].op == Op::Unreachable) {
        return false;
    }
    *body = Body::new(&module.types.func(func.ty).params);
    let trap = body.unreachable();
    let root = body.block(module.types.result(func.ty), &[trap]);
    body.set_root(root);
    func.effects = None;
    true
}
