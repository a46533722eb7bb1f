//! Guesses where a program spends its time, so that sharing can leave that code as it is.

use wasm_hone_ir::{Body, ExprId, Id, Op};

/// A longer loop does enough work per turn that a few calls matter little.
const MAX_NODES: usize = 120;

/// For each node of a compact body, whether it is inside a short loop that holds no other loop and
/// makes no call.
pub(super) fn in_hot_loops(body: &Body) -> Vec<bool> {
    let mut is_hot = vec![false; body.id_bound()];
    // The nodes from here on are neither loops nor calls.
    let mut plain_from = 0;
    body.for_each(|id, expr| {
        if let Op::Loop(_) = expr.op {
            let leftmost = |node: &ExprId| body.operands(*node).first().copied();
            let first =
                std::iter::successors(Some(id), leftmost).take(MAX_NODES + 2).last().unwrap_or(id).index();
            if first >= plain_from && id.index() - first <= MAX_NODES {
                is_hot[first..id.index()].fill(true);
            }
        }
        if matches!(expr.op, Op::Loop(_) | Op::Call(_) | Op::CallIndirect(..) | Op::CallRef(_)) {
            plain_from = id.index() + 1;
        }
    });
    is_hot
}
