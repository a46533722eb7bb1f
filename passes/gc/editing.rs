//! Editing a module's code while reading its declarations.

use rayon::prelude::*;
use wasm_hone_ir::{Body, FuncId, Module};

/// Runs `edit` on every function body, in parallel, and returns the functions for which it returned
/// true. Meanwhile the module has no bodies.
pub(super) fn edit_bodies(
    module: &mut Module,
    edit: impl Fn(&Module, FuncId, &mut Body) -> bool + Sync,
) -> Vec<FuncId> {
    let mut bodies: Vec<_> =
        module.funcs.iter_mut().filter_map(|(id, func)| Some((id, func.body.take()?))).collect();
    let changed =
        bodies.par_iter_mut().filter_map(|(id, body)| edit(module, *id, body).then_some(*id)).collect();
    bodies.into_iter().for_each(|(id, body)| module.funcs[id].body = Some(body));
    changed
}

/// Runs `edit` on every constant expression. Meanwhile the module has empty ones.
pub(super) fn edit_constants(module: &mut Module, mut edit: impl FnMut(&Module, &mut Body)) {
    let mut constants: Vec<Body> =
        module.const_exprs_mut().map(|body| std::mem::replace(body, Body::new(&[]))).collect();
    constants.iter_mut().for_each(|body| edit(module, body));
    module.const_exprs_mut().zip(constants).for_each(|(place, body)| *place = body);
}
