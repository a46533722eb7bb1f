//! Gives each string constant one global, so that engines create it once.
//!
//! ```wat
//! (call $f (string.const "a"))                                           ;; before
//! (global $a (ref string) (string.const "a"))   (call $f (global.get $a))   ;; after
//! ```

use indexmap::{IndexMap, IndexSet};
use wasm_hone_ir::{Body, Global, GlobalId, Module, Op, StringId};

use super::STRING;
use super::constants_section::quote;
use crate::Pass;

pub(super) const PASS: Pass =
    Pass::module("string-gathering", "Moves each string constant into one global", |_, module| {
        Ok(run(module))
    });

/// How much of a string goes into the name of its global.
const NAME_UNITS: usize = 40;

fn run(module: &mut Module) -> bool {
    // A table's initial value may read only imported globals, so it keeps its constant.
    let inits: Vec<_> = module.tables.iter_mut().map(|(_, table)| table.init.take()).collect();
    let changed = gather(module).1;
    module.tables.iter_mut().zip(inits).for_each(|((_, table), init)| table.init = init);
    changed
}

/// Returns the global of each string, in the order of their contents, and whether anything changed.
pub(super) fn gather(module: &mut Module) -> (IndexMap<StringId, GlobalId>, bool) {
    let (mut strings, mut uses) = (IndexSet::new(), 0);
    for body in module.const_exprs().map(|(_, body)| body).chain(module.bodies().map(|(_, body)| body)) {
        body.for_each(|_, expr| {
            if let Op::StringConst(string) = expr.op {
                strings.insert(string);
                uses += 1;
            }
        });
    }
    strings.sort_by(|&a, &b| module.string(a).cmp(module.string(b)));

    let existing: IndexMap<StringId, GlobalId> = module
        .globals
        .iter()
        .rev()
        .filter(|(_, global)| global.ty == STRING)
        .filter_map(|(id, global)| Some((constant_of(global)?, id)))
        .collect();
    if uses == existing.len() {
        return (strings.into_iter().map(|string| (string, existing[&string])).collect(), false);
    }
    let definition = |string| Body::constant_op(Op::StringConst(string), STRING);
    let mut add = |string| {
        let (mut global, units) = (Global::new(STRING, false, definition(string)), module.string(string));
        global.name = Some(format!("string.const_{}", quote(&units[..units.len().min(NAME_UNITS)])));
        module.globals.add(global)
    };
    let globals: IndexMap<StringId, GlobalId> = strings
        .into_iter()
        .map(|string| (string, existing.get(&string).copied().unwrap_or_else(|| add(string))))
        .collect();

    module.for_each_code_mut(|body| {
        body.for_each_op_mut(|op, _| {
            if let Op::StringConst(string) = *op {
                *op = Op::GlobalGet(globals[&string]);
            }
        });
    });
    globals.iter().for_each(|(&string, &global)| module.globals[global].init = Some(definition(string)));
    // Other globals may now read these.
    let order: IndexSet<GlobalId> = globals.values().chain(module.globals.ids()).copied().collect();
    module.globals.reorder(order.into_iter().collect());
    (globals, true)
}

/// The string that `global` always holds.
pub(super) fn constant_of(global: &Global) -> Option<StringId> {
    match global.init.as_ref().map(|init| init[init.root()].op) {
        Some(Op::StringConst(string)) if !global.mutable => Some(string),
        _ => None,
    }
}
