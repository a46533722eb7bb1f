//! Where active segments land, and whether applying them can fail.

use wasm_hone_ir::{Body, Data, Elem, ElemItems, ElemMode, FuncId, Item, Module, Op, TableId};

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

/// Whether the host can read and write `table`.
pub(super) fn is_public(module: &Module, table: TableId) -> bool {
    module.tables[table].import.is_some()
        || module.exports.iter().any(|export| export.item == Item::Table(table))
}

/// Whether `func` may turn out to have a subtype of its declared type, as an import can.
pub(super) fn may_have_subtype(module: &Module, func: FuncId) -> bool {
    let func = &module.funcs[func];
    func.import.is_some() && !module.types[func.ty].is_final
}
