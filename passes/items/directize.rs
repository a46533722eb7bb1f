//! Makes a `call_indirect` direct where the index is constant and the table cannot change.
//!
//! ```wat
//! (elem (i32.const 1) $f)  (call_indirect (type $t) (local.get $x) (i32.const 1))  ;; before
//! (elem (i32.const 1) $f)  (call $f (local.get $x))                                ;; after
//! ```
//!
//! With `--pass-arg=directize-initial-contents-immutable`, the entries that segments write are
//! taken to stay, even in a table that is imported, exported or written.

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};
use wasm_hone_ir::{
    Body, ElemId, ElemItems, ElemMode, ExprId, FuncId, HeapType, Module, Op, TableId, Type, TypeId,
};

use super::segments::{constant_offset, elems_by_table, public_tables, referenced_func};
use crate::Pass;
use crate::analysis::survey::{may_have_subtype, written_table};

pub(crate) const PASS: Pass = Pass::module(
    "directize",
    "Turns indirect calls with a constant index into direct calls",
    |cx, module| {
        Ok(directize(module, cx.settings().pass_arg("directize-initial-contents-immutable").is_some()))
    },
);

/// What a call through one slot of a table does.
#[derive(Clone, Copy)]
enum Slot {
    Calls(FuncId),
    Traps,
    Unknown,
}

struct Contents {
    written: FxHashMap<u64, Slot>,
    /// What every other index gives.
    rest: Slot,
}

/// A `call_indirect` with a constant index.
struct Site {
    func: FuncId,
    call: ExprId,
    ty: TypeId,
    table: TableId,
    index: u64,
}

fn directize(module: &mut Module, initial_contents_stay: bool) -> bool {
    if module.tables.is_empty() {
        return false;
    }
    let (sites, written): (Vec<Vec<Site>>, Vec<Vec<TableId>>) =
        module.par_bodies().map(|(func, body)| scan(func, body)).unzip();
    let written: FxHashSet<TableId> = written.into_iter().flatten().collect();
    let (public, elems) = (public_tables(module), elems_by_table(module));
    let filled_imports =
        module.tables.iter().filter(|&(id, table)| table.import.is_some() && !elems[id].is_empty()).count();
    let mut tables: FxHashMap<TableId, Option<Contents>> = FxHashMap::default();
    let mut changed = false;
    for site in sites.into_iter().flatten() {
        let contents = tables.entry(site.table).or_insert_with(|| {
            let (table, own) = (site.table, &elems[site.table]);
            let is_fixed = !public.contains(&table) && !written.contains(&table);
            // Two imports may be one table.
            let may_have_others =
                module.tables[table].import.is_some() && filled_imports > usize::from(!own.is_empty());
            (is_fixed || initial_contents_stay && !may_have_others)
                .then(|| contents(module, table, own, is_fixed))?
        });
        if let Some(contents) = contents {
            changed |=
                rewrite(module, &site, contents.written.get(&site.index).copied().unwrap_or(contents.rest));
        }
    }
    changed
}

/// The calls with a constant index, and the tables that are written.
fn scan(func: FuncId, body: &Body) -> (Vec<Site>, Vec<TableId>) {
    let (mut sites, mut written) = (Vec::new(), Vec::new());
    body.for_each(|call, expr| {
        if let Op::CallIndirect(ty, table) | Op::ReturnCallIndirect(ty, table) = expr.op {
            let index = body.operands(call).last().and_then(|&index| body.as_literal(index)?.unsigned());
            sites.extend(index.map(|index| Site { func, call, ty, table, index }));
        }
        written.extend(written_table(expr.op));
    });
    (sites, written)
}

/// What `table` holds after instantiation, unless a segment's place is unknown.
fn contents(module: &Module, table: TableId, segments: &[ElemId], is_fixed: bool) -> Option<Contents> {
    let mut written = FxHashMap::default();
    for elem in segments.iter().map(|&id| &module.elems[id]) {
        let ElemMode::Active(_, offset) = &elem.mode else { continue };
        let start = constant_offset(offset)?;
        let indices = start..start.checked_add(elem.items.len() as u64)?;
        let slot = |entry: &Body| match referenced_func(entry) {
            Some(func) => Slot::Calls(func),
            None if is_fixed && matches!(entry[entry.root()].op, Op::RefNull(_)) => Slot::Traps,
            None => Slot::Unknown,
        };
        match &elem.items {
            ElemItems::Funcs(funcs) => written.extend(indices.zip(funcs.iter().copied().map(Slot::Calls))),
            ElemItems::Exprs(_, entries) => written.extend(indices.zip(entries.iter().map(slot))),
        }
    }
    let rest = if is_fixed && module.tables[table].init.is_none() { Slot::Traps } else { Slot::Unknown };
    Some(Contents { written, rest })
}

fn rewrite(module: &mut Module, site: &Site, slot: Slot) -> bool {
    let target = match slot {
        Slot::Calls(func) => {
            let ty = module.funcs[func].ty;
            let fits = module.types.is_heap_subtype(HeapType::Defined(ty), HeapType::Defined(site.ty));
            if !fits && may_have_subtype(module, func) {
                return false;
            }
            fits.then_some((func, module.types.result(ty)))
        }
        Slot::Traps => None,
        Slot::Unknown => return false,
    };
    let body = module.funcs[site.func].body.as_mut().expect("the call is in this body");
    let is_tail_call = body[site.call].op.is_tail_call();
    let mut arguments = body.operands(site.call).to_vec();
    arguments.pop();
    match target {
        Some((func, _)) if is_tail_call => body.set(site.call, Op::ReturnCall(func), Type::NEVER, &arguments),
        Some((func, result)) => body.set(site.call, Op::Call(func), result, &arguments),
        // A block that holds the trap could not stand where diverging code does.
        None if is_tail_call => return false,
        None => {
            let mut statements: Vec<ExprId> =
                arguments.into_iter().map(|argument| body.drop(argument)).collect();
            statements.push(body.unreachable());
            body.set_block(site.call, &statements);
        }
    }
    true
}
