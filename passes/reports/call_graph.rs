//! Prints direct calls in Graphviz's DOT language. Imports are dashed and exports are bold.
//!
//! ```text
//! digraph calls {
//!   0 [label="log", style=dashed];
//!   1 [label="main", style=bold];
//!   1 -> 0;
//! }
//! ```

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;
use wasm_hone_ir::{Id, Item, Module};

use super::func_name;
use crate::{Error, ModuleContext, Pass};

pub(super) const PASS: Pass =
    Pass::module("print-call-graph", "Prints direct calls as a Graphviz graph", run);

fn run(cx: &ModuleContext<'_>, module: &mut Module) -> Result<bool, Error> {
    let exported: FxHashSet<Item> = module.exports.iter().map(|export| export.item).collect();
    let mut graph = String::from("digraph calls {\n");
    for (id, func) in module.funcs.iter() {
        let label = func_name(module, id).replace('\\', "\\\\").replace('"', "\\\"");
        let style = match (func.import.is_some(), exported.contains(&Item::Func(id))) {
            (true, _) => ", style=dashed",
            (false, true) => ", style=bold",
            (false, false) => "",
        };
        graph += &format!("  {} [label=\"{label}\"{style}];\n", id.index());
    }
    for (caller, body) in module.bodies() {
        let mut callees = BTreeSet::new();
        body.for_each(|_, expr| callees.extend(expr.op.callee().map(Id::index)));
        graph.extend(callees.iter().map(|callee| format!("  {} -> {callee};\n", caller.index())));
    }
    cx.print(&(graph + "}\n"));
    Ok(false)
}
