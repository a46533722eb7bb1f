//! Gives each value a number, and uses what that shows: constants, copies, repeated expressions,
//! loads of what was just stored, and conditions that an earlier branch has decided.
//!
//! ```wat
//! (local.set $y (local.get $x))
//! (if (i32.lt_u (local.get $x) (local.get $n))
//!   (then (br_if $fail (i32.ge_u (local.get $y) (local.get $n))) (call $use (local.get $y))))   ;; before
//!   (then (br_if $fail (i32.const 0)) (call $use (local.get $x))))                              ;; after
//! ```
//!
//! It is one walk in the order of the code, with no graph: `scopes` tells which of the things that
//! it has learned still hold.

mod bits;
mod compute;
mod reuse;
mod scopes;
mod state;
mod values;
mod walk;

use wasm_hone_ir::Body;

use crate::{FuncContext, Pass};

pub(super) const PASS: Pass =
    Pass::function("value-numbering", "Propagates constants, copies and facts, and reuses values", number)
        .also_named(&["precompute-propagate", "local-cse"]);

/// After coalescing, a local often gets the value that it already has, such as its initial zero.
pub(super) const REDUNDANT_SETS: Pass =
    Pass::function("rse", "Removes writes of the value that a local already has", remove_redundant_sets);

#[derive(Clone, Copy, PartialEq)]
enum Goal {
    /// Rewrite reads and expressions. Best while each local is one web.
    Values,
    /// Only remove writes, which would join webs if done earlier.
    Sets,
}

fn number(cx: &FuncContext<'_>, body: &mut Body) -> bool {
    walk::Walker::run(cx, body, Goal::Values)
}

fn remove_redundant_sets(cx: &FuncContext<'_>, body: &mut Body) -> bool {
    !body.locals().is_empty() && walk::Walker::run(cx, body, Goal::Sets)
}
