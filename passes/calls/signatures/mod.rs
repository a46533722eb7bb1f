//! Removes parameters and results from functions that are only ever called directly.
//!
//! ```wat
//! (func $f (param $unused i32) (param $n i32) (result i32) ...)   ;; before
//! (drop (call $f (local.get $x) (i32.const 8)))
//!
//! (func $f (local $n i32) (local.set $n (i32.const 8)) ...)       ;; after
//! (call $f)
//! ```
//!
//! A parameter goes if it is unused or always the same constant. A result goes if it is unused, or
//! if it is always one constant or one argument and the callers get it in no more bytes.

mod facts;
mod flow;
mod rewrite;
mod solve;

use rayon::prelude::*;
use wasm_hone_ir::{EffectScan, FuncId, IdVec, Module, Type};

use super::CallGraph;
use crate::editing::edit_some;
use crate::{Error, ModuleContext, Pass};
use facts::Facts;
use rewrite::{Edits, rewrite};
use solve::{ParamEdit, ResultEdit, solve};

pub(crate) const PASS: Pass =
    Pass::module("dae", "Removes unused and constant arguments and results", |cx, module| {
        run(cx, module, false)
    });

pub(crate) const OPTIMIZING: Pass =
    Pass::module("dae-optimizing", "Runs --dae, and optimizes the functions that changed", |cx, module| {
        run(cx, module, true)
    });

/// A round follows values along whole chains of calls; only new folding calls for another.
const MAX_ROUNDS: usize = 3;

fn run(cx: &ModuleContext<'_>, module: &mut Module, optimizes: bool) -> Result<bool, Error> {
    let graph = CallGraph::new(module);
    let mut is_private = IdVec::filled(false, module.funcs.id_bound());
    module.bodies().for_each(|(func, _)| is_private[func] = graph.sites(func) > 0 && !graph.escapes(func));
    let mut facts: IdVec<FuncId, Facts> = (0..module.funcs.id_bound()).map(|_| Facts::default()).collect();
    let mut stale = module.funcs.ids().to_vec();
    stale.retain(|&func| is_private[func] || graph.calls_any(func, |callee| is_private[callee]));

    for round in 0..if optimizes { MAX_ROUNDS } else { 1 } {
        let gather = |&func: &FuncId| {
            Some((func, Facts::new(module, &is_private, func, module.funcs[func].body.as_ref()?)))
        };
        let fresh: Vec<_> = stale.par_iter().with_max_len(16).filter_map(gather).collect();
        fresh.into_iter().for_each(|(func, fresh)| facts[func] = fresh);

        let edits = solve(module, &is_private, &facts);
        let is_affected = |&func: &FuncId| {
            edits[func].is_some() || facts[func].sites.iter().any(|site| edits[site.callee].is_some())
        };
        stale = module.funcs.ids().iter().copied().filter(is_affected).collect();
        if stale.is_empty() {
            return Ok(round > 0);
        }
        let improvable = apply(cx, module, &edits, &stale);
        if optimizes {
            cx.optimize_funcs(module, &improvable)?;
        }
    }
    Ok(true)
}

/// Changes the signatures and rewrites `funcs`. Returns those that are worth optimizing again.
fn apply(cx: &ModuleContext<'_>, module: &mut Module, edits: &Edits, funcs: &[FuncId]) -> Vec<FuncId> {
    for (func, edit) in edits.iter().filter_map(|(func, edit)| Some((func, edit.as_ref()?))) {
        let old = module.signature(func);
        let kept = old.params.iter().zip(&edit.params).filter(|(_, edit)| **edit == ParamEdit::Keep);
        let params: Vec<Type> = kept.map(|(&ty, _)| ty).collect();
        let results = if edit.result == ResultEdit::Keep { old.results.clone() } else { Vec::new() };
        module.funcs[func].ty = module.types.add_func(&params, &results);
    }
    edit_some(module, funcs, |module, func, body| {
        let effects = EffectScan::new(module, cx.settings().traps_never_happen);
        let is_improvable = rewrite(module, effects, edits, func, body);
        body.compact();
        is_improvable
    })
}
