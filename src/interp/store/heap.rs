//! Structs, arrays, strings and exceptions, with a mark-and-sweep collector.
//!
//! Values carry no types at run time, so marking is conservative: a number that looks like a
//! reference keeps an object alive, and does no other harm, as objects never move.

use std::cell::Cell;
use std::ops::{Index, IndexMut, Range};

use wasm_hone_ir::{Storage, TagId, Type, TypeId};

use super::{Store, span};
use crate::{Bound, ObjectAddr, Ref, Trap};

/// What an object is counted as, besides its contents.
const HEADER_BYTES: u64 = 64;
const LEAST_BETWEEN_COLLECTIONS: u64 = 4 << 20;

pub(crate) enum Object {
    /// A packed field keeps all that was written to it, and is cut when it is read.
    Struct(TypeId, Box<[u128]>),
    Array(Array),
    String(Box<[u16]>),
    Exception(TagId, Box<[u128]>),
}

/// Elements lie in little-endian order, as in a data segment.
pub(crate) struct Array {
    pub ty: TypeId,
    pub storage: Storage,
    pub bytes: Box<[u8]>,
}

impl Array {
    /// How many bytes one element takes.
    pub fn width_of(storage: Storage) -> usize {
        match storage {
            Storage::I8 => 1,
            Storage::I16 => 2,
            Storage::Value(Type::I32 | Type::F32) => 4,
            Storage::Value(Type::V128) => 16,
            Storage::Value(_) => 8,
        }
    }

    pub fn width(&self) -> usize {
        Self::width_of(self.storage)
    }

    pub fn len(&self) -> usize {
        self.bytes.len() / self.width()
    }

    /// The bytes of `count` elements from `start`, both 32-bit numbers.
    pub fn range(&self, start: u64, count: u64) -> Result<Range<usize>, Trap> {
        let width = self.width() as u64;
        span(start * width, count * width, self.bytes.len()).ok_or(Trap::ArrayOutOfBounds)
    }

    /// The `count` elements from `start`, zero-extended.
    pub fn read(&self, start: u64, count: u64) -> Result<impl Iterator<Item = u128>, Trap> {
        Ok(self.bytes[self.range(start, count)?].chunks_exact(self.width()).map(widen))
    }

    pub fn get(&self, index: u64) -> Result<u128, Trap> {
        Ok(widen(&self.bytes[self.range(index, 1)?]))
    }

    /// Stores `values` from `start` on, or nothing if they do not all fit.
    pub fn write(&mut self, start: u64, values: impl ExactSizeIterator<Item = u128>) -> Result<(), Trap> {
        let (range, width) = (self.range(start, values.len() as u64)?, self.width());
        for (element, value) in self.bytes[range].chunks_exact_mut(width).zip(values) {
            element.copy_from_slice(&value.to_le_bytes()[..width]);
        }
        Ok(())
    }
}

fn widen(element: &[u8]) -> u128 {
    let mut bytes = [0; 16];
    bytes[..element.len()].copy_from_slice(element);
    u128::from_le_bytes(bytes)
}

impl Object {
    fn size(&self) -> u64 {
        let contents = match self {
            Self::Struct(_, values) | Self::Exception(_, values) => size_of_val(&**values),
            Self::Array(array) => array.bytes.len(),
            Self::String(units) => size_of_val(&**units),
        };
        HEADER_BYTES + contents as u64
    }
}

struct Entry {
    object: Object,
    is_pinned: Cell<bool>,
}

#[derive(Default)]
pub(crate) struct Heap {
    entries: Vec<Option<Entry>>,
    free: Vec<u32>,
    bytes: u64,
    /// The size that the last collection left.
    survived: u64,
}

impl Heap {
    pub fn add(&mut self, object: Object) -> ObjectAddr {
        self.bytes += object.size();
        let index = self.free.pop().unwrap_or_else(|| {
            self.entries.push(None);
            self.entries.len() as u32 - 1
        });
        self.entries[index as usize] = Some(Entry { object, is_pinned: Cell::new(false) });
        ObjectAddr(index)
    }

    /// Adds an object that is never collected.
    pub fn add_pinned(&mut self, object: Object) -> ObjectAddr {
        let address = self.add(object);
        self.pin(address);
        address
    }

    pub fn pin(&self, address: ObjectAddr) {
        self.entry(address).is_pinned.set(true);
    }

    fn entry(&self, address: ObjectAddr) -> &Entry {
        self.entries[address.0 as usize].as_ref().expect("a reachable object is not collected")
    }

    fn collect(&mut self, roots: impl Iterator<Item = u64>) {
        let mut marked = vec![false; self.entries.len()];
        let mut pending = Vec::new();
        let mut mark = |bits: u64, pending: &mut Vec<usize>| {
            if let Ref::Object(ObjectAddr(index)) = Ref::from_bits(bits)
                && marked.get_mut(index as usize).is_some_and(|mark| !std::mem::replace(mark, true))
            {
                pending.push(index as usize);
            }
        };
        let pinned = (0..)
            .zip(&self.entries)
            .filter(|(_, entry)| entry.as_ref().is_some_and(|entry| entry.is_pinned.get()))
            .map(|(index, _)| Ref::Object(ObjectAddr(index)).bits());
        roots.chain(pinned).for_each(|bits| mark(bits, &mut pending));
        while let Some(index) = pending.pop() {
            match self.entries[index].as_ref().map(|entry| &entry.object) {
                Some(Object::Struct(_, values) | Object::Exception(_, values)) => {
                    values.iter().for_each(|&bits| mark(bits as u64, &mut pending));
                }
                Some(Object::Array(Array { storage: Storage::Value(ty), bytes, .. })) if ty.is_ref() => {
                    bytes.as_chunks().0.iter().for_each(|&bits| mark(u64::from_le_bytes(bits), &mut pending));
                }
                _ => {}
            }
        }
        for (index, entry) in self.entries.iter_mut().enumerate() {
            if let Some(dead) = entry.take_if(|_| !marked[index]) {
                self.bytes -= dead.object.size();
                self.free.push(index as u32);
            }
        }
        self.survived = self.bytes;
    }
}

impl Index<ObjectAddr> for Heap {
    type Output = Object;
    fn index(&self, address: ObjectAddr) -> &Object {
        &self.entry(address).object
    }
}

impl IndexMut<ObjectAddr> for Heap {
    fn index_mut(&mut self, address: ObjectAddr) -> &mut Object {
        &mut self.entries[address.0 as usize].as_mut().expect("a reachable object is not collected").object
    }
}

impl Store {
    /// Pays for an object with `bytes` of contents, and collects garbage if it is time. Whatever the
    /// object will refer to must still be on the stack.
    pub(crate) fn make_room(&mut self, bytes: u64) -> Result<(), Bound> {
        let most = self.bounds.heap_bytes;
        let wanted = HEADER_BYTES + bytes;
        let allowance = self.heap.survived.max(LEAST_BETWEEN_COLLECTIONS.min(most));
        if self.heap.bytes + wanted > self.heap.survived + allowance {
            let values =
                self.stack.live().iter().chain(self.globals.values().iter().map(|global| &global.bits));
            let tables = self.tables.values().iter().flat_map(|table| table.elements.iter());
            let references = tables.chain(self.elems.values().iter().flatten());
            self.heap.collect(values.map(|&bits| bits as u64).chain(references.copied()));
            if self.heap.bytes + wanted > most {
                return Err(Bound::Heap);
            }
        }
        self.burn_bytes(bytes)
    }
}
