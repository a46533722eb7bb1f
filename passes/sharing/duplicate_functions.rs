//! Keeps one copy of functions that are the same, or that become so once their callees are merged.
//!
//! ```wat
//! (func $a (call $x))  (func $b (call $y))  (func $x (nop))  (func $y (nop))  ;; before
//! (func $a (call $x))                       (func $x (nop))                   ;; after
//! ```
//!
//! Two functions that the host can compare stay two: one forwards to the other, if that is shorter.

use std::collections::VecDeque;

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use wasm_hone_formats::CodeSizer;
use wasm_hone_ir::{Body, FuncId, Id, IdVec, Module, Op};

use super::shapes::{body_of, same_shapes};
use super::thunk::thunk;
use crate::items::visible_funcs;
use crate::{Pass, Settings};

pub(crate) const PASS: Pass =
    Pass::module("duplicate-function-elimination", "Keeps one copy of identical functions", |cx, module| {
        Ok(merge_duplicates(module, cx.settings()))
    });

type Visibility = IdVec<FuncId, bool>;

/// A function that has the same shape as another.
struct Candidate {
    func: FuncId,
    shape: usize,
    /// The functions that it names where the others of its shape may name different ones.
    targets: Vec<FuncId>,
}

fn merge_duplicates(module: &mut Module, settings: &Settings) -> bool {
    let is_visible = visible_funcs(module, settings);
    let classes = equal_functions(module, &is_visible);
    if classes.is_empty() {
        return false;
    }
    let mut keepers: IdVec<FuncId, FuncId> = (0..module.funcs.id_bound()).map(FuncId::new).collect();
    let mut forwarded = Vec::new();
    for class in classes {
        let keeper = class.iter().copied().find(|&func| is_visible[func]).unwrap_or(class[0]);
        class.iter().for_each(|&func| keepers[func] = keeper);
        forwarded.extend(class.into_iter().filter(|&func| func != keeper && is_visible[func]));
    }

    let sizer = CodeSizer::new(module);
    let shorter_thunk = |func: FuncId| {
        let (old, new) = (body_of(module, func), thunk(module, func, keepers[func], &[]));
        (sizer.size(module, &new) < sizer.size(module, old)).then_some((func, new))
    };
    let thunks: Vec<(FuncId, Body)> = forwarded.into_par_iter().filter_map(shorter_thunk).collect();
    let mut changed = !thunks.is_empty();
    thunks.into_iter().for_each(|(func, body)| module.funcs[func].body = Some(body));

    let redirect_calls = |(_, body): (FuncId, &mut Body)| {
        let mut changed = false;
        body.for_each_op_mut(|op, _| {
            if let Some(target) = mergeable_target(op, &is_visible) {
                changed |= std::mem::replace(target, keepers[*target]) != *target;
            }
        });
        changed
    };
    changed |= module.par_bodies_mut().map(redirect_calls).reduce(|| false, |a, b| a | b);
    let replacement = |func: FuncId| if is_visible[func] { func } else { keepers[func] };
    module.redirect_funcs(replacement);
    changed | module.funcs.retain(|func, _| replacement(func) == func)
}

/// The function that `op` names, if an equal one would do as well.
fn mergeable_target<'a>(op: &'a mut Op, is_visible: &Visibility) -> Option<&'a mut FuncId> {
    match op {
        Op::Call(func) | Op::ReturnCall(func) => Some(func),
        Op::RefFunc(func) => Some(func).filter(|func| !is_visible[**func]),
        _ => None,
    }
}

/// Classes of two or more functions that do the same.
fn equal_functions(module: &Module, is_visible: &Visibility) -> Vec<Vec<FuncId>> {
    let no_func = FuncId::new(u32::MAX as usize);
    let shapes = same_shapes(module, 0, |op| {
        mergeable_target(op, is_visible).into_iter().for_each(|func| *func = no_func)
    });
    let candidate = |shape: usize, func: FuncId| {
        let mut targets = Vec::new();
        body_of(module, func)
            .for_each(|_, expr| targets.extend(mergeable_target(&mut { expr.op }, is_visible).copied()));
        Candidate { func, shape, targets }
    };
    let candidates: Vec<Candidate> = (shapes.par_iter().enumerate())
        .flat_map_iter(|(shape, funcs)| funcs.iter().map(move |&func| candidate(shape, func)))
        .collect();
    let leaders = congruence(&candidates, module.funcs.id_bound());
    let mut members: Vec<FuncId> = candidates.iter().map(|candidate| candidate.func).collect();
    members.sort_by_key(|&func| leaders[func]);
    members
        .chunk_by(|&a, &b| leaders[a] == leaders[b])
        .filter(|class| class.len() > 1)
        .map(<[_]>::to_vec)
        .collect()
}

/// For each function, one member of its class. Merging two classes looks again only at the users
/// of the smaller one.
fn congruence(candidates: &[Candidate], func_bound: usize) -> IdVec<FuncId, FuncId> {
    let mut leaders: IdVec<FuncId, FuncId> = (0..func_bound).map(FuncId::new).collect();
    let mut followers: IdVec<FuncId, Vec<FuncId>> = IdVec::filled(Vec::new(), func_bound);
    let mut users: IdVec<FuncId, Vec<usize>> = IdVec::filled(Vec::new(), func_bound);
    for (index, candidate) in candidates.iter().enumerate() {
        candidate.targets.iter().for_each(|&target| users[target].push(index));
    }
    let mut seen: FxHashMap<(usize, Vec<Option<FuncId>>), FuncId> = FxHashMap::default();
    let mut queue: VecDeque<usize> = (0..candidates.len()).collect();
    let mut is_queued = vec![true; candidates.len()];
    while let Some(index) = queue.pop_front() {
        is_queued[index] = false;
        let Candidate { func, shape, ref targets } = candidates[index];
        // Recursion has a key of its own, so that two functions that call themselves are equal.
        let key = targets.iter().map(|&target| (target != func).then(|| leaders[target])).collect();
        let twin = *seen.entry((shape, key)).or_insert(func);
        let (mut large, mut small) = (leaders[twin], leaders[func]);
        if large == small {
            continue;
        }
        if followers[large].len() < followers[small].len() {
            std::mem::swap(&mut large, &mut small);
        }
        for moved in std::mem::take(&mut followers[small]).into_iter().chain([small]) {
            leaders[moved] = large;
            followers[large].push(moved);
            queue.extend(users[moved].iter().filter(|&&user| !std::mem::replace(&mut is_queued[user], true)));
        }
    }
    leaders
}
