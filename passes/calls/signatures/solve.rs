//! Decides, for the whole module at once, which parameters and results go.
//!
//! Each question starts from the best answer and gives way along the calls, so a value that is only
//! handed down a chain or around a cycle goes in one round.

use wasm_hone_ir::{FuncId, Id, IdVec, Module, Op};

use super::facts::{Facts, Fate, Site, Value};
use crate::analysis::size::constant_bytes;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum ParamEdit {
    Keep,
    Remove,
    Fix(Op),
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum ResultEdit {
    Keep,
    Remove,
    /// Remove it; callers that need it have this value.
    Known(Value),
}

/// How a function's signature changes.
pub(super) struct Edit {
    pub(super) params: Vec<ParamEdit>,
    pub(super) result: ResultEdit,
}

/// What the calls pass for a parameter.
#[derive(Clone, Copy, PartialEq)]
enum Passed {
    Nothing,
    Always(Op),
    Varying,
}

impl Passed {
    fn join(self, other: Self) -> Self {
        match (self, other) {
            (Self::Nothing, only) | (only, Self::Nothing) => only,
            _ if self == other => self,
            _ => Self::Varying,
        }
    }
}

/// Values that only rise, and the edges along which they do.
struct Network<T> {
    values: Vec<T>,
    edges: Vec<(usize, usize)>,
}

impl<T: Copy + PartialEq> Network<T> {
    fn new(start: T, len: usize) -> Self {
        Self { values: vec![start; len], edges: Vec::new() }
    }

    fn solve(mut self, join: impl Fn(T, T) -> T) -> Vec<T> {
        self.edges.sort_unstable();
        self.edges.dedup();
        let mut pending: Vec<usize> =
            self.edges.chunk_by(|a, b| a.0 == b.0).map(|edges| edges[0].0).collect();
        while let Some(from) = pending.pop() {
            let first = self.edges.partition_point(|edge| edge.0 < from);
            for &(_, to) in self.edges[first..].iter().take_while(|edge| edge.0 == from) {
                let joined = join(self.values[to], self.values[from]);
                if std::mem::replace(&mut self.values[to], joined) != joined {
                    pending.push(to);
                }
            }
        }
        self.values
    }
}

pub(super) fn solve(
    module: &Module,
    is_private: &IdVec<FuncId, bool>,
    facts: &IdVec<FuncId, Facts>,
) -> IdVec<FuncId, Option<Edit>> {
    let (params, results) =
        rayon::join(|| param_edits(is_private, facts), || result_edits(module, is_private, facts));
    let edit = |(params, result): (Vec<ParamEdit>, ResultEdit)| {
        let changes = result != ResultEdit::Keep || params.iter().any(|&param| param != ParamEdit::Keep);
        changes.then_some(Edit { params, result })
    };
    params.into_iter().zip(results).map(edit).collect()
}

fn param_edits(is_private: &IdVec<FuncId, bool>, facts: &IdVec<FuncId, Facts>) -> Vec<Vec<ParamEdit>> {
    let mut count = 0;
    let first: IdVec<FuncId, usize> =
        facts.values().iter().map(|facts| (count, count += facts.params.len()).0).collect();
    let (mut passed, mut used) = (Network::new(Passed::Nothing, count), Network::new(false, count));
    for (func, facts) in facts.iter() {
        for (slot, param) in (first[func]..).zip(&facts.params) {
            used.values[slot] = param.own_reads > 0 && !param.is_overwritten;
        }
        for site in &facts.sites {
            for (slot, &argument) in (first[site.callee]..).zip(facts.arguments(site)) {
                let value = match argument {
                    Value::Constant(op) => Passed::Always(op),
                    Value::Param(position) if is_private[func] => {
                        let (own, param) = (first[func] + position as usize, facts.params[position as usize]);
                        used.edges.extend((!param.is_overwritten).then_some((slot, own)));
                        passed.edges.push((own, slot));
                        if param.is_written { Passed::Varying } else { Passed::Nothing }
                    }
                    _ => Passed::Varying,
                };
                if passed.values[slot] != Passed::Varying {
                    passed.values[slot] = passed.values[slot].join(value);
                }
            }
        }
    }
    let (passed, used) = (passed.solve(Passed::join), used.solve(|a, b| a | b));
    let edit = |slot: usize| match passed[slot] {
        _ if !used[slot] => ParamEdit::Remove,
        Passed::Always(op) => ParamEdit::Fix(op),
        _ => ParamEdit::Keep,
    };
    let edits = |(func, facts): (FuncId, &Facts)| {
        (first[func]..).take(if is_private[func] { facts.params.len() } else { 0 }).map(edit).collect()
    };
    facts.iter().map(edits).collect()
}

fn result_edits(
    module: &Module,
    is_private: &IdVec<FuncId, bool>,
    facts: &IdVec<FuncId, Facts>,
) -> Vec<ResultEdit> {
    // The bytes saved by moving each known result to the callers; none if a tail call forbids it.
    let mut savings: IdVec<FuncId, Option<i64>> = (facts.values().iter())
        .map(|facts| facts.result.map(|(value, places)| value_bytes(value) * places as i64))
        .collect();
    for caller in facts.values() {
        for site in &caller.sites {
            if let Some(saved) = savings[site.callee]
                && let Some((value, _)) = facts[site.callee].result
            {
                savings[site.callee] = site_saving(caller, site, value).map(|more| saved + more);
            }
        }
    }
    let known =
        |func: FuncId| facts[func].result.filter(|_| savings[func] >= Some(0)).map(|(value, _)| value);

    let mut used = Network::new(false, facts.values().len());
    for (func, facts) in facts.iter() {
        used.values[func.index()] |= !is_private[func] || facts.must_keep_result;
        for site in &facts.sites {
            let (caller, callee) = (func.index(), site.callee.index());
            match site.fate {
                Fate::Dropped => {}
                Fate::Tested | Fate::Used => used.values[callee] = true,
                Fate::Returned => used.edges.push((caller, callee)),
                Fate::Tied => used.edges.extend([(caller, callee), (callee, caller)]),
            }
        }
    }
    let used = used.solve(|a, b| a | b);
    let edit = |(func, &is_private): (FuncId, &bool)| match known(func) {
        _ if !is_private || module.signature(func).results.is_empty() => ResultEdit::Keep,
        _ if !used[func.index()] => ResultEdit::Remove,
        Some(value) => ResultEdit::Known(value),
        None => ResultEdit::Keep,
    };
    is_private.iter().map(edit).collect()
}

/// The bytes that it takes to have `value` again after a call.
fn value_bytes(value: Value) -> i64 {
    match value {
        Value::Constant(op) => constant_bytes(op).into(),
        Value::Param(_) | Value::Local => 2,
        Value::Computed => 4,
    }
}

fn site_saving(caller: &Facts, site: &Site, result: Value) -> Option<i64> {
    const FOLDED_BRANCH: i64 = 4;
    let value =
        if let Value::Param(position) = result { caller.arguments(site)[position as usize] } else { result };
    match (site.fate, value) {
        (Fate::Tied, _) => None,
        (Fate::Dropped, _) => Some(1),
        (Fate::Tested, Value::Constant(_)) => Some(FOLDED_BRANCH),
        _ => Some(-value_bytes(value)),
    }
}
