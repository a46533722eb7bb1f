//! A collection with stable ids and an order of its own.

use std::ops::{Index, IndexMut};

use rayon::prelude::*;

use crate::Id;

/// The most items that one thread takes at once. Functions differ too much in size for even shares.
const BATCH: usize = 32;

/// The functions, globals or other items of a module.
///
/// An id stays valid until its item is removed. The order is the one they are written in, except
/// that imports always come first.
#[derive(Clone, Debug)]
pub struct Items<I, T> {
    slots: Vec<Option<T>>,
    order: Vec<I>,
}

impl<I, T> Default for Items<I, T> {
    fn default() -> Self {
        Self { slots: Vec::new(), order: Vec::new() }
    }
}

impl<I: Id, T> Items<I, T> {
    /// Adds `item` at the end.
    pub fn add(&mut self, item: T) -> I {
        let id = I::new(self.slots.len());
        self.slots.push(Some(item));
        self.order.push(id);
        id
    }

    /// How many items there are.
    pub fn len(&self) -> usize {
        self.order.len()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.order.is_empty()
    }

    /// One more than the largest id ever given: the length of a side table, and the next id.
    pub fn id_bound(&self) -> usize {
        self.slots.len()
    }

    /// The item, unless it has been removed.
    #[inline]
    pub fn get(&self, id: I) -> Option<&T> {
        self.slots.get(id.index())?.as_ref()
    }

    /// The ids, in order.
    pub fn ids(&self) -> &[I] {
        &self.order
    }

    /// Each id with its item, in order.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = (I, &T)> + ExactSizeIterator {
        self.order.iter().map(|&id| (id, &self[id]))
    }

    /// Each id with its item to change, by id rather than in order.
    pub fn iter_mut(&mut self) -> impl Iterator<Item = (I, &mut T)> {
        self.slots.iter_mut().enumerate().filter_map(|(index, slot)| Some((I::new(index), slot.as_mut()?)))
    }

    /// Like [`iter`](Self::iter), in parallel.
    pub fn par_iter(&self) -> impl IndexedParallelIterator<Item = (I, &T)>
    where
        T: Sync,
    {
        self.order.par_iter().with_max_len(BATCH).map(|&id| (id, &self[id]))
    }

    /// Like [`iter_mut`](Self::iter_mut), in parallel.
    pub fn par_iter_mut(&mut self) -> impl ParallelIterator<Item = (I, &mut T)>
    where
        T: Send,
    {
        self.slots
            .par_iter_mut()
            .with_max_len(BATCH)
            .enumerate()
            .filter_map(|(index, slot)| Some((I::new(index), slot.as_mut()?)))
    }

    /// Removes the items that `keep` rejects, and returns whether there were any. Nothing may
    /// still refer to them.
    pub fn retain(&mut self, mut keep: impl FnMut(I, &T) -> bool) -> bool {
        let before = self.order.len();
        self.order.retain(|&id| {
            let slot = &mut self.slots[id.index()];
            slot.take_if(|item| !keep(id, item)).is_none()
        });
        self.order.len() != before
    }

    /// Puts the items in another order, and returns whether it differs.
    ///
    /// # Panics
    /// If `order` does not have as many ids as there are items.
    pub fn reorder(&mut self, order: Vec<I>) -> bool {
        assert_eq!(order.len(), self.order.len(), "an order names every item once");
        std::mem::replace(&mut self.order, order) != self.order
    }
}

impl<I: Id, T> Index<I> for Items<I, T> {
    type Output = T;
    #[inline]
    fn index(&self, id: I) -> &T {
        self.slots[id.index()].as_ref().unwrap_or_else(|| removed(id))
    }
}

impl<I: Id, T> IndexMut<I> for Items<I, T> {
    #[inline]
    fn index_mut(&mut self, id: I) -> &mut T {
        self.slots[id.index()].as_mut().unwrap_or_else(|| removed(id))
    }
}

#[cold]
fn removed(id: impl Id) -> ! {
    panic!("{id:?} has been removed")
}
