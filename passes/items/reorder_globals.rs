//! Gives the most used globals the shortest indices.
//!
//! ```wat
//! (global $rare ..) ;; and 127 more like it
//! (global $hot ..)  ;; before: index 128, two bytes at each use; after: one byte
//! ```
//!
//! A global follows those that its initializer reads, so it is worth its uses divided by the
//! places that it takes with them. Globals with indices of one length keep their order, which
//! compresses better than an order by count.

use wasm_hone_ir::{GlobalId, IdVec, Module};

use super::global_uses::{GlobalUses, for_each_read};
use crate::Pass;
use crate::analysis::size::unsigned_bytes;

pub(crate) const PASS: Pass =
    Pass::module("reorder-globals", "Gives the most used globals the shortest indices", |_, module| {
        Ok(reorder(module))
    });

fn reorder(module: &mut Module) -> bool {
    if unsigned_bytes(module.globals.len().saturating_sub(1) as u64) == 1 {
        return false;
    }
    let uses = GlobalUses::count(module).of;
    let count = |global: GlobalId| {
        u64::from(uses[global].reads + uses[global].writes) + u64::from(uses[global].is_exported)
    };
    let (imports, present): (Vec<GlobalId>, Vec<GlobalId>) =
        module.globals.ids().iter().partition(|&&global| module.globals[global].import.is_some());
    let index_len = |position: usize| unsigned_bytes((imports.len() + position) as u64);

    let mut lengths = IdVec::filled(0, module.globals.id_bound());
    for (position, global) in by_worth(module, &present, count).into_iter().enumerate() {
        lengths[global] = index_len(position);
    }
    let mut order = present.clone();
    order.sort_by_key(|&global| lengths[global]);
    let cost = |order: &[GlobalId]| -> u64 {
        order.iter().enumerate().map(|(position, &global)| count(global) * index_len(position) as u64).sum()
    };
    cost(&order) < cost(&present) && module.globals.reorder([imports, order].concat())
}

/// The `defined` globals, each after those that it reads, and otherwise the worthiest first.
fn by_worth(module: &Module, defined: &[GlobalId], count: impl Fn(GlobalId) -> u64) -> Vec<GlobalId> {
    let reads = |global: GlobalId, visit: &mut dyn FnMut(GlobalId)| {
        module.globals[global].init.iter().for_each(|init| for_each_read(init, &mut *visit));
    };
    // A global that is read along two paths counts twice; the estimate only has to rank.
    let mut places: IdVec<GlobalId, u64> = IdVec::filled(0, module.globals.id_bound());
    for &global in defined {
        let mut total = 1u64;
        reads(global, &mut |read| total = total.saturating_add(places[read]));
        places[global] = total;
    }
    let mut pending: Vec<(GlobalId, bool)> = defined.iter().rev().map(|&global| (global, false)).collect();
    pending.sort_by_cached_key(|&(global, _)| (count(global) << 10) / places[global]);

    let mut is_seen: IdVec<GlobalId, bool> = places.values().iter().map(|&places| places == 0).collect();
    let mut order = Vec::with_capacity(defined.len());
    while let Some((global, is_ready)) = pending.pop() {
        if is_ready {
            order.push(global);
        } else if !std::mem::replace(&mut is_seen[global], true) {
            pending.push((global, true));
            reads(global, &mut |read| pending.push((read, false)));
        }
    }
    order
}
