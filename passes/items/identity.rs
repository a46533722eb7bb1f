//! Which functions the host can tell apart.
//!
//! Code cannot compare two function references, but a host can compare any that it gets hold of.

use rayon::prelude::*;
use wasm_hone_ir::{Body, ElemMode, Features, FuncId, IdVec, Item, Module, Op, TableId};

use super::segments::{entry_funcs, public_tables, referenced_func};
use crate::Settings;

/// For each function, whether the host may get a reference to it and look at that.
pub(crate) fn visible_funcs(module: &Module, settings: &Settings) -> IdVec<FuncId, bool> {
    let mut is_visible = IdVec::filled(false, module.funcs.id_bound());
    for export in &module.exports {
        if let Item::Func(func) = export.item {
            is_visible[func] = true;
        }
    }
    let references_escape = !settings.closed_world
        && module.features.intersects(Features::REFERENCE_TYPES | Features::BULK_MEMORY);
    let mut is_read: IdVec<TableId, bool> = IdVec::filled(false, module.tables.id_bound());
    public_tables(module).into_iter().for_each(|table| is_read[table] = true);
    if references_escape {
        let in_code: Vec<Op> =
            module.par_bodies().flat_map_iter(|(_, body)| reference_sources(body)).collect();
        // Plain entries of segments are judged below, by where they go.
        let is_entry = |item, constant| matches!(item, Item::Elem(_)) && referenced_func(constant).is_some();
        let constants = module.const_exprs().filter(|&(item, constant)| !is_entry(item, constant));
        for op in constants.flat_map(|(_, constant)| reference_sources(constant)).chain(in_code) {
            match op {
                Op::RefFunc(func) => is_visible[func] = true,
                Op::TableGet(table) | Op::TableCopy(_, table) => is_read[table] = true,
                _ => {}
            }
        }
    }
    for (_, elem) in module.elems.iter() {
        let is_seen = match elem.mode {
            ElemMode::Active(table, _) => is_read[table],
            ElemMode::Passive => references_escape,
            ElemMode::Declared => false,
        };
        if is_seen {
            entry_funcs(elem).for_each(|func| is_visible[func] = true);
        }
    }
    is_visible
}

/// The operators of `body` that make a reference to a function.
fn reference_sources(body: &Body) -> Vec<Op> {
    let mut sources = Vec::new();
    body.for_each(|_, expr| {
        if matches!(expr.op, Op::RefFunc(_) | Op::TableGet(_) | Op::TableCopy(..)) {
            sources.push(expr.op);
        }
    });
    sources
}
