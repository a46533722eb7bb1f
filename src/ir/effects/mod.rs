//! What code may do besides giving a value, as a few words of bits.

use std::ops::{BitOr, BitOrAssign};

use crate::{
    Access, AccessKind, Body, ExprId, GlobalId, Id, IdVec, LabelId, LocalId, MemArg, Module, Num, Op, TypeId,
    deeper,
};

bitflags::bitflags! {
    /// Parts of the state outside a function's frame.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
    pub struct State: u64 {
        /// The contents of any memory.
        const MEMORY = 1 << 0;
        /// The size of any memory.
        const MEMORY_SIZE = 1 << 1;
        /// The contents and size of any table.
        const TABLES = 1 << 2;
        /// The elements of mutable arrays.
        const ARRAYS = 1 << 3;
        /// Whether segments have been dropped.
        const SEGMENTS = 1 << 4;
        /// Whatever imports can see or change.
        const HOST = 1 << 5;
        /// Mutable globals; see [`State::global`].
        const GLOBALS = ((1 << 26) - 1) << 6;
        /// Mutable struct fields; see [`State::field`].
        const STRUCTS = ((1 << 32) - 1) << 32;
        /// What an atomic operation orders.
        const SHARED = !(1 << 4);
        /// Everything.
        const ALL = !0;
    }
}

impl State {
    /// The bit that `global` shares with a few others.
    #[inline]
    pub fn global(global: GlobalId) -> Self {
        Self::from_bits_retain(1 << (6 + global.index() % 26))
    }

    /// The bit that the field at this position, in any struct, shares with a few others.
    #[inline]
    pub fn field(position: u32) -> Self {
        Self::from_bits_retain(1 << (32 + position % 32))
    }
}

bitflags::bitflags! {
    /// What code may do besides reading and writing state.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
    pub struct Control: u8 {
        /// Trap, where the trap must be kept.
        const TRAP = 1 << 0;
        /// Trap if it is run where it was not before. Unlike `TRAP`, this stays when traps are
        /// assumed never to happen.
        const FAULT = 1 << 1;
        /// Throw an exception.
        const THROW = 1 << 2;
        /// Throw to a handler in the same function, which can see its locals.
        const THROW_TO_HANDLER = 1 << 3;
        /// Return from the function.
        const RETURN = 1 << 4;
        /// Run forever.
        const HANG = 1 << 5;
        /// Give a new identity each time. It can be removed or moved, but not merged or repeated.
        const ALLOCATE = 1 << 6;
        /// Receive a value from [`Op::Unpack`] or [`Op::Catch`]; it must stay where it is.
        const BIND = 1 << 7;
        /// What an unknown function may do.
        const ANYTHING = 0b0110_0111;
    }
}

/// An upper bound on what an expression does.
///
/// Locals, globals and fields share bits, so two that differ may seem the same, never the reverse.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Effects {
    /// The state that it reads.
    #[doc(hidden)]
    pub reads: State,
    /// The state that it writes.
    #[doc(hidden)]
    pub writes: State,
    /// The locals that it reads; see [`Effects::local_bit`].
    #[doc(hidden)]
    pub local_reads: u64,
    /// The locals that it writes.
    #[doc(hidden)]
    pub local_writes: u64,
    /// What else it may do.
    #[doc(hidden)]
    pub control: Control,
    /// The nesting depth of the outermost label outside it that it uses.
    escape: u32,
}

const NO_ESCAPE: u32 = u32::MAX;

impl Default for Effects {
    fn default() -> Self {
        Self::NONE
    }
}

impl BitOrAssign for Effects {
    #[inline(always)]
    fn bitor_assign(&mut self, other: Self) {
        self.reads |= other.reads;
        self.writes |= other.writes;
        self.local_reads |= other.local_reads;
        self.local_writes |= other.local_writes;
        self.control |= other.control;
        self.escape = self.escape.min(other.escape);
    }
}

impl BitOr for Effects {
    type Output = Self;
    #[inline(always)]
    fn bitor(mut self, other: Self) -> Self {
        self |= other;
        self
    }
}

impl Effects {
    /// Those of a constant.
    pub const NONE: Self = Self::new(State::empty(), State::empty(), Control::empty());

    /// Effects that touch no local and use no label.
    #[doc(hidden)]
    pub const fn new(reads: State, writes: State, control: Control) -> Self {
        Self { reads, writes, control, local_reads: 0, local_writes: 0, escape: NO_ESCAPE }
    }

    /// The bit that `local` shares with a few others.
    #[inline(always)]
    #[doc(hidden)]
    pub fn local_bit(local: LocalId) -> u64 {
        1 << (local.index() % 64)
    }

    /// What a caller sees of a function body with these effects.
    #[doc(hidden)]
    pub fn seen_by_caller(self) -> Self {
        let inner = Control::RETURN | Control::THROW_TO_HANDLER | Control::BIND;
        Self::new(self.reads, self.writes, self.control - inner)
    }

    /// Whether it uses a label outside itself.
    #[inline]
    pub fn branches(&self) -> bool {
        self.escape != NO_ESCAPE
    }

    /// Whether it may branch out, return or throw.
    #[inline]
    pub fn leaves(&self) -> bool {
        self.branches() || self.control.intersects(Control::RETURN | Control::THROW)
    }

    /// Whether it must run even when its value is unused.
    #[inline]
    pub fn has_side_effects(&self) -> bool {
        self.local_writes != 0 || self.is_observable()
    }

    /// Whether it has side effects beyond writing locals.
    #[inline]
    pub fn is_observable(&self) -> bool {
        !self.writes.is_empty()
            || self.leaves()
            || self.control.intersects(Control::TRAP | Control::HANG | Control::BIND)
    }

    /// Whether it may run on paths where it did not before.
    #[inline]
    pub fn can_speculate(&self) -> bool {
        !self.has_side_effects() && !self.control.contains(Control::FAULT)
    }

    /// Whether running it twice in a row is the same as running it once and using the value twice.
    #[inline]
    pub fn is_repeatable(&self) -> bool {
        self.writes.is_empty()
            && self.local_writes == 0
            && !self.control.intersects(Control::ALLOCATE | Control::BIND)
    }

    /// Whether swapping the order of the two could be noticed.
    #[inline]
    pub fn conflicts_with(&self, other: &Self) -> bool {
        self.disturbs(other) || other.disturbs(self)
    }

    #[inline]
    fn disturbs(&self, other: &Self) -> bool {
        if self.writes.intersects(other.reads | other.writes)
            || self.local_writes & (other.local_reads | other.local_writes) != 0
        {
            return true;
        }
        if self.branches() || self.control.intersects(Control::THROW_TO_HANDLER | Control::BIND) {
            return other.has_side_effects();
        }
        if self.control.intersects(Control::RETURN | Control::THROW) {
            return other.is_observable();
        }
        // One trap may replace another, but state is observable after either.
        let stops = self.control & (Control::TRAP | Control::HANG);
        !stops.is_empty()
            && (!other.writes.is_empty()
                || stops.contains(Control::TRAP) && other.control.contains(Control::HANG))
    }
}

/// Computes [`Effects`] for the nodes of one body: [`of`](Self::of) walks a subtree.
// A pass that needs the effects of many nested subtrees instead gathers them on its own walk, with
// `enter` and `leave`.
#[derive(Debug)]
pub struct EffectScan<'a> {
    module: &'a Module,
    traps_never_happen: bool,
    /// The depth of each label that the walk is inside, and zero for any other.
    depths: IdVec<LabelId, u32>,
    depth: u32,
    /// How many handlers the walk is inside.
    handlers: u32,
}

impl<'a> EffectScan<'a> {
    /// A scan for a walk that starts at the root of a body.
    #[doc(hidden)]
    pub fn new(module: &'a Module, traps_never_happen: bool) -> Self {
        Self { module, traps_never_happen, depths: IdVec::default(), depth: 0, handlers: 0 }
    }

    /// Notes that the walk is about to visit the operands of a node with the operator `op`.
    #[inline]
    #[doc(hidden)]
    pub fn enter(&mut self, op: Op) {
        if let Some(label) = op.defined_label() {
            self.depth += 1;
            *self.depths.entry(label) = self.depth;
        }
        self.handlers += u32::from(is_handler(op));
    }

    /// Undoes [`enter`](Self::enter), and removes from `inside` the branches that end at `op`.
    #[inline]
    #[doc(hidden)]
    pub fn leave(&mut self, op: Op, inside: &mut Effects) {
        if let Some(label) = op.defined_label() {
            if inside.escape >= self.depth {
                inside.escape = NO_ESCAPE;
            }
            self.depths[label] = 0;
            self.depth -= 1;
        }
        self.handlers -= u32::from(is_handler(op));
    }

    /// The effects of the tree at `id`, which may be anywhere in the body: what it throws is taken
    /// to reach a handler in this function.
    pub fn of(&mut self, body: &Body, id: ExprId) -> Effects {
        self.handlers += 1;
        let effects = self.of_here(body, id);
        self.handlers -= 1;
        effects
    }

    /// The effects of the tree at `id`, which is inside just the handlers that the walk has entered.
    #[doc(hidden)]
    pub fn of_here(&mut self, body: &Body, id: ExprId) -> Effects {
        let operands = body.operands(id);
        let mut effects = Effects::NONE;
        if !operands.is_empty() {
            let op = body[id].op;
            self.enter(op);
            deeper(|| operands.iter().for_each(|&operand| effects |= self.of_here(body, operand)));
            self.leave(op, &mut effects);
        }
        effects | self.own(body, id)
    }

    /// The effects of the node `id` without those of its operands.
    #[inline(always)]
    #[doc(hidden)]
    pub fn own(&self, body: &Body, id: ExprId) -> Effects {
        match body[id].op {
            Op::LocalGet(local) => Effects { local_reads: Effects::local_bit(local), ..Effects::NONE },
            Op::LocalSet(local) | Op::LocalTee(local) => {
                Effects { local_writes: Effects::local_bit(local), ..Effects::NONE }
            }
            Op::I32Const(_) | Op::I64Const(_) | Op::Block(_) | Op::If => Effects::NONE,
            Op::Num(op) if !op.may_trap() => Effects::NONE,
            Op::Access(access, arg) if matches!(access.kind(), AccessKind::Load | AccessKind::Store) => {
                self.of_plain_access(body, id, access, arg)
            }
            op => self.own_in_general(body, id, op),
        }
    }

    #[inline]
    fn of_plain_access(&self, body: &Body, id: ExprId, access: Access, arg: MemArg) -> Effects {
        let mut effects = Effects::NONE;
        *(if access.result().has_value() { &mut effects.reads } else { &mut effects.writes }) = State::MEMORY;
        if !self.is_in_bounds(body, body.operand(id, 0), arg, access.bytes()) {
            effects.control =
                if self.traps_never_happen { Control::FAULT } else { Control::FAULT | Control::TRAP };
        }
        effects
    }

    fn own_in_general(&self, body: &Body, id: ExprId, op: Op) -> Effects {
        let (reads, writes, control) = op.row_effects();
        let mut effects = Effects::new(reads, writes, control);
        self.refine(body, id, &mut effects);
        body.for_each_label_use(id, |label| {
            effects.escape = effects.escape.min(self.depths.get(label).copied().unwrap_or(0));
        });
        if self.handlers > 0 && effects.control.contains(Control::THROW) {
            effects.control |= Control::THROW_TO_HANDLER;
        }
        if self.traps_never_happen && op != Op::Unreachable {
            effects.control -= Control::TRAP;
        }
        effects
    }

    /// Narrows the operator's row by what its immediates and operands tell.
    #[inline]
    fn refine(&self, body: &Body, id: ExprId, effects: &mut Effects) {
        const MAY_TRAP: Control = Control::TRAP.union(Control::FAULT);
        let module = self.module;
        let is_mutable = |ty: TypeId, field: u32| module.types.fields(ty)[field as usize].mutable;
        let null_check =
            || if body[body.operand(id, 0)].ty.is_nullable() { MAY_TRAP } else { Control::empty() };
        match body[id].op {
            Op::Num(op) if division_may_trap(body, id, op) => effects.control = MAY_TRAP,
            Op::Access(access, arg) if access.has_lane() => {
                *effects = self.of_plain_access(body, id, access, arg)
            }
            Op::Access(..) => *effects = Effects::new(State::SHARED, State::SHARED, MAY_TRAP | Control::HANG),
            Op::MemorySize(memory) | Op::MemoryGrow(memory) if module.memories[memory].shared => {
                (effects.reads, effects.writes) = (State::SHARED, State::SHARED);
            }
            Op::GlobalGet(global) => {
                effects.reads =
                    if module.globals[global].mutable { self.global_state(global) } else { State::empty() };
            }
            Op::GlobalSet(global) => effects.writes = self.global_state(global),
            Op::Call(func) | Op::ReturnCall(func) => {
                if let Some(known) = module.funcs[func].effects {
                    *effects =
                        Effects { control: known.control | (effects.control & Control::RETURN), ..known };
                }
            }
            Op::StructGet(ty, field) | Op::StructGetS(ty, field) | Op::StructGetU(ty, field) => {
                effects.reads = if is_mutable(ty, field) { State::field(field) } else { State::empty() };
                effects.control = null_check();
            }
            Op::StructSet(_, field) => {
                (effects.writes, effects.control) = (State::field(field), null_check())
            }
            Op::ArrayGet(ty) | Op::ArrayGetS(ty) | Op::ArrayGetU(ty) if !is_mutable(ty, 0) => {
                effects.reads = State::empty();
            }
            Op::ArrayLen | Op::I31GetS | Op::I31GetU | Op::RefAsNonNull => effects.control = null_check(),
            _ => {}
        }
    }

    /// Two imports may be one global, so all imported globals share a bit.
    fn global_state(&self, global: GlobalId) -> State {
        State::global(if self.module.globals[global].import.is_some() { GlobalId::new(25) } else { global })
    }

    fn is_in_bounds(&self, body: &Body, address: ExprId, arg: MemArg, bytes: u8) -> bool {
        body.as_literal(address).and_then(|address| address.unsigned()).is_some_and(|address| {
            let end = u128::from(address) + u128::from(arg.offset()) + u128::from(bytes);
            end <= self.module.memories[arg.memory()].min_bytes()
        })
    }
}

#[inline]
fn is_handler(op: Op) -> bool {
    matches!(op, Op::Try(_) | Op::TryTable(_) | Op::TryDelegate(_))
}

/// Whether a trapping numeric operator still may, given a constant divisor.
fn division_may_trap(body: &Body, id: ExprId, op: Num) -> bool {
    match body.operands(id).get(1).and_then(|&divisor| body.as_integer(divisor)) {
        None | Some(0) => true,
        Some(divisor) => divisor == -1 && matches!(op, Num::I32DivS | Num::I64DivS),
    }
}
