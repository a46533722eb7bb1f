//! Finds what each function may do, so that other passes can move, merge and remove calls to it.
//!
//! ```wat
//! (func $square (param i32) (result i32) (i32.mul (local.get 0) (local.get 0)))
//! (drop (call $square (local.get $x)))   ;; a later --vacuum removes this
//! ```
//!
//! A loop or a cycle of calls may never end, which counts as an effect.

use rayon::prelude::*;
use wasm_hone_ir::{Body, Control, EffectScan, Effects, FuncId, IdVec, Module, State};

use super::CallGraph;
use crate::{Error, ModuleContext, Pass};

pub(crate) const GENERATE: Pass =
    Pass::module("generate-global-effects", "Finds what each function may do, for later passes", generate);

pub(crate) const DISCARD: Pass =
    Pass::module("discard-global-effects", "Forgets what --generate-global-effects found", discard);

const ANYTHING: Effects = Effects::new(State::ALL, State::ALL, Control::ANYTHING);

fn generate(cx: &ModuleContext<'_>, module: &mut Module) -> Result<bool, Error> {
    let graph = CallGraph::new(module);
    let scan = EffectScan::new(module, cx.settings().traps_never_happen);
    let mut effects: IdVec<FuncId, Effects> = IdVec::filled(ANYTHING, module.funcs.id_bound());
    let own: Vec<_> = module.par_bodies().map(|(func, body)| (func, without_calls(&scan, body))).collect();
    own.into_iter().for_each(|(func, own)| effects[func] = own);

    for component in graph.components() {
        let mut all = Effects::NONE;
        all.control.set(Control::HANG, graph.is_recursive(component));
        for &func in component {
            all = graph
                .callees(func)
                .iter()
                .fold(all | effects[func], |all, &(callee, _)| all | effects[callee]);
        }
        for &func in component {
            effects[func] = all;
            module.funcs[func].effects = (all != ANYTHING).then_some(all);
        }
    }
    Ok(false)
}

fn without_calls(scan: &EffectScan<'_>, body: &Body) -> Effects {
    let mut effects = Effects::NONE;
    body.for_each(|id, expr| {
        if expr.op.callee().is_none() {
            effects |= scan.own(body, id);
        }
    });
    effects.seen_by_caller()
}

fn discard(_: &ModuleContext<'_>, module: &mut Module) -> Result<bool, Error> {
    module.funcs.iter_mut().for_each(|(_, func)| func.effects = None);
    Ok(false)
}
