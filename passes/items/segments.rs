//! Where active segments land, and whether applying them can fail.

use rustc_hash::FxHashSet;
use wasm_hone_ir::{
    Body, Data, DataId, Elem, ElemId, ElemItems, ElemMode, FuncId, IdVec, Item, MemoryId, Module, Op, TableId,
};

/// The value of an offset expression, if it is a plain number.
pub(super) fn constant_offset(offset: &Body) -> Option<u64> {
    offset.as_literal(offset.root())?.unsigned()
}

fn fits(offset: &Body, len: usize, size: u128) -> bool {
    constant_offset(offset).is_some_and(|start| u128::from(start) + len as u128 <= size)
}

/// Whether instantiation may trap on this segment.
pub(super) fn data_may_trap(module: &Module, data: &Data) -> bool {
    data.active
        .as_ref()
        .is_some_and(|(memory, offset)| !fits(offset, data.bytes.len(), module.memories[*memory].min_bytes()))
}

/// Whether instantiation may trap on this segment.
pub(super) fn elem_may_trap(module: &Module, elem: &Elem) -> bool {
    matches!(&elem.mode, ElemMode::Active(table, offset)
        if !fits(offset, elem.items.len(), module.tables[*table].limits.min.into()))
}

/// The table that an active segment is copied to.
pub(super) fn target_table(elem: &Elem) -> Option<TableId> {
    if let ElemMode::Active(table, _) = elem.mode { Some(table) } else { None }
}

/// The function that a constant expression is a plain reference to.
pub(super) fn referenced_func(constant: &Body) -> Option<FuncId> {
    if let Op::RefFunc(func) = constant[constant.root()].op { Some(func) } else { None }
}

/// The functions that are entries of a segment.
pub(super) fn entry_funcs(elem: &Elem) -> impl Iterator<Item = FuncId> {
    let (funcs, exprs): (&[FuncId], &[Body]) = match &elem.items {
        ElemItems::Funcs(funcs) => (funcs, &[]),
        ElemItems::Exprs(_, exprs) => (&[], exprs),
    };
    funcs.iter().copied().chain(exprs.iter().filter_map(referenced_func))
}

/// The tables that the host can read and write.
pub(super) fn public_tables(module: &Module) -> FxHashSet<TableId> {
    let imported = module.tables.iter().filter(|(_, table)| table.import.is_some()).map(|(id, _)| id);
    let exported = module
        .exports
        .iter()
        .filter_map(|export| if let Item::Table(id) = export.item { Some(id) } else { None });
    imported.chain(exported).collect()
}

/// The active segments of each table, in order.
pub(super) fn elems_by_table(module: &Module) -> IdVec<TableId, Vec<ElemId>> {
    let mut elems = IdVec::filled(Vec::new(), module.tables.id_bound());
    for (id, elem) in module.elems.iter() {
        target_table(elem).into_iter().for_each(|table| elems[table].push(id));
    }
    elems
}

/// The active segments of each memory, in order.
pub(super) fn data_by_memory(module: &Module) -> IdVec<MemoryId, Vec<DataId>> {
    let mut segments = IdVec::filled(Vec::new(), module.memories.id_bound());
    for (id, data) in module.data.iter() {
        data.active.iter().for_each(|&(memory, _)| segments[memory].push(id));
    }
    segments
}
