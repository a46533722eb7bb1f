//! Passes that say something about a module, and leave its code as it is.

mod call_graph;
mod features;
mod function_map;
mod metrics;
mod print;

use wasm_hone_ir::{FuncId, Id, Module};

use crate::Pass;

pub(crate) const PASSES: &[Pass] = &[
    print::PASS,
    function_map::PASS,
    call_graph::PASS,
    metrics::TOTALS,
    metrics::BY_FUNCTION,
    metrics::SIZES,
    features::PRINT,
    features::EMIT,
];

/// A function's name on one line. One without a name goes by its index in the input.
fn func_name(module: &Module, func: FuncId) -> String {
    match &module.funcs[func].name {
        Some(name) => name.replace(char::is_control, " "),
        None => func.index().to_string(),
    }
}
