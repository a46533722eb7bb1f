//! The kinds of item in a module.

use crate::{
    Body, DataId, Effects, ElemId, FuncId, GlobalId, MemoryId, Origin, TableId, TagId, Type, TypeId,
};

/// Any item of a module.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Item {
    /// A function.
    Func(FuncId),
    /// A table.
    Table(TableId),
    /// A memory.
    Memory(MemoryId),
    /// A global.
    Global(GlobalId),
    /// A tag.
    Tag(TagId),
    /// A data segment, which cannot be imported or exported.
    Data(DataId),
    /// An element segment, which cannot be imported or exported.
    Elem(ElemId),
}

/// The two names under which the host provides an item.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Import {
    /// The module name.
    pub module: String,
    /// The item's name within that module.
    pub name: String,
    /// Imports are written in rising order of this; some hosts supply them by position.
    pub position: u32,
}

impl Import {
    /// An import that comes after those that were read.
    pub fn new(module: impl Into<String>, name: impl Into<String>) -> Self {
        Self { module: module.into(), name: name.into(), position: u32::MAX }
    }

    /// Whether this has the given names.
    pub fn is(&self, module: &str, name: &str) -> bool {
        self.module == module && self.name == name
    }
}

/// An item under the name that the host sees.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Export {
    /// The name.
    pub name: String,
    /// The item.
    pub item: Item,
}

impl Export {
    /// Exports `item` as `name`.
    pub fn new(name: impl Into<String>, item: Item) -> Self {
        Self { name: name.into(), item }
    }
}

bitflags::bitflags! {
    /// What the user or the toolchain has said about a function.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
    pub struct FuncHints: u8 {
        /// Never inline the whole of it.
        const NO_FULL_INLINE = 1 << 0;
        /// Never inline a part of it.
        const NO_PARTIAL_INLINE = 1 << 1;
        /// A call whose result is unused may be removed, whatever its effects.
        const REMOVABLE_IF_UNUSED = 1 << 2;
        /// The host calls it through a reference, even in a closed world.
        const CALLED_BY_HOST = 1 << 3;
    }
}

/// A function.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Func {
    /// Its type.
    pub ty: TypeId,
    /// Where it comes from, if it is imported.
    pub import: Option<Import>,
    /// Its code. Absent for an import, and for every function while function passes run.
    pub body: Option<Body>,
    /// Its name.
    pub name: Option<String>,
    /// What has been said about it.
    #[doc(hidden)]
    pub hints: FuncHints,
    /// An upper bound on what a call to it does, once an analysis has found one. A pass that adds
    /// effects to code must clear this on every function.
    #[doc(hidden)]
    pub effects: Option<Effects>,
    /// Where its body began in the input.
    #[doc(hidden)]
    pub origin: Origin,
}

impl Func {
    /// A function with this code.
    pub fn new(ty: TypeId, body: Body) -> Self {
        Self { body: Some(body), ..Self::declared(ty, None) }
    }

    /// An imported function.
    pub fn imported(ty: TypeId, import: Import) -> Self {
        Self::declared(ty, Some(import))
    }

    /// A function that is imported, or whose body is still to come.
    pub fn declared(ty: TypeId, import: Option<Import>) -> Self {
        let (hints, origin) = Default::default();
        Self { ty, import, body: None, name: None, hints, effects: None, origin }
    }
}

/// A global.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Global {
    /// The type of its value.
    pub ty: Type,
    /// Whether it can be set.
    pub mutable: bool,
    /// Where it comes from, if it is imported.
    pub import: Option<Import>,
    /// The constant expression that it starts with, unless it is imported.
    pub init: Option<Body>,
    /// Its name.
    pub name: Option<String>,
}

impl Global {
    /// A global that starts as `init`.
    pub fn new(ty: Type, mutable: bool, init: Body) -> Self {
        Self { ty, mutable, import: None, init: Some(init), name: None }
    }

    /// An imported global.
    pub fn imported(ty: Type, mutable: bool, import: Import) -> Self {
        Self { ty, mutable, import: Some(import), init: None, name: None }
    }
}

/// The size of a table in elements or of a memory in pages, and the width of its indices.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Limits {
    /// The initial size; for an import, the least that is accepted.
    pub min: u64,
    /// The size that it may grow to.
    pub max: Option<u64>,
    /// Whether indices are `i64`.
    pub is_64: bool,
}

impl Limits {
    /// Limits with `i32` indices.
    pub fn new(min: u64, max: Option<u64>) -> Self {
        Self { min, max, is_64: false }
    }

    /// The type of an index or address.
    #[inline]
    pub fn index_type(&self) -> Type {
        if self.is_64 { Type::I64 } else { Type::I32 }
    }
}

/// A table.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Table {
    /// The type of its elements.
    pub element: Type,
    /// Its size.
    pub limits: Limits,
    /// Where it comes from, if it is imported.
    pub import: Option<Import>,
    /// The constant expression that each element starts as, if not null.
    pub init: Option<Body>,
    /// Its name.
    pub name: Option<String>,
}

impl Table {
    /// A table of nulls.
    pub fn new(element: Type, limits: Limits) -> Self {
        Self { element, limits, import: None, init: None, name: None }
    }
}

/// A linear memory.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Memory {
    /// Its size.
    pub limits: Limits,
    /// Whether threads share it.
    pub shared: bool,
    /// The size of a page, as a power of two.
    pub page_size_log2: u32,
    /// Where it comes from, if it is imported.
    pub import: Option<Import>,
    /// Its name.
    pub name: Option<String>,
}

impl Memory {
    /// The usual page size, 64 KiB, as a power of two.
    pub const DEFAULT_PAGE_SIZE_LOG2: u32 = 16;

    /// An unshared memory with pages of the usual size.
    pub fn new(limits: Limits) -> Self {
        Self { limits, shared: false, page_size_log2: Self::DEFAULT_PAGE_SIZE_LOG2, import: None, name: None }
    }

    /// How many bytes it has at the least.
    #[inline]
    pub fn min_bytes(&self) -> u128 {
        u128::from(self.limits.min) << self.page_size_log2
    }
}

/// An exception or control tag.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Tag {
    /// A function type whose parameters are the payload.
    pub ty: TypeId,
    /// Where it comes from, if it is imported.
    pub import: Option<Import>,
    /// Its name.
    pub name: Option<String>,
}

impl Tag {
    /// A tag of this type.
    pub fn new(ty: TypeId) -> Self {
        Self { ty, import: None, name: None }
    }
}

/// A data segment.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Data {
    /// The memory and the constant offset that it is copied to at instantiation, unless it is passive.
    pub active: Option<(MemoryId, Body)>,
    /// Its contents.
    pub bytes: Vec<u8>,
    /// Its name.
    pub name: Option<String>,
}

impl Data {
    /// A segment of `bytes`.
    pub fn new(active: Option<(MemoryId, Body)>, bytes: Vec<u8>) -> Self {
        Self { active, bytes, name: None }
    }
}

/// An element segment.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Elem {
    /// When it is used.
    pub mode: ElemMode,
    /// Its contents.
    pub items: ElemItems,
    /// Its name.
    pub name: Option<String>,
}

impl Elem {
    /// A segment of `items`.
    pub fn new(mode: ElemMode, items: ElemItems) -> Self {
        Self { mode, items, name: None }
    }
}

/// When an element segment is used.
#[derive(Clone, Debug)]
pub enum ElemMode {
    /// It is copied to this table, at this constant offset, at instantiation.
    Active(TableId, Box<Body>),
    /// Instructions read it.
    Passive,
    /// Never: it is dropped at instantiation.
    Declared,
}

/// The contents of an element segment.
#[derive(Clone, Debug)]
pub enum ElemItems {
    /// References to functions, of type `(ref func)`.
    Funcs(Vec<FuncId>),
    /// Constant expressions of the given type.
    Exprs(Type, Vec<Body>),
}

impl ElemItems {
    /// The type of the items.
    pub fn ty(&self) -> Type {
        match self {
            Self::Funcs(_) => Type::FUNCREF.with_nullable(false),
            Self::Exprs(ty, _) => *ty,
        }
    }

    /// How many items there are.
    pub fn len(&self) -> usize {
        match self {
            Self::Funcs(funcs) => funcs.len(),
            Self::Exprs(_, exprs) => exprs.len(),
        }
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }
}

/// The standard sections, in file order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Section {
    /// The magic number and version.
    Header,
    /// Types.
    Type,
    /// Imports.
    Import,
    /// The types of defined functions.
    Function,
    /// Tables.
    Table,
    /// Memories.
    Memory,
    /// Tags.
    Tag,
    /// String constants.
    Strings,
    /// Globals.
    Global,
    /// Exports.
    Export,
    /// The start function.
    Start,
    /// Element segments.
    Elem,
    /// The number of data segments.
    DataCount,
    /// Function bodies.
    Code,
    /// Data segments.
    Data,
}

/// A custom section. One called `name` is empty, and marks where the writer puts the names.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CustomSection {
    /// Its name.
    pub name: String,
    /// Its contents.
    pub data: Vec<u8>,
    /// The standard section that it follows, or would if the module had that section.
    pub after: Section,
}

impl CustomSection {
    /// A section at the end of the module.
    pub fn new(name: impl Into<String>, data: Vec<u8>) -> Self {
        Self { name: name.into(), data, after: Section::Data }
    }
}
