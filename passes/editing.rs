//! Editing a module's code while reading its declarations.

use std::cmp::Reverse;

use rayon::prelude::*;
use wasm_hone_ir::{Body, FuncId, Module};

/// Runs `edit` on the bodies of those `funcs` that have one, and gives the results in the same order.
/// Meanwhile those bodies are out of the module.
///
/// Threads take the largest batch first, so that none is left working alone at the end.
pub(crate) fn edit_each<T: Send>(
    module: &mut Module,
    funcs: &[FuncId],
    edit: impl Fn(&Module, FuncId, &mut Body) -> T + Sync,
) -> Vec<(FuncId, T)> {
    let mut jobs: Vec<Job<T>> = Vec::with_capacity(funcs.len());
    jobs.extend(funcs.iter().filter_map(|&func| Some((func, module.funcs[func].body.take()?, None))));
    let mut queue = batches(&mut jobs);
    queue.sort_by_key(|&(nodes, _)| Reverse(nodes));
    let run = |(_, batch): (usize, &mut [Job<T>])| {
        for (func, body, result) in batch {
            *result = Some(with_stack_for(body.label_bound(), || edit(module, *func, body)));
        }
    };
    if queue.len() > 1 {
        queue.into_iter().par_bridge().for_each(run)
    } else {
        queue.into_iter().for_each(run)
    }
    let put_back = |(func, body, result): Job<T>| {
        module.funcs[func].body = Some(body);
        (func, result.expect("every job has run"))
    };
    jobs.into_iter().map(put_back).collect()
}

type Job<T> = (FuncId, Body, Option<T>);

/// Runs of neighbours, each with its number of nodes. Neighbours are close in memory too, and
/// handing out small bodies one at a time would cost about as much as editing them.
fn batches<T>(mut jobs: &mut [Job<T>]) -> Vec<(usize, &mut [Job<T>])> {
    const MAX_NODES: usize = 2000;
    let mut batches = Vec::new();
    while let Some((_, first, _)) = jobs.first() {
        let (mut nodes, mut len) = (first.id_bound(), 1);
        while let Some((_, next, _)) =
            jobs.get(len).filter(|(_, next, _)| nodes + next.id_bound() <= MAX_NODES)
        {
            (nodes, len) = (nodes + next.id_bound(), len + 1);
        }
        let batch;
        (batch, jobs) = jobs.split_at_mut(len);
        batches.push((nodes, batch));
    }
    batches
}

/// Gives a body that may nest deeply one stack for all its walks. Each would otherwise map and touch
/// segments of its own, which doubles the time. Only the pages in use take memory.
fn with_stack_for<T>(labels: usize, work: impl FnOnce() -> T) -> T {
    const MANY_LABELS: usize = 4096;
    const BYTES_PER_LABEL: usize = 1024;
    const MAX_BYTES: usize = 256 << 20;
    if labels < MANY_LABELS {
        work()
    } else {
        stacker::grow(labels.saturating_mul(BYTES_PER_LABEL).min(MAX_BYTES), work)
    }
}

/// Runs `edit` on the bodies of `funcs`, and returns those for which it returned true.
pub(crate) fn edit_some(
    module: &mut Module,
    funcs: &[FuncId],
    edit: impl Fn(&Module, FuncId, &mut Body) -> bool + Sync,
) -> Vec<FuncId> {
    edit_each(module, funcs, edit).into_iter().filter_map(|(func, holds)| holds.then_some(func)).collect()
}

/// Runs `edit` on every function body, and returns the functions for which it returned true.
pub(crate) fn edit_bodies(
    module: &mut Module,
    edit: impl Fn(&Module, FuncId, &mut Body) -> bool + Sync,
) -> Vec<FuncId> {
    let funcs = module.funcs.ids().to_vec();
    edit_some(module, &funcs, edit)
}

/// Runs `edit` on every constant expression. Meanwhile the module has empty ones.
pub(crate) fn edit_constants(module: &mut Module, edit: impl Fn(&Module, &mut Body) + Sync) {
    let mut constants: Vec<Body> =
        module.const_exprs_mut().map(|body| std::mem::replace(body, Body::new(&[]))).collect();
    constants.par_iter_mut().for_each(|body| edit(module, body));
    module.const_exprs_mut().zip(constants).for_each(|(place, body)| *place = body);
}
