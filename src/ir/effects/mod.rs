//! What code may do besides giving a value, as a few words of bits.

mod scan;

use std::ops::{BitOr, BitOrAssign};

pub use scan::EffectScan;

use crate::{Body, GlobalId, Id, LocalId};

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
    pub struct Control: u16 {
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
        /// Receive a value from `Op::Unpack` or `Op::Catch`; it must stay where it is.
        const BIND = 1 << 7;
        /// Make the code after it dead in a way that analyses can see: it has a `return`, a
        /// `throw`, an `unreachable` or a loop. A call that never returns does not count.
        const DEAD_END = 1 << 8;
        /// Read a local that has no default. Dead code may do so where nothing has set it.
        const READ_UNSET = 1 << 9;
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

    /// Those of a `local.get` of `local`.
    #[inline(always)]
    #[doc(hidden)]
    pub fn of_read(body: &Body, local: LocalId) -> Self {
        let has_no_default = body.local_type(local).is_non_null() && !body.is_param(local);
        let control = if has_no_default { Control::READ_UNSET } else { Control::empty() };
        Self { local_reads: Self::local_bit(local), control, ..Self::NONE }
    }

    /// What a caller sees of a function body with these effects.
    #[doc(hidden)]
    pub fn seen_by_caller(self) -> Self {
        let inner = Control::RETURN
            | Control::THROW_TO_HANDLER
            | Control::BIND
            | Control::DEAD_END
            | Control::READ_UNSET;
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
        self.must_precede(other) || other.guards(self)
    }

    /// Whether it could be noticed if `later`, which now runs after this, ran first.
    #[inline]
    #[doc(hidden)]
    pub fn must_precede(&self, later: &Self) -> bool {
        self.disturbs(later) || later.disturbs(self) || self.guards(later)
    }

    /// Whether `later`, though it has no trap to keep, may be safe only because this runs first.
    #[inline]
    fn guards(&self, later: &Self) -> bool {
        later.control.contains(Control::FAULT) && (self.leaves() || self.control.contains(Control::HANG))
            || later.control.contains(Control::READ_UNSET)
                && (self.branches() || self.control.contains(Control::DEAD_END))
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
