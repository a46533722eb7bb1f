//! Removes unused locals, and puts the most used ones first.
//!
//! ```wat
//! (local $unused i32) (local $once i32) (local $often i32)   ;; before
//! (local $often i32) (local $once i32)                       ;; after
//! ```

use wasm_hone_ir::{Body, Id, IdVec, LocalId};

use crate::{FuncContext, Pass};

pub(super) const PASS: Pass =
    Pass::function("reorder-locals", "Sorts locals by how often they are used", run);

fn run(_: &FuncContext<'_>, body: &mut Body) -> bool {
    let mut uses = IdVec::filled(0u32, body.locals().len());
    body.for_each(|_, expr| expr.op.local().into_iter().for_each(|local| uses[local] += 1));
    let mut order: Vec<LocalId> =
        body.local_ids().filter(|&local| body.is_param(local) || uses[local] > 0).collect();
    order[body.params().len()..].sort_by_key(|&local| std::cmp::Reverse(uses[local]));
    if order.iter().copied().eq(body.local_ids()) {
        return false;
    }
    let mut map = vec![None; body.locals().len()];
    order.iter().enumerate().for_each(|(index, old)| map[old.index()] = Some(LocalId::new(index)));
    let types = order.iter().map(|&local| body.local_type(local)).collect();
    body.renumber_locals(types, body.params().len(), &map);
    true
}
