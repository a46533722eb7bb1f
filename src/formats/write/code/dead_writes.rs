//! Removes the tees and sets that nothing reads once values stay on the stack.
//!
//! Liveness is one bit per local, swept backwards until the loops agree. Locals past the first
//! [`Live::BITS`] that have a tee lose their writes only when they are never read.

use wasm_hone_ir::{Body, IdVec, LocalId, Op, Type};

use super::linear::{Linear, Step};

type Live = u128;

/// Each sweep carries liveness across one more level of loops.
const MAX_SWEEPS: usize = 12;

/// A construct that the backward sweep is inside.
struct Frame {
    /// What is live after it.
    after: Live,
    /// What is live where its later parts start.
    other_parts: Live,
    /// What the handlers around it read.
    outer_handlers: Live,
    is_if_without_else: bool,
}

pub(super) fn remove_dead_writes(body: &Body, linear: &mut Linear, is_eligible: &IdVec<LocalId, bool>) {
    let mut is_read = IdVec::filled(false, body.locals().len());
    let mut has_tee = is_read.clone();
    for instr in &linear.instrs {
        match instr.step {
            Step::Op(Op::LocalGet(local)) => is_read[local] = true,
            Step::Op(Op::LocalTee(local)) => has_tee[local] = true,
            _ => {}
        }
    }
    let mut bits: IdVec<LocalId, Live> = IdVec::filled(0, body.locals().len());
    let tracked = body.local_ids().filter(|&local| is_eligible[local] && is_read[local] && has_tee[local]);
    let tracked_count = tracked.zip(0..Live::BITS).map(|(local, bit)| bits[local] = 1 << bit).count();

    let mut dead = Vec::new();
    if tracked_count > 0 {
        let mut at_label = vec![0; linear.constructs.len()];
        if !(0..MAX_SWEEPS).any(|_| sweep(body, linear, &bits, &mut at_label, &mut dead)) {
            dead.clear();
        }
    }
    let never_read = linear.instrs.iter().enumerate().filter(|(_, instr)| {
        matches!(instr.step, Step::Op(Op::LocalSet(local) | Op::LocalTee(local)) if is_eligible[local] && !is_read[local])
    });
    dead.extend(never_read.map(|(index, _)| index));
    for index in dead {
        let step = &mut linear.instrs[index].step;
        *step = if matches!(step, Step::Op(Op::LocalTee(_))) { Step::Removed } else { Step::Op(Op::Drop) };
    }
}

/// Lists the dead writes in `dead`, and returns whether the loops' liveness had settled.
///
/// `at_label` has what is live where a branch to each construct arrives.
fn sweep(
    body: &Body,
    linear: &Linear,
    bits: &IdVec<LocalId, Live>,
    at_label: &mut [Live],
    dead: &mut Vec<usize>,
) -> bool {
    dead.clear();
    let mut frames: Vec<Frame> = Vec::new();
    let (mut live, mut handlers): (Live, Live) = (0, 0);
    let mut is_settled = true;
    for (index, instr) in linear.instrs.iter().enumerate().rev() {
        match instr.step {
            Step::Op(Op::LocalGet(local)) => live |= bits[local],
            Step::Op(Op::LocalSet(local) | Op::LocalTee(local)) => {
                if bits[local] & !live != 0 {
                    dead.push(index);
                }
                live &= !bits[local];
            }
            Step::Op(Op::Num(_) | Op::I32Const(_) | Op::Access(..)) | Step::Removed => {}
            Step::Op(_) => {
                if body[instr.expr].ty == Type::NEVER {
                    live = 0;
                }
                live = linear
                    .targets(instr)
                    .iter()
                    .fold(live | handlers, |live, &target| live | at_label[target as usize]);
            }
            Step::Close(id) => {
                let construct = &linear.constructs[id as usize];
                let is_if_without_else = construct.op == Op::If;
                frames.push(Frame {
                    after: live,
                    other_parts: 0,
                    outer_handlers: handlers,
                    is_if_without_else,
                });
                if !matches!(construct.op, Op::Loop(_)) {
                    at_label[id as usize] = live;
                }
                if matches!(construct.op, Op::TryTable(_)) {
                    let opening = &linear.instrs[construct.opened_at];
                    handlers = linear
                        .targets(opening)
                        .iter()
                        .fold(handlers, |live, &target| live | at_label[target as usize]);
                }
            }
            Step::Else | Step::Catch => {
                let frame = frames.last_mut().expect("a part is inside its construct");
                frame.is_if_without_else = false;
                frame.other_parts |= std::mem::replace(&mut live, frame.after);
                if instr.step == Step::Catch {
                    handlers |= frame.other_parts;
                }
            }
            Step::Open(id) => {
                let frame = frames.pop().expect("constructs nest");
                handlers = frame.outer_handlers;
                match linear.constructs[id as usize].op {
                    Op::If => live |= if frame.is_if_without_else { frame.after } else { frame.other_parts },
                    Op::Loop(_) => {
                        is_settled &= live & !at_label[id as usize] == 0;
                        at_label[id as usize] |= live;
                    }
                    _ => {}
                }
            }
        }
    }
    is_settled
}
