//! Which locals are declared, with which types and indices.

use std::ops::Range;

use wasm_hone_ir::{Body, BodyNames, Features, Id, IdVec, LocalId, Module, Op, Type};

use super::super::sink::Sink;
use super::super::{Stackify, WriteOptions};
use super::linear::{Linear, Step};

/// How many locals have a one-byte index.
const SHORT_INDICES: usize = 128;

/// Where aligned `i32` locals start. The frame pointer is just below, and other types below that.
const FIRST_ALIGNED: usize = 8;

pub(super) struct Locals {
    indices: IdVec<LocalId, Option<u32>>,
    /// The types of the declared locals, in index order.
    declared: Vec<Type>,
    /// Non-nullable locals that the validator cannot see are set. They are declared nullable, and
    /// every read is followed by `ref.as_non_null`.
    is_relaxed: IdVec<LocalId, bool>,
    /// The indices of `i32` locals that hold positions while a string becomes a view.
    scratch: Range<u32>,
}

impl Locals {
    /// Leaves out unused locals. With [`Stackify::Full`], also gives the most used ones the short indices and
    /// puts those of one type together.
    pub(super) fn assign(module: &Module, body: &Body, linear: &Linear, options: &WriteOptions) -> Self {
        let mut uses = IdVec::filled(0u32, body.locals().len());
        let mut scratch_count = 0;
        for instr in &linear.instrs {
            match instr.step {
                Step::Op(Op::LocalGet(local) | Op::LocalSet(local) | Op::LocalTee(local)) => uses[local] += 1,
                Step::Op(Op::StringGetCodeUnit | Op::StringSlice) => {
                    scratch_count = scratch_count.max(instr.pops - 1)
                }
                _ => {}
            }
        }
        let is_relaxed = find_relaxed(module, body, linear);
        let declared_type = |local: LocalId| {
            let ty = body.local_type(local);
            ty.with_nullable(ty.is_nullable() || is_relaxed[local])
        };
        let mut order: Vec<LocalId> =
            body.local_ids().filter(|&local| !body.is_param(local) && uses[local] > 0).collect();
        let pack = options.stackify == Stackify::Full;
        if pack {
            let short = SHORT_INDICES.saturating_sub(body.params().len()).min(order.len());
            if short < order.len() {
                order.sort_by_key(|&local| std::cmp::Reverse(uses[local]));
            }
            let (near, far) = order.split_at_mut(short);
            near.sort_by_key(|&local| (declared_type(local), local));
            far.sort_by_key(|&local| (std::cmp::Reverse(declared_type(local)), local));
        }
        let mut slots: Vec<Slot> =
            order.into_iter().map(|local| (Some(local), declared_type(local))).collect();
        if pack && options.align_locals && slots.len() + FIRST_ALIGNED <= SHORT_INDICES {
            align(&mut slots, body.params().len(), frame_pointer(linear));
        }
        let mut indices = IdVec::filled(None, body.locals().len());
        for (local, index) in body.params().map(Some).chain(slots.iter().map(|slot| slot.0)).zip(0..) {
            local.into_iter().for_each(|local| indices[local] = Some(index));
        }
        let first_scratch = (body.params().len() + slots.len()) as u32;
        let scratch = first_scratch..first_scratch + scratch_count;
        let declared =
            slots.into_iter().map(|slot| slot.1).chain(scratch.clone().map(|_| Type::I32)).collect();
        Self { indices, declared, is_relaxed, scratch }
    }

    pub(super) fn scratch(&self) -> Range<u32> {
        self.scratch.clone()
    }

    #[inline]
    pub(super) fn index(&self, local: LocalId) -> u32 {
        self.indices[local].unwrap_or(local.index() as u32)
    }

    #[inline]
    pub(super) fn is_relaxed(&self, local: LocalId) -> bool {
        self.is_relaxed[local]
    }

    pub(super) fn declare(&self, module: &Module, sink: &mut Sink) {
        let runs = || self.declared.chunk_by(|a, b| a == b);
        sink.put(&runs().count());
        for run in runs() {
            sink.put(&run.len());
            sink.value_type(module, run[0]);
        }
    }

    pub(super) fn names(&self, names: &BodyNames) -> Vec<(u32, String)> {
        let named =
            names.locals.iter().filter_map(|(&local, name)| Some((self.indices[local]?, name.clone())));
        let mut named: Vec<_> = named.collect();
        named.sort();
        named
    }
}

/// A declared local, or padding, with its type.
type Slot = (Option<LocalId>, Type);

/// The local that the function's first instructions put its stack frame's address in.
fn frame_pointer(linear: &Linear) -> Option<LocalId> {
    let mut ops =
        linear.instrs.iter().filter_map(|instr| if let Step::Op(op) = instr.step { Some(op) } else { None });
    match std::array::from_fn(|_| ops.next()) {
        [
            Some(Op::GlobalGet(_)),
            Some(Op::I32Const(_)),
            Some(Op::Num(_)),
            Some(Op::LocalTee(local) | Op::LocalSet(local)),
        ] => Some(local),
        _ => None,
    }
}

/// Pads `slots`, which has the `i32`s first, without adding a run of one type.
fn align(slots: &mut Vec<Slot>, params: usize, frame_pointer: Option<LocalId>) {
    let narrow = slots.partition_point(|slot| slot.1 == Type::I32);
    let Some(room) = (FIRST_ALIGNED - 1).checked_sub(params).filter(|_| narrow > 0) else { return };
    let mut below = if slots.len() - narrow <= room { slots.split_off(narrow) } else { Vec::new() };
    below.resize(room, (None, below.last().map_or(Type::I32, |slot| slot.1)));
    below.reverse();
    let frame = slots[..narrow].iter().position(|slot| slot.0 == frame_pointer);
    below.push(frame.map_or((None, Type::I32), |position| slots.remove(position)));
    slots.splice(0..0, below);
}

/// Applies the validator's rule: a set counts only until the end of the construct that it is in.
fn find_relaxed(module: &Module, body: &Body, linear: &Linear) -> IdVec<LocalId, bool> {
    let mut is_relaxed = IdVec::filled(false, body.locals().len());
    let needs_set = |local: LocalId| !body.is_param(local) && body.local_type(local).is_non_null();
    if !module.features.contains(Features::GC) || !body.local_ids().any(needs_set) {
        return is_relaxed;
    }
    let mut is_set: IdVec<LocalId, bool> = body.local_ids().map(|local| !needs_set(local)).collect();
    let (mut trail, mut marks) = (Vec::new(), vec![0]);
    for instr in &linear.instrs {
        match instr.step {
            Step::Op(Op::LocalGet(local)) => is_relaxed[local] |= !is_set[local],
            Step::Op(Op::LocalSet(local) | Op::LocalTee(local)) if !is_set[local] => {
                is_set[local] = true;
                trail.push(local);
            }
            Step::Open(_) => marks.push(trail.len()),
            Step::Else | Step::Catch | Step::Close(_) => {
                trail.drain(marks[marks.len() - 1]..).for_each(|local| is_set[local] = false);
                marks.pop_if(|_| matches!(instr.step, Step::Close(_)));
            }
            _ => {}
        }
    }
    is_relaxed
}
