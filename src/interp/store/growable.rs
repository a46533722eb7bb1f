//! Memories and tables. Their zeros cost nothing until they are touched.

use std::ops::{Deref, DerefMut, Range};

use wasm_hone_ir::{Limits, Memory, Type};

use crate::Bound;

/// The range of `count` items from `start`, if it lies within the first `len`.
#[inline(always)]
pub(crate) fn span(start: u64, count: u64, len: usize) -> Option<Range<usize>> {
    let end = start.checked_add(count).filter(|&end| end <= len as u64)?;
    Some(start as usize..end as usize)
}

/// A list that grows by zeros. Spare room is allocated zeroed, which the system maps lazily.
#[derive(Default)]
pub(crate) struct Zeroed<T> {
    room: Vec<T>,
    len: usize,
}

impl<T: Copy + Default + PartialEq> Zeroed<T> {
    fn grow_to(&mut self, len: u128, most_bytes: u64) -> Result<(), Bound> {
        const PAGE: usize = 4096;
        let most = usize::try_from(most_bytes).unwrap_or(usize::MAX) / size_of::<T>();
        let len = usize::try_from(len).ok().filter(|&len| len <= most).ok_or(Bound::Memory)?;
        if len > self.room.len() {
            let size = len.max(self.room.len().saturating_mul(2).min(most));
            // `vec!` aborts when it fails, so first see whether it would.
            Vec::<T>::new().try_reserve_exact(size).map_err(|_| Bound::Memory)?;
            let mut room = vec![T::default(); size];
            let zeros = [T::default(); PAGE];
            for (new, old) in room.chunks_mut(PAGE).zip(self.chunks(PAGE)) {
                if *old != zeros[..old.len()] {
                    new[..old.len()].copy_from_slice(old);
                }
            }
            self.room = room;
        }
        self.len = len;
        Ok(())
    }
}

impl<T> Deref for Zeroed<T> {
    type Target = [T];
    #[inline(always)]
    fn deref(&self) -> &[T] {
        &self.room[..self.len]
    }
}

impl<T> DerefMut for Zeroed<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.room[..self.len]
    }
}

/// The size after adding `delta`, unless that passes the declared maximum or `widest`.
fn grown(limits: &Limits, delta: u64, widest: u64) -> Option<u64> {
    limits.min.checked_add(delta).filter(|&size| size <= limits.max.unwrap_or(widest).min(widest))
}

fn largest_index(limits: &Limits) -> u64 {
    if limits.is_64 { u64::MAX } else { u32::MAX.into() }
}

pub(crate) struct LinearMemory {
    pub bytes: Zeroed<u8>,
    /// The minimum is the current size.
    pub limits: Limits,
    pub shared: bool,
    pub page_size_log2: u32,
}

impl LinearMemory {
    pub fn new(ty: &Memory, most_bytes: u64) -> Result<Self, Bound> {
        let mut bytes = Zeroed::default();
        bytes.grow_to(ty.min_bytes(), most_bytes)?;
        Ok(Self { bytes, limits: ty.limits, shared: ty.shared, page_size_log2: ty.page_size_log2 })
    }

    /// Adds `pages`, and returns the old size unless the memory's type forbids the new one.
    pub fn grow(&mut self, pages: u64, most_bytes: u64) -> Result<Option<u64>, Bound> {
        let widest =
            (largest_index(&self.limits) >> self.page_size_log2) + u64::from(self.page_size_log2 > 0);
        let Some(size) = grown(&self.limits, pages, widest) else { return Ok(None) };
        self.bytes.grow_to(u128::from(size) << self.page_size_log2, most_bytes)?;
        Ok(Some(std::mem::replace(&mut self.limits.min, size)))
    }
}

pub(crate) struct RefTable {
    pub elements: Zeroed<u64>,
    /// The minimum is the current size.
    pub limits: Limits,
    pub element: Type,
}

impl RefTable {
    /// A table of nulls.
    pub fn new(element: Type, limits: Limits, most_bytes: u64) -> Result<Self, Bound> {
        let mut elements = Zeroed::default();
        elements.grow_to(limits.min.into(), most_bytes)?;
        Ok(Self { elements, limits, element })
    }

    /// Adds `count` copies of `value`, and returns the old size unless the table's type forbids the
    /// new one.
    pub fn grow(&mut self, count: u64, value: u64, most_bytes: u64) -> Result<Option<u64>, Bound> {
        let Some(size) = grown(&self.limits, count, largest_index(&self.limits)) else { return Ok(None) };
        self.elements.grow_to(size.into(), most_bytes)?;
        let old = std::mem::replace(&mut self.limits.min, size);
        if value != 0 {
            self.elements[old as usize..].fill(value);
        }
        Ok(Some(old))
    }
}
