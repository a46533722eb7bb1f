//! Puts each function soon after the code that is most like it, where a compressor finds matches.
//!
//! ```wat
//! (func $sort_u32 ..)  (func $parse ..)  (func $sort_u64 ..)  ;; before
//! (func $sort_u32 ..)  (func $sort_u64 ..)  (func $parse ..)  ;; after
//! ```
//!
//! A function is described by a sample of its *shingles*: hashes of a few operators in a row. The
//! next function is the one that shares the most with what was placed lately; older code counts
//! for less, as it slides out of the compressor's window. The most used functions are placed first,
//! to get the short indices.

use std::hash::BuildHasher;

use rayon::prelude::*;
use rustc_hash::FxBuildHasher;
use wasm_hone_ir::{Body, FuncId, Immediate, Module, Op};

use super::reorder_functions::{set_order, tiers};
use super::tournament::Tournament;
use crate::{Pass, SizeGoal};

pub(crate) const PASS: Pass = Pass::module(
    "reorder-functions-by-similarity",
    "Puts similar functions together and the most used ones first, for compression",
    |cx, module| Ok(reorder(module, cx.settings().size_goal)),
);

/// The operators in a shingle: about eight bytes.
const SHINGLE_NODES: u32 = 4;
/// One shingle in this many is kept, chosen by its hash so that equal ones are kept together.
const SAMPLE: u64 = 6;
/// After about this many nodes, placed code counts for a third. Gzip's window holds about as many.
const WINDOW_NODES: f64 = 11_000.0;
/// How many waiting functions a placed shingle is credited to.
const MAX_CREDITS: usize = 16;
/// A short index takes a function away from its like, so this many of its nodes cancel one use.
const NODES_PER_USE: i64 = 4;

fn reorder(module: &mut Module, goal: SizeGoal) -> bool {
    let cost_of_moving =
        |body: &Body| if goal == SizeGoal::Raw { 0 } else { body.node_count() as i64 / NODES_PER_USE };
    let tiers = tiers(module, cost_of_moving);
    let funcs = tiers.concat();
    let mut chain = Chain::new(module, &funcs);
    let mut start = 0;
    for tier in &tiers {
        chain.place_all(start..start + tier.len());
        start += tier.len();
    }
    let order = chain.order.iter().map(|&index| funcs[index]).collect();
    set_order(module, order)
}

/// A sample of the hashes of what `func` is made of.
fn shingles(module: &Module, func: FuncId, body: &Body) -> Vec<u32> {
    const MIX: u64 = 0x9e37_79b9_7f4a_7c15;
    // Functions that are too small to be sampled meet by their outline.
    let mut found = vec![FxBuildHasher.hash_one((module.funcs[func].ty, body.node_count())) as u32];
    let mut window = 0u64;
    body.for_each(|_, expr| {
        let mut op = expr.op;
        if let Op::Block(_) = op {
            return;
        }
        op.for_each_immediate_mut(|immediate| match immediate {
            Immediate::Label(label) => *label = Default::default(),
            Immediate::Targets(list) => *list = Default::default(),
            _ => {}
        });
        let bits = u64::BITS / SHINGLE_NODES;
        window = window << bits | FxBuildHasher.hash_one(op).wrapping_mul(MIX) >> (u64::BITS - bits);
        let hash = (window ^ window >> 29).wrapping_mul(MIX) >> 24;
        if hash.is_multiple_of(SAMPLE) {
            found.push((hash >> 8) as u32);
        }
    });
    found.sort_unstable();
    found.dedup();
    found
}

/// A shingle that several functions have.
struct Shingle {
    /// Where its holders are in [`Chain::holders`]. The range shrinks as they are placed.
    waiting: std::ops::Range<usize>,
    /// Common shingles tell little, since the window has them anyway.
    weight: f64,
    /// The chain's clock when it was last placed.
    placed_at: f64,
}

#[derive(Clone, Default)]
struct Function {
    shingles: Vec<u32>,
    nodes: usize,
    /// Keeps a function from winning by its size alone.
    handicap: f64,
    score: f64,
    is_placed: bool,
    is_credited: bool,
}

/// The order so far. Rather than fade all scores at each step, it makes later credits larger. Only
/// arithmetic that IEEE 754 defines exactly is used, so every machine finds the same order.
struct Chain {
    functions: Vec<Function>,
    shingles: Vec<Shingle>,
    holders: Vec<u32>,
    clock: f64,
    /// The scores of the functions that have been credited, as bits, which sort as the numbers do.
    best: Tournament,
    order: Vec<usize>,
}

impl Chain {
    fn new(module: &Module, funcs: &[FuncId]) -> Self {
        let body =
            |func: FuncId| module.funcs[func].body.as_ref().expect("only defined functions are ordered");
        let pairs_of = |(index, &func): (usize, &FuncId)| {
            shingles(module, func, body(func)).into_iter().map(move |hash| (hash, index as u32))
        };
        let mut pairs: Vec<(u32, u32)> =
            funcs.par_iter().with_max_len(16).enumerate().flat_map_iter(pairs_of).collect();
        pairs.par_sort_unstable();

        let mut functions: Vec<Function> = funcs
            .iter()
            .map(|&func| Function { nodes: body(func).node_count(), ..Default::default() })
            .collect();
        let (mut shingles, mut holders) = (Vec::new(), Vec::new());
        for shared in pairs.chunk_by(|a, b| a.0 == b.0).filter(|shared| shared.len() > 1) {
            let weight = (shared.len() as f64).sqrt().recip();
            for &(_, index) in shared {
                functions[index as usize].shingles.push(shingles.len() as u32);
                functions[index as usize].handicap += weight;
            }
            shingles.push(Shingle {
                waiting: holders.len()..holders.len() + shared.len(),
                weight,
                placed_at: 0.0,
            });
            holders.extend(shared.iter().map(|&(_, index)| index));
        }
        functions.iter_mut().for_each(|function| function.handicap = function.handicap.sqrt());
        let best = Tournament::new(functions.len());
        Self { functions, shingles, holders, clock: 1.0, best, order: Vec::new() }
    }

    /// Places the functions of `tier`. Where none is like the latest code, takes the first.
    fn place_all(&mut self, tier: std::ops::Range<usize>) {
        self.best.clear();
        for first in tier.clone() {
            while !self.functions[first].is_placed {
                let next = self.best.pop().unwrap_or(first);
                self.place(next, tier.end);
            }
        }
    }

    fn place(&mut self, index: usize, tier_end: usize) {
        self.order.push(index);
        self.functions[index].is_placed = true;
        self.advance_clock(self.functions[index].nodes);
        let mut credited = Vec::new();
        for shingle in std::mem::take(&mut self.functions[index].shingles) {
            let Shingle { waiting, weight, placed_at } = &mut self.shingles[shingle as usize];
            let credit = *weight * (self.clock - std::mem::replace(placed_at, self.clock));
            let mut position = waiting.start;
            while position < waiting.end.min(waiting.start + MAX_CREDITS) {
                let holder = self.holders[position];
                let function = &mut self.functions[holder as usize];
                if function.is_placed {
                    self.holders.swap(position, waiting.start);
                    waiting.start += 1;
                } else {
                    function.score += credit;
                    if (holder as usize) < tier_end && !std::mem::replace(&mut function.is_credited, true) {
                        credited.push(holder);
                    }
                }
                position += 1;
            }
        }
        for holder in credited {
            let function = &mut self.functions[holder as usize];
            function.is_credited = false;
            self.best.raise(holder as usize, (function.score / function.handicap).to_bits());
        }
    }

    fn advance_clock(&mut self, nodes: usize) {
        let step = 1.0 + nodes as f64 / (2.0 * WINDOW_NODES);
        self.clock *= step * step;
        // Well before the clock overflows, and once in megabytes of code, the past is forgotten.
        if self.clock > 1e200 {
            self.clock = 1.0;
            self.best.clear();
            self.functions.iter_mut().for_each(|function| function.score = 0.0);
            self.shingles.iter_mut().for_each(|shingle| shingle.placed_at = 0.0);
        }
    }
}
