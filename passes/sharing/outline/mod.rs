//! Moves repeated code into functions of its own.
//!
//! ```wat
//! (i32.store (local.get $p) (i32.add (i32.load (local.get $p)) (i32.const 1)))  ;; before
//! (i32.store (local.get $q) (i32.add (i32.load (local.get $q)) (i32.const 8)))
//!
//! (call $outlined (i32.const 1) (local.get $p))                                 ;; after
//! (call $outlined (i32.const 8) (local.get $q))
//! ```
//!
//! Code is read as a string of instructions (`tokens`), and any window of it that keeps its
//! branches inside may move (`repeats`). What the window takes from the stack, the locals that are
//! live at its start (`liveness`) and the constants that differ become parameters. It gives back
//! one value, or one local that it has written. No instruction changes its place in the order of
//! execution, so effects need no analysis.
//!
//! The windows that save most are chosen (`selection`) and replaced (`extraction`). Further rounds
//! find repeats among the new calls and within the new functions.

mod extraction;
mod kinds;
mod liveness;
mod repeats;
mod selection;
mod tokens;

use wasm_hone_ir::Module;

use crate::Pass;

pub(crate) const PASS: Pass = Pass::module(
    "outlining",
    "Moves repeated code into functions, with its locals as parameters",
    |_, module| Ok(outline(module)),
);

const MAX_ROUNDS: usize = 3;

/// Well within the million functions that engines accept.
const MAX_FUNCS: usize = 900_000;

fn outline(module: &mut Module) -> bool {
    let mut changed = false;
    for _ in 0..MAX_ROUNDS {
        let text = tokens::Text::new(module);
        let mut chosen = selection::select(&text, repeats::find(&text));
        chosen.truncate(MAX_FUNCS.saturating_sub(module.funcs.len()));
        if chosen.is_empty() {
            break;
        }
        extraction::extract(module, &text, &chosen);
        changed = true;
    }
    changed
}
