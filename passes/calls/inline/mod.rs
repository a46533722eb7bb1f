//! Replaces calls with the code of the function that they call.
//!
//! ```wat
//! (func $twice (param $x i32) (result i32) (i32.add (local.get $x) (local.get $x)))
//! (call $twice (local.get $a))              ;; before
//! (i32.add (local.get $a) (local.get $a))   ;; after
//! ```
//!
//! Small functions are settled first, callees before callers, so each is judged by its final size.
//! Then every other function takes in its small callees and, from the top down, the whole tree of
//! functions that only it calls. So large code is copied once and optimized once, however long the
//! chain of calls.

mod callee;
mod expand;
pub(super) mod marks;
mod policy;
mod split;

use rayon::prelude::*;
use wasm_hone_formats::CodeSizer;
use wasm_hone_ir::{Body, FuncHints, FuncId, IdVec, Module};

use super::CallGraph;
use crate::editing::edit_each;
use crate::pipelines::OPTIMIZE_FUNCTIONS;
use crate::{Error, ModuleContext, Pass};
use callee::{Bulk, Callee};
use expand::{Change, Choices, expand};
use policy::{Arguments, Choice, Policy, Reach, arguments};

pub(crate) const PASS: Pass =
    Pass::module("inlining", "Replaces calls with the code that they call", |cx, module| {
        run(cx, module, false)
    });

pub(crate) const OPTIMIZING: Pass =
    Pass::module("inlining-optimizing", "Inlines, and optimizes the functions that changed", |cx, module| {
        run(cx, module, true)
    });

/// The most locals that moves bring to one function. Cutting a long chain here costs one call, and
/// keeps the analyses of locals cheap.
const MAX_MOVED_LOCALS: usize = 256;

struct Inliner<'a> {
    cx: &'a ModuleContext<'a>,
    policy: Policy,
    optimizes: bool,
    choices: Choices,
    changed: bool,
}

fn run(cx: &ModuleContext<'_>, module: &mut Module, optimizes: bool) -> Result<bool, Error> {
    let policy = Policy::new(cx, module)?;
    let mut graph = CallGraph::new(module);
    let heads = split::split_guards(module, &graph, &policy);
    if !heads.is_empty() {
        graph = CallGraph::new(module);
    }
    let choices = (0..module.funcs.id_bound()).map(|_| None).collect();
    let mut inliner = Inliner { cx, policy, optimizes, choices, changed: !heads.is_empty() };
    for head in heads {
        let callee = Callee::new(module, body_of(module, head));
        inliner.choices[head] = Some(Choice { callee, reach: Reach::Everywhere, bytes: 0 });
    }

    if inliner.settle_small(module, &graph) {
        inliner.remove_inlined(module, &graph);
        graph = CallGraph::new(module);
    }
    inliner.choose_moves(module, &graph);
    let callers: Vec<FuncId> = inliner.callers(&graph, module.funcs.ids()).collect();
    let grown = inliner.expand_all(module, &callers, false);
    inliner.remove_inlined(module, &graph);
    if optimizes {
        cx.optimize_funcs(module, &grown)?;
    }
    Ok(inliner.changed)
}

fn body_of(module: &Module, func: FuncId) -> &Body {
    module.funcs[func].body.as_ref().expect("only defined functions are chosen")
}

impl Inliner<'_> {
    fn may_inline(&self, module: &Module, graph: &CallGraph, func: FuncId) -> bool {
        // A removable call is better dropped whole, so it waits until the callers are optimized.
        let waits = if self.optimizes { FuncHints::empty() } else { FuncHints::REMOVABLE_IF_UNUSED };
        let item = &module.funcs[func];
        item.body.is_some()
            && !item.hints.intersects(FuncHints::NO_FULL_INLINE | waits)
            && graph.sites(func) > 0
    }

    /// Those of `funcs` that have something to inline and are not inlined themselves.
    fn callers(&self, graph: &CallGraph, funcs: &[FuncId]) -> impl Iterator<Item = FuncId> {
        let is_chosen = |func: FuncId| self.choices[func].is_some();
        funcs.iter().copied().filter(move |&func| !is_chosen(func) && graph.calls_any(func, is_chosen))
    }

    /// Inlines into `funcs`, and returns those that are worth optimizing again.
    fn expand_all(&mut self, module: &mut Module, funcs: &[FuncId], optimizes: bool) -> Vec<FuncId> {
        let changes = edit_each(module, funcs, |module, func, body| {
            let change = expand(module, &self.policy, &self.choices, func, body);
            if optimizes && change == Change::Grown {
                self.cx.for_func(module, func).run(&OPTIMIZE_FUNCTIONS, body);
            }
            body.compact();
            change
        });
        self.changed |= changes.iter().any(|&(_, change)| change != Change::None);
        changes.into_iter().filter_map(|(func, change)| (change == Change::Grown).then_some(func)).collect()
    }

    /// Inlines small functions into each other, and chooses where each goes. Returns whether any
    /// may have changed.
    fn settle_small(&mut self, module: &mut Module, graph: &CallGraph) -> bool {
        let mut heights: IdVec<FuncId, Option<usize>> = IdVec::filled(None, module.funcs.id_bound());
        let mut layers: Vec<Vec<FuncId>> = Vec::new();
        for &func in graph.bottom_up() {
            if self.may_inline(module, graph, func)
                && self.choices[func].is_none()
                && self.policy.is_small(body_of(module, func))
            {
                let below = graph.callees(func).iter().filter_map(|&(callee, _)| heights[callee]).max();
                let height = *heights[func].insert(below.map_or(0, |below| below + 1));
                layers.resize_with(layers.len().max(height + 1), Vec::new);
                layers[height].push(func);
            }
        }
        let sites = find_sites(module, graph, |func| heights[func].is_some());
        let sizer = CodeSizer::new(module);
        let mut any_caller = false;
        for layer in layers {
            let callers: Vec<FuncId> = self.callers(graph, &layer).collect();
            any_caller |= !callers.is_empty();
            self.expand_all(module, &callers, self.optimizes);
            let choose = |&func: &FuncId| {
                let body = body_of(module, func);
                let is_recursive = || body.any_under(body.root(), |_, expr| expr.op.callee() == Some(func));
                if !self.policy.is_small(body) || is_recursive() {
                    return None;
                }
                let bytes = sizer.size(module, body) as i64;
                self.policy.choose(Callee::new(module, body), bytes, &sites[func], graph.escapes(func))
            };
            let chosen: Vec<Option<Choice>> = layer.par_iter().map(choose).collect();
            layer.into_iter().zip(chosen).for_each(|(func, choice)| self.choices[func] = choice);
        }
        any_caller
    }

    /// Chooses the functions that move to their only call site.
    fn choose_moves(&mut self, module: &Module, graph: &CallGraph) {
        let is_movable = |func: FuncId| {
            self.may_inline(module, graph, func)
                && graph.sites(func) == 1
                && !graph.escapes(func)
                && self.policy.moves(body_of(module, func).node_count())
        };
        // Each function with all that moves into it, once it has had its turn.
        let mut totals: IdVec<FuncId, Option<Bulk>> = IdVec::filled(None, module.funcs.id_bound());
        let mut moves = Vec::new();
        for &func in graph.bottom_up() {
            let is_copied = self.choices[func].is_some() && !is_movable(func);
            if is_copied || !is_movable(func) && !graph.calls_any(func, |callee| totals[callee].is_some()) {
                continue;
            }
            let mut total = Bulk::of(body_of(module, func));
            let max_locals = total.locals + MAX_MOVED_LOCALS;
            for &(callee, count) in graph.callees(func) {
                if let Some(bulk) = totals[callee]
                    && total.locals + bulk.locals <= max_locals
                    && self.policy.fits(total + bulk)
                {
                    total = total + bulk;
                    moves.push(callee);
                } else if let Some(choice) = &self.choices[callee] {
                    total = (0..count).fold(total, |total, _| total + choice.callee.bulk);
                }
            }
            totals[func] = is_movable(func).then_some(total);
        }
        let callees: Vec<Callee> = moves
            .par_iter()
            .with_max_len(16)
            .map(|&func| Callee::new(module, body_of(module, func)))
            .collect();
        for (func, callee) in moves.into_iter().zip(callees) {
            let is_leaf = !callee.has_call;
            let reach = if is_leaf { Reach::Everywhere } else { Reach::Moved };
            self.choices[func] = Some(Choice { callee, reach, bytes: 0 });
        }
    }

    /// Removes the chosen functions that nothing calls any more. `graph` tells which escape.
    fn remove_inlined(&self, module: &mut Module, graph: &CallGraph) {
        let mut is_unused: IdVec<FuncId, bool> =
            self.choices.iter().map(|(func, choice)| choice.is_some() && !graph.escapes(func)).collect();
        let may_call_unused = |func: FuncId| graph.calls_any(func, |callee| self.choices[callee].is_some());
        let mut pending: Vec<FuncId> = module
            .funcs
            .ids()
            .iter()
            .copied()
            .filter(|&func| !is_unused[func] && may_call_unused(func))
            .collect();
        while !pending.is_empty() {
            let calls_of = |&func: &FuncId| {
                let mut called = Vec::new();
                body_of(module, func)
                    .for_each(|_, expr| called.extend(expr.op.callee().filter(|&callee| is_unused[callee])));
                called
            };
            pending = pending.par_iter().flat_map_iter(calls_of).collect();
            pending.retain(|&func| std::mem::take(&mut is_unused[func]));
        }
        module.funcs.retain(|func, _| !is_unused[func]);
    }
}

/// The arguments of each call to the functions for which `is_wanted` holds.
fn find_sites(
    module: &Module,
    graph: &CallGraph,
    is_wanted: impl Fn(FuncId) -> bool + Sync,
) -> IdVec<FuncId, Vec<Arguments>> {
    let scan = |(_, body): (FuncId, &Body)| {
        let mut found = Vec::new();
        body.for_each(|id, expr| {
            let callee = expr.op.callee().filter(|&callee| is_wanted(callee));
            found.extend(callee.map(|callee| (callee, arguments(module, body, id))));
        });
        found
    };
    let found: Vec<_> =
        module.par_bodies().filter(|&(func, _)| graph.calls_any(func, &is_wanted)).map(scan).collect();
    let mut sites = IdVec::filled(Vec::new(), module.funcs.id_bound());
    found.into_iter().flatten().for_each(|(callee, arguments)| sites[callee].push(arguments));
    sites
}
