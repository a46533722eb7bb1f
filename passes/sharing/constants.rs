//! Puts long constants that are used often in immutable globals.
//!
//! ```wat
//! (f64.const 0.1) .. (f64.const 0.1)                                  ;; before: 9 bytes each
//! (global $c f64 (f64.const 0.1))  (global.get $c) .. (global.get $c) ;; after: 2 bytes each
//! ```

use std::cmp::Reverse;

use indexmap::IndexMap;
use rayon::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashMap};
use wasm_hone_ir::{Body, ExprId, Global, GlobalId, Id, Literal, Module, Op};

use super::hot_loops::in_hot_loops;
use crate::Pass;
use crate::analysis::size::{literal_bytes, unsigned_bytes};

pub(crate) const PASS: Pass =
    Pass::module("share-constants", "Puts long constants that are used often in globals", |_, module| {
        Ok(share(module))
    });

/// Well within the million globals that engines accept.
const MAX_GLOBALS: usize = 1 << 14;

fn share(module: &mut Module) -> bool {
    let found: Vec<Vec<(ExprId, Literal)>> =
        module.par_bodies().map(|(_, body)| long_constants(body)).collect();
    let mut counts: IndexMap<Literal, i64, FxBuildHasher> = IndexMap::default();
    found.into_iter().flatten().for_each(|(_, value)| *counts.entry(value).or_default() += 1);

    // A global has a type, a mutability, its constant and an end.
    let saving = |value: Literal, count: i64, index_len: usize| {
        let len = literal_bytes(value) as i64;
        count * (len - 1 - index_len as i64) - (len + 3)
    };
    // The short indices go to the constants that lose most without one.
    counts.sort_by_cached_key(|&value, &count| {
        Reverse(saving(value, count, 1) - saving(value, count, 2).max(0))
    });
    let mut globals: FxHashMap<Literal, GlobalId> = FxHashMap::default();
    for (value, count) in counts {
        let index = module.globals.len();
        // The first global also brings a section.
        let least = if index == 0 { 3 } else { 0 };
        if index < MAX_GLOBALS && saving(value, count, unsigned_bytes(index as u64) as usize) > least {
            globals.insert(value, module.globals.add(Global::new(value.ty(), false, Body::constant(value))));
        }
    }
    if globals.is_empty() {
        return false;
    }
    module.par_bodies_mut().for_each(|(_, body)| {
        for (id, value) in long_constants(body) {
            if let Some(&global) = globals.get(&value) {
                body.set(id, Op::GlobalGet(global), value.ty(), &[]);
            }
        }
    });
    true
}

/// The constants outside hot loops that are longer than a `global.get`.
fn long_constants(body: &Body) -> Vec<(ExprId, Literal)> {
    let (is_hot, mut found) = (in_hot_loops(body), Vec::new());
    body.for_each(|id, _| {
        let value = body.as_literal(id).filter(|&value| literal_bytes(value) > 2 && !is_hot[id.index()]);
        found.extend(value.map(|value| (id, value)));
    });
    found
}
