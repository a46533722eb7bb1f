//! Gives the most used functions the shortest indices.
//!
//! ```wat
//! (func $rare ..) ;; and 127 more like it
//! (func $hot ..)  ;; before: index 128, two bytes at each call; after: one byte
//! ```
//!
//! Functions with indices of one length keep their order, which compresses better than an order by
//! count. Imports keep theirs too.

use std::cmp::Reverse;

use wasm_hone_ir::{Body, FuncId, IdVec, Module};

use super::FuncUses;
use crate::Pass;
use crate::analysis::size::unsigned_bytes;

pub(crate) const PASS: Pass =
    Pass::module("reorder-functions", "Gives the most used functions the shortest indices", |_, module| {
        let order = tiers(module, |_| 0).concat();
        Ok(set_order(module, order))
    });

pub(crate) const BY_NAME: Pass = Pass::module(
    "reorder-functions-by-name",
    "Sorts functions by name, to compare two builds",
    |_, module| {
        let mut order = defined(module);
        order.sort_by_key(|&func| &module.funcs[func].name);
        Ok(set_order(module, order))
    },
);

fn defined(module: &Module) -> Vec<FuncId> {
    module.bodies().map(|(func, _)| func).collect()
}

/// The defined functions in their present order, split by the length of index that they deserve:
/// by their uses, less their `handicap`.
pub(super) fn tiers(module: &Module, handicap: impl Fn(&Body) -> i64) -> Vec<Vec<FuncId>> {
    let (mut order, uses) = (defined(module), FuncUses::count(module));
    let mut ranked = order.clone();
    let worth =
        |func: FuncId| i64::from(uses[func].total()) - module.funcs[func].body.as_ref().map_or(0, &handicap);
    ranked.sort_by_cached_key(|&func| Reverse(worth(func)));
    let mut lengths = IdVec::filled(0, module.funcs.id_bound());
    let first_index = (module.funcs.len() - order.len()) as u64;
    (first_index..).zip(ranked).for_each(|(index, func)| lengths[func] = unsigned_bytes(index));
    order.sort_by_key(|&func| lengths[func]);
    order.chunk_by(|&a, &b| lengths[a] == lengths[b]).map(<[_]>::to_vec).collect()
}

/// Puts the defined functions in this order, and returns whether it is new.
pub(super) fn set_order(module: &mut Module, order: Vec<FuncId>) -> bool {
    let imports = module.funcs.iter().filter(|(_, func)| func.body.is_none()).map(|(id, _)| id);
    let all = imports.chain(order).collect();
    module.funcs.reorder(all)
}
