//! The places that values flow through between functions, and the queue of functions to visit.

use std::collections::VecDeque;

use smallvec::SmallVec;
use wasm_hone_ir::{FuncId, IdVec, Types};

use super::value::Value;

/// A global, parameter, result or field. Slots that are added together are numbered in a row.
pub(super) type Slot = usize;

#[derive(Clone)]
struct Entry {
    value: Value,
    /// The functions that have read the present value.
    readers: SmallVec<[FuncId; 4]>,
    /// The slots that hold all that this one does.
    targets: SmallVec<[u32; 4]>,
}

pub(super) struct Slots<'a> {
    types: &'a Types,
    entries: Vec<Entry>,
    queue: VecDeque<FuncId>,
    is_queued: IdVec<FuncId, bool>,
}

impl<'a> Slots<'a> {
    pub(super) fn new(types: &'a Types, func_bound: usize, capacity: usize) -> Self {
        Self {
            types,
            entries: Vec::with_capacity(capacity),
            queue: VecDeque::new(),
            is_queued: IdVec::filled(false, func_bound),
        }
    }

    /// Adds `count` empty slots and returns the first.
    pub(super) fn add(&mut self, count: usize) -> Slot {
        let first = self.entries.len();
        let empty = Entry { value: Value::NOTHING, readers: SmallVec::new(), targets: SmallVec::new() };
        self.entries.resize(first + count, empty);
        first
    }

    pub(super) fn get(&self, slot: Slot) -> Value {
        self.entries[slot].value
    }

    /// Gets the value, and has `reader` visited again when it grows.
    pub(super) fn read(&mut self, slot: Slot, reader: Option<FuncId>) -> Value {
        let entry = &mut self.entries[slot];
        if entry.readers.last().copied() != reader {
            entry.readers.extend(reader);
        }
        entry.value
    }

    #[inline]
    pub(super) fn write(&mut self, slot: Slot, value: Value) {
        if self.entries[slot].value != value {
            self.spread(slot, value);
        }
    }

    fn spread(&mut self, slot: Slot, value: Value) {
        let mut pending: SmallVec<[u32; 8]> = smallvec::smallvec![slot as u32];
        while let Some(slot) = pending.pop() {
            let entry = &mut self.entries[slot as usize];
            let joined = entry.value.join(self.types, value);
            if joined != entry.value {
                entry.value = joined;
                pending.extend_from_slice(&entry.targets);
                std::mem::take(&mut entry.readers).into_iter().for_each(|reader| self.enqueue(reader));
            }
        }
    }

    /// Makes all that is or will be in `from` flow to `to`.
    pub(super) fn connect(&mut self, from: Slot, to: Slot) {
        self.entries[from].targets.push(to as u32);
        self.write(to, self.get(from));
    }

    pub(super) fn enqueue(&mut self, func: FuncId) {
        if !std::mem::replace(&mut self.is_queued[func], true) {
            self.queue.push_back(func);
        }
    }

    pub(super) fn next_func(&mut self) -> Option<FuncId> {
        loop {
            let func = self.queue.pop_front()?;
            if self.dequeue(func) {
                return Some(func);
            }
        }
    }

    /// Takes `func` out of the queue, and returns whether it was there.
    pub(super) fn dequeue(&mut self, func: FuncId) -> bool {
        std::mem::take(&mut self.is_queued[func])
    }
}
