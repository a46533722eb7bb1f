//! Typed four-byte ids, and a table indexed by them.

use std::fmt;
use std::marker::PhantomData;
use std::ops::{Index, IndexMut};

/// A typed index. Ids are stable: removing or reordering items never changes them.
pub trait Id: Copy + Eq + Ord + std::hash::Hash + fmt::Debug + Send + Sync {
    /// The id with this index.
    fn new(index: usize) -> Self;
    /// The index, for use in a side table.
    fn index(self) -> usize;
}

macro_rules! ids {
    ($($(#[$doc:meta])* $name:ident $prefix:literal;)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(pub(crate) u32);

        impl Id for $name {
            #[inline(always)]
            fn new(index: usize) -> Self {
                Self(index as u32)
            }
            #[inline(always)]
            fn index(self) -> usize {
                self.0 as usize
            }
        }

        impl fmt::Debug for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                write!(f, "{}{}", $prefix, self.0)
            }
        }
    )*};
}

ids! {
    /// A node of one [`Body`](crate::Body).
    ExprId "expr";
    /// A parameter or local of one body.
    LocalId "local";
    /// A block, loop or legacy `try` of one body.
    LabelId "label";
    /// A function.
    FuncId "func";
    /// A global.
    GlobalId "global";
    /// A table.
    TableId "table";
    /// A memory.
    MemoryId "memory";
    /// An exception or control tag.
    TagId "tag";
    /// A data segment.
    DataId "data";
    /// An element segment.
    ElemId "elem";
    /// A defined type. Equal types have equal ids.
    TypeId "type";
    /// A string constant.
    StringId "string";
}

/// A dense side table with one `T` for each id.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct IdVec<I, T> {
    values: Vec<T>,
    key: PhantomData<I>,
}

impl<I, T> Default for IdVec<I, T> {
    fn default() -> Self {
        Self { values: Vec::new(), key: PhantomData }
    }
}

impl<I: Id, T> IdVec<I, T> {
    /// A table of `len` copies of `value`.
    pub fn filled(value: T, len: usize) -> Self
    where
        T: Clone,
    {
        Self { values: vec![value; len], key: PhantomData }
    }

    /// Adds `value` under the next id.
    pub fn push(&mut self, value: T) -> I {
        self.values.push(value);
        I::new(self.values.len() - 1)
    }

    /// The entry for `id`, if the table reaches that far.
    pub fn get(&self, id: I) -> Option<&T> {
        self.values.get(id.index())
    }

    /// The entry for `id`, growing the table with defaults to reach it.
    pub fn entry(&mut self, id: I) -> &mut T
    where
        T: Default,
    {
        if id.index() >= self.values.len() {
            self.values.resize_with(id.index() + 1, T::default);
        }
        &mut self.values[id.index()]
    }

    /// Each id with its entry.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = (I, &T)> {
        self.values.iter().enumerate().map(|(index, value)| (I::new(index), value))
    }

    /// The entries, in id order.
    pub fn values(&self) -> &[T] {
        &self.values
    }

    /// The entries, in id order, to change.
    pub fn values_mut(&mut self) -> &mut [T] {
        &mut self.values
    }
}

impl<I, T> FromIterator<T> for IdVec<I, T> {
    fn from_iter<It: IntoIterator<Item = T>>(values: It) -> Self {
        Self { values: values.into_iter().collect(), key: PhantomData }
    }
}

impl<I: Id, T> Index<I> for IdVec<I, T> {
    type Output = T;
    #[inline(always)]
    fn index(&self, id: I) -> &T {
        &self.values[id.index()]
    }
}

impl<I: Id, T> IndexMut<I> for IdVec<I, T> {
    #[inline(always)]
    fn index_mut(&mut self, id: I) -> &mut T {
        &mut self.values[id.index()]
    }
}
