//! Removes what Emscripten needs only while it links: the text of `EM_ASM` and `EM_JS` blocks, and
//! the round trip through JavaScript for a call that cannot throw.
//!
//! ```wat
//! (call $invoke_vi (i32.const 7) (local.get $x))  ;; before, where slot 7 of the table is $f
//! (call $f (local.get $x))                        ;; after
//! ```

use std::ops::Range;

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use wasm_hone_ir::{
    Body, DataId, ElemItems, ElemMode, ExprId, Features, FuncId, IdVec, Item, Literal, Module, Num, Op,
};

use super::bodies;
use crate::editing::edit_bodies;
use crate::{Error, ModuleContext, Pass};

pub(crate) const PASS: Pass = Pass::module(
    "post-emscripten",
    "Removes Emscripten's link-time data and the invokes of functions that cannot throw",
    run,
)
.changing_behaviour();

fn run(cx: &ModuleContext<'_>, module: &mut Module) -> Result<bool, Error> {
    // The loader of a side module reads its JavaScript out of memory at run time.
    let is_side_module = cx.settings().pass_arg("post-emscripten-side-module").is_some();
    let export_count = module.exports.len();
    for section in ["em_asm", "em_js", "em_lib_deps"] {
        let marks = [format!("__start_{section}"), format!("__stop_{section}")];
        let (Some(start), Some(stop)) =
            (exported_address(module, &marks[0]), exported_address(module, &marks[1]))
        else {
            continue;
        };
        if !is_side_module || section == "em_lib_deps" {
            erase(module, start..stop);
        }
        if !is_side_module || section != "em_asm" {
            module.exports.retain(|export| !marks.contains(&export.name));
        }
    }
    module.exports.retain(|export| is_side_module || !export.name.starts_with("__em_js__"));
    Ok(call_directly(module) || module.exports.len() != export_count)
}

fn constant(body: &Body, id: ExprId) -> Option<u64> {
    body.as_literal(id).and_then(Literal::unsigned)
}

fn exported_address(module: &Module, name: &str) -> Option<u64> {
    let Item::Global(global) = module.export(name)? else { return None };
    let init = module.globals[global].init.as_ref()?;
    constant(init, init.root())
}

/// The address that `id` gives. In relocatable code, as in its exports, `__memory_base` counts as zero.
fn address(module: &Module, body: &Body, id: ExprId) -> Option<u64> {
    let term = |id: ExprId| match body[id].op {
        Op::GlobalGet(global) => {
            module.globals[global].import.as_ref()?.is("env", "__memory_base").then_some(0)
        }
        _ => constant(body, id),
    };
    match (body[id].op, body.operands(id)) {
        (Op::Num(Num::I32Add | Num::I64Add), &[left, right]) => term(left)?.checked_add(term(right)?),
        _ => term(id),
    }
}

/// Where each passive segment is copied to, if it is copied once, from its start, to a known place.
fn passive_addresses(module: &Module) -> FxHashMap<DataId, Option<u64>> {
    let mut addresses = FxHashMap::default();
    if module.data.iter().all(|(_, data)| data.active.is_some()) {
        return addresses;
    }
    for (_, body) in module.bodies() {
        body.for_each(|id, expr| {
            if let (Op::MemoryInit(data, _), &[to, from, _]) = (expr.op, body.operands(id)) {
                let at = address(module, body, to).filter(|_| constant(body, from) == Some(0));
                addresses.entry(data).and_modify(|known| *known = None).or_insert(at);
            }
        });
    }
    addresses
}

/// Zeroes `range` in the segment that holds it, and empties an active segment that holds no more.
fn erase(module: &mut Module, range: Range<u64>) {
    let passive = passive_addresses(module);
    for id in module.data.ids().to_vec() {
        let start = match &module.data[id].active {
            Some((_, offset)) => address(module, offset, offset.root()),
            None => passive.get(&id).copied().flatten(),
        };
        let data = &mut module.data[id];
        let within = |at: u64| usize::try_from(at.checked_sub(start?)?).ok();
        let (Some(from), Some(to)) = (within(range.start), within(range.end)) else { continue };
        if data.active.is_some() && (from, to) == (0, data.bytes.len()) {
            data.bytes.clear();
        } else if let Some(bytes) = data.bytes.get_mut(from..to) {
            bytes.fill(0);
        }
    }
}

/// The function in each slot of the first table, unless a segment's place is unknown. Emscripten
/// never overwrites these slots.
fn table_slots(module: &Module) -> Option<FxHashMap<u64, FuncId>> {
    let first = *module.tables.ids().first()?;
    let mut slots = FxHashMap::default();
    for (_, elem) in module.elems.iter() {
        match (&elem.mode, &elem.items) {
            (ElemMode::Active(table, offset), ElemItems::Funcs(funcs)) if *table == first => {
                slots.extend((constant(offset, offset.root())?..u64::MAX).zip(funcs.iter().copied()));
            }
            (ElemMode::Active(table, _), _) if *table == first => return None,
            _ => {}
        }
    }
    Some(slots)
}

/// Which functions may throw or reach the host, which is how Emscripten throws and jumps.
fn may_throw(module: &Module) -> IdVec<FuncId, bool> {
    let scan = |(func, body): (FuncId, &Body)| {
        let (mut callees, mut throws) = (Vec::new(), false);
        body.for_each(|_, expr| {
            callees.extend(expr.op.callee());
            throws |= bodies::is_indirect_call(expr.op)
                || matches!(expr.op, Op::Throw(_) | Op::ThrowRef | Op::Rethrow(_))
                || expr.op.feature() == Features::STACK_SWITCHING;
        });
        (func, callees, throws)
    };
    let mut callers = IdVec::filled(Vec::new(), module.funcs.id_bound());
    let mut pending: Vec<FuncId> =
        module.funcs.iter().filter_map(|(id, func)| func.import.as_ref().map(|_| id)).collect();
    for (func, callees, throws) in module.par_bodies().map(scan).collect::<Vec<_>>() {
        callees.into_iter().for_each(|callee| callers[callee].push(func));
        pending.extend(throws.then_some(func));
    }
    let mut throws = IdVec::filled(false, module.funcs.id_bound());
    while let Some(func) = pending.pop() {
        throws[func] = true;
        pending.append(&mut callers[func]);
    }
    throws
}

fn call_directly(module: &mut Module) -> bool {
    let is_invoke = |module: &Module, func: FuncId| {
        let import = module.funcs[func].import.as_ref();
        import.is_some_and(|import| import.module == "env" && import.name.starts_with("invoke_"))
    };
    if !module.funcs.ids().iter().any(|&func| is_invoke(module, func)) {
        return false;
    }
    let Some(slots) = table_slots(module) else { return false };
    let throws = may_throw(module);
    let direct_target = |module: &Module, body: &Body, id: ExprId| {
        let Op::Call(invoke) = body[id].op else { return None };
        let slot = body.operands(id).first().filter(|_| is_invoke(module, invoke))?;
        let target = *slots.get(&constant(body, *slot)?)?;
        let (given, taken) = (module.signature(invoke), module.signature(target));
        (!throws[target] && given.params[1..] == taken.params && given.results == taken.results)
            .then_some(target)
    };
    let changed = edit_bodies(module, |module, _, body| {
        let mut calls = Vec::new();
        body.for_each(|id, _| calls.extend(direct_target(module, body, id).map(|target| (id, target))));
        for &(id, target) in &calls {
            let arguments = body.operands(id)[1..].to_vec();
            body.set(id, Op::Call(target), body[id].ty, &arguments);
        }
        !calls.is_empty()
    });
    !changed.is_empty()
}
