//! Imports each function once.
//!
//! ```wat
//! (import "env" "f" (func $a))  (import "env" "f" (func $b))  (call $b)  ;; before
//! (import "env" "f" (func $a))                                (call $a)  ;; after
//! ```

use rustc_hash::FxHashMap;
use wasm_hone_ir::{FuncId, Module};

use super::visible_funcs;
use crate::{Pass, Settings};

pub(crate) const PASS: Pass = Pass::module(
    "duplicate-import-elimination",
    "Merges function imports that have the same names and type",
    |cx, module| Ok(merge_imports(module, cx.settings())),
);

fn merge_imports(module: &mut Module, settings: &Settings) -> bool {
    let mut firsts = FxHashMap::default();
    let mut replacements: FxHashMap<FuncId, FuncId> = FxHashMap::default();
    for (id, func) in module.funcs.iter() {
        let Some(import) = &func.import else { continue };
        let first = *firsts.entry((&import.module, &import.name, func.ty, func.hints)).or_insert(id);
        if first != id {
            replacements.insert(id, first);
        }
    }
    if !replacements.is_empty() {
        // Each import of a host function is a new function, which the host may be handed back.
        let is_visible = visible_funcs(module, settings);
        replacements.retain(|&duplicate, _| !is_visible[duplicate]);
    }
    if replacements.is_empty() {
        return false;
    }
    module.redirect_funcs(|func| replacements.get(&func).copied().unwrap_or(func));
    module.funcs.retain(|func, _| !replacements.contains_key(&func))
}
