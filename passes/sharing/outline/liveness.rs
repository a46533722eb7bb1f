//! Which locals may still be read, before each token of a function.

use wasm_hone_ir::{Body, ExprId, Id, IdVec, LabelId, LocalId, Op, Type};

use super::kinds::Role;

/// The first locals of a function, as bits. Any later one counts as always live.
pub(super) type LocalSet = u64;

/// Each sweep settles one more level of nested loops. If these are not enough, all is live.
const MAX_SWEEPS: usize = 12;

/// A token as control flow sees it.
pub(super) struct Place {
    pub(super) node: ExprId,
    pub(super) role: Role,
    /// Whether the node is one of several ways through an `if` or a `try`.
    pub(super) is_arm: bool,
    /// Whether an exception here may be caught in this function.
    pub(super) is_guarded: bool,
}

/// The position of `local` in a [`LocalSet`], which may be beyond its end.
pub(super) fn tracked_bit(local: LocalId) -> u8 {
    local.index().min(u8::MAX.into()) as u8
}

fn set_of(local: LocalId) -> LocalSet {
    LocalSet::from(1u8).checked_shl(tracked_bit(local).into()).unwrap_or(0)
}

/// Under a handler, a write ends no local's life, and what only the handler reads is left out until
/// the start of the `try`. That is enough, because no write there is outlined.
pub(super) fn live_before(body: &Body, places: &[Place]) -> Vec<LocalSet> {
    let mut live = vec![0; places.len()];
    let mut at_labels = IdVec::filled(0, body.label_bound());
    if !(0..MAX_SWEEPS).any(|_| sweep(body, places, &mut at_labels, &mut live)) {
        live.fill(LocalSet::MAX);
    }
    live
}

/// Walks the function backwards, and returns whether the loops have settled.
fn sweep(
    body: &Body,
    places: &[Place],
    at_labels: &mut IdVec<LabelId, LocalSet>,
    out: &mut [LocalSet],
) -> bool {
    let (mut live, mut has_settled): (LocalSet, bool) = (0, true);
    // For each construct that the walk is in: what is live after it, and before its arms so far.
    let mut open: Vec<(LocalSet, LocalSet)> = Vec::new();
    for (place, out) in places.iter().zip(out).rev() {
        let expr = body[place.node];
        match (place.role, expr.op) {
            (Role::Close, op) => {
                if let Some(&(after, _)) = open.last().filter(|_| place.is_arm) {
                    live = after;
                }
                if let Op::Block(label) = op {
                    at_labels[label] = live;
                }
                open.push((live, 0));
            }
            (Role::Open, op) => {
                live |= open.pop().map_or(0, |(_, arms)| arms);
                if let Op::Loop(label) = op {
                    has_settled &= std::mem::replace(&mut at_labels[label], live) == live;
                }
                if let Some((_, arms)) = open.last_mut().filter(|_| place.is_arm) {
                    *arms |= live;
                }
            }
            (_, Op::LocalGet(local)) => live |= set_of(local),
            (_, Op::LocalSet(local) | Op::LocalTee(local)) if !place.is_guarded => live &= !set_of(local),
            _ if expr.ty == Type::NEVER => live = 0,
            _ => {}
        }
        if place.role != Role::Close {
            body.for_each_label_use(place.node, |label| live |= at_labels[label]);
        }
        *out = live;
    }
    has_settled
}
