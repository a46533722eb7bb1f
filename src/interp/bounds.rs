//! What a run may use up.

/// The most that a [`Store`](crate::Store) may use. Reaching one is
/// [`Error::Exhausted`](crate::Error::Exhausted), never a trap.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Bounds {
    /// The fuel that the store starts with. A call or a turn of a loop burns one unit, as does every
    /// 64 bytes that an instruction copies, fills or allocates.
    pub fuel: u64,
    /// How deeply calls may nest. A tail call does not nest.
    pub call_depth: usize,
    /// The size of each memory, and of each table at 8 bytes an element. Growing past it gives -1.
    pub memory_bytes: u64,
    /// The size of all structs, arrays, strings and exceptions that survive a collection.
    pub heap_bytes: u64,
}

impl Default for Bounds {
    /// Endless fuel, 100,000 calls, 4 GiB a memory and 1 GiB of objects.
    fn default() -> Self {
        Self { fuel: u64::MAX, call_depth: 100_000, memory_bytes: 1 << 32, heap_bytes: 1 << 30 }
    }
}

/// One of the [`Bounds`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, thiserror::Error)]
#[non_exhaustive]
pub enum Bound {
    /// [`Bounds::fuel`]. A wait that nothing can end burns all of it.
    #[error("fuel exhausted")]
    Fuel,
    /// [`Bounds::call_depth`], or the 256 MiB that the locals of all frames may take.
    #[error("call stack exhausted")]
    CallDepth,
    /// [`Bounds::memory_bytes`].
    #[error("a memory or table is larger than the interpreter allows")]
    Memory,
    /// [`Bounds::heap_bytes`].
    #[error("heap exhausted")]
    Heap,
}
