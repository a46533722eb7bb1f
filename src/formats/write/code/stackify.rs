//! Keeps values on the operand stack, across statements and whole blocks, instead of in locals.
//!
//! ```wat
//! call $a   local.set $x   call $b   local.get $x   call $c   ;; before
//! call $a                  call $b                  call $c   ;; after
//! ```
//!
//! Each `local.set` leaves an *offer* on a model of the stack. A `local.get` that finds its offer
//! with no real value above it takes it: the set becomes a tee, and the get goes. Tees that nothing
//! reads are then removed.

use wasm_hone_ir::{Body, IdVec, LocalId, Op, Type};

use super::dead_writes::remove_dead_writes;
use super::linear::{Linear, Step};
use super::params::Plan;

/// A tuple's members come off one per round; wider tuples than this keep some locals.
const MAX_ROUNDS: usize = 16;

#[derive(Clone, Copy, PartialEq)]
enum Slot {
    Value,
    /// The `local.set` at this position could leave its value here.
    Offer(u32),
}

#[derive(Default)]
struct Model {
    slots: Vec<Slot>,
    /// Where the values are in `slots`, in rising order.
    values: Vec<usize>,
    /// Where each open construct starts in `slots`.
    floors: Vec<usize>,
}

impl Model {
    fn floor(&self) -> usize {
        self.floors.last().copied().unwrap_or(0)
    }

    /// Pops a value, and with it the offers above it. In unreachable code there may be none.
    #[inline]
    fn pop(&mut self) {
        let floor = self.floor();
        let position = self.values.pop_if(|position| *position >= floor);
        self.slots.truncate(position.unwrap_or(floor));
    }

    #[inline]
    fn push(&mut self) {
        self.values.push(self.slots.len());
        self.slots.push(Slot::Value);
    }

    fn empty_frame(&mut self) {
        let floor = self.floor();
        self.slots.truncate(floor);
        self.values.truncate(self.values.partition_point(|&position| position < floor));
    }

    /// Turns the offer of the instruction `set` into a value, if it is still at `position` and free.
    #[inline]
    fn take(&mut self, position: usize, set: u32) -> bool {
        let is_free = self.slots.get(position) == Some(&Slot::Offer(set))
            && position >= self.floor()
            && self.values.last().is_none_or(|&top| top < position);
        if is_free {
            self.slots[position] = Slot::Value;
            self.values.push(position);
        }
        is_free
    }
}

/// With `every_local`, takes any offer; without, only those of locals written once and read once,
/// and of those that the `plan` passes as parameters.
pub(super) fn stackify(body: &Body, linear: &mut Linear, plan: &Plan, every_local: bool) {
    let mut is_eligible = IdVec::filled(true, body.locals().len());
    if !every_local {
        let mut counts: IdVec<LocalId, (u32, u32)> = IdVec::filled((0, 0), body.locals().len());
        for instr in &linear.instrs {
            match instr.step {
                Step::Op(Op::LocalGet(local)) => counts[local].0 += 1,
                Step::Op(Op::LocalSet(local) | Op::LocalTee(local)) => counts[local].1 += 1,
                _ => {}
            }
        }
        is_eligible = counts.values().iter().map(|&(gets, sets)| gets <= 1 && sets == 1).collect();
        plan.values().flat_map(|params| &params.locals).for_each(|&local| is_eligible[local] = true);
    }
    for _ in 0..MAX_ROUNDS {
        let took_any = take_offers(body, linear, &is_eligible);
        remove_dead_writes(body, linear, &is_eligible);
        if !(took_any && linear.has_tuples) {
            break;
        }
    }
}

fn take_offers(body: &Body, linear: &mut Linear, is_eligible: &IdVec<LocalId, bool>) -> bool {
    let mut model = Model::default();
    // For each local, the slot and the instruction of its last write, if that made an offer.
    let mut offers: IdVec<LocalId, Option<(usize, u32)>> = IdVec::filled(None, body.locals().len());
    let mut took_any = false;
    for index in 0..linear.instrs.len() {
        let instr = linear.instrs[index];
        if instr.step == Step::Removed {
            continue;
        }
        (0..instr.pops).for_each(|_| model.pop());
        match instr.step {
            Step::Op(Op::LocalSet(local)) if is_eligible[local] => {
                offers[local] = Some((model.slots.len(), index as u32));
                model.slots.push(Slot::Offer(index as u32));
            }
            Step::Op(Op::LocalTee(local)) => offers[local] = None,
            Step::Op(Op::LocalGet(local)) => {
                if let Some((_, set)) = offers[local].filter(|&(position, set)| model.take(position, set)) {
                    let set = &mut linear.instrs[set as usize];
                    (set.step, set.pushes) = (Step::Op(Op::LocalTee(local)), 1);
                    linear.instrs[index].step = Step::Removed;
                    took_any = true;
                    continue;
                }
            }
            Step::Op(_) if instr.pushes == 0 && body[instr.expr].ty == Type::NEVER => model.empty_frame(),
            Step::Open(_) => model.floors.push(model.slots.len()),
            Step::Else | Step::Catch => model.empty_frame(),
            Step::Close(_) => {
                model.empty_frame();
                model.floors.pop();
            }
            _ => {}
        }
        (0..instr.pushes).for_each(|_| model.push());
    }
    took_any
}
