//! Matching what the host offers with what a module imports.

use wasm_hone_ir::{HeapType, Id, IdVec, Import, Item, Limits, Memory, Module, Type, TypeId, Types};

use super::{Addresses, Extern, Store};
use crate::Error;

/// What an import must be, in the types of the store.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum ExternType<'a> {
    /// A function of this type, or of a subtype.
    Func(TypeId),
    /// A global.
    Global {
        /// The type of its value.
        ty: Type,
        /// Whether it can be set.
        mutable: bool,
    },
    /// A memory like this one.
    Memory(&'a Memory),
    /// A table.
    Table {
        /// The type of its elements.
        element: Type,
        /// Its size.
        limits: Limits,
    },
    /// A tag of this type.
    Tag(TypeId),
}

pub(super) type Resolver<'a> =
    dyn FnMut(&mut Store, &Import, ExternType<'_>) -> Result<Option<Extern>, Error> + 'a;

impl Store {
    /// Adds the module's types, and finds its imports. Returns the addresses of both.
    pub(super) fn link(&mut self, module: &Module, resolve: &mut Resolver<'_>) -> Result<Addresses, Error> {
        let mut addresses = Addresses { types: self.adopt_types(&module.types), ..Addresses::default() };
        for (import, item) in module.imports() {
            let wanted = match item {
                Item::Func(id) => ExternType::Func(addresses.types[module.funcs[id].ty]),
                Item::Global(id) => {
                    let global = &module.globals[id];
                    ExternType::Global { ty: addresses.ty(global.ty), mutable: global.mutable }
                }
                Item::Memory(id) => ExternType::Memory(&module.memories[id]),
                Item::Table(id) => {
                    let table = &module.tables[id];
                    ExternType::Table { element: addresses.ty(table.element), limits: table.limits }
                }
                Item::Tag(id) => ExternType::Tag(addresses.types[module.tags[id].ty]),
                _ => continue,
            };
            let refuse =
                |problem: &str| Error::Link(format!("{problem} {:?} {:?}", import.module, import.name));
            let offered = resolve(self, import, wanted)?.ok_or_else(|| refuse("unknown import"))?;
            match (item, Some(offered).filter(|&offered| self.satisfies(offered, wanted))) {
                (Item::Func(id), Some(Extern::Func(func))) => {
                    let name = || format!("{}.{}", import.module, import.name).into();
                    self.funcs[func.0].name.get_or_insert_with(name);
                    *addresses.funcs.entry(id) = func.0;
                }
                (Item::Global(id), Some(Extern::Global(global))) => *addresses.globals.entry(id) = global.0,
                (Item::Memory(id), Some(Extern::Memory(memory))) => *addresses.memories.entry(id) = memory.0,
                (Item::Table(id), Some(Extern::Table(table))) => *addresses.tables.entry(id) = table.0,
                (Item::Tag(id), Some(Extern::Tag(tag))) => *addresses.tags.entry(id) = tag.0,
                _ => return Err(refuse("incompatible import type for")),
            }
        }
        Ok(addresses)
    }

    fn adopt_types(&mut self, types: &Types) -> IdVec<TypeId, TypeId> {
        let mut adopted: Vec<TypeId> = Vec::with_capacity(types.id_bound());
        while adopted.len() < types.id_bound() {
            let (first, next) = (adopted.len(), self.types.id_bound());
            let rename = |id: TypeId| {
                adopted.get(id.index()).copied().unwrap_or_else(|| TypeId::new(next + id.index() - first))
            };
            let mut group: Vec<_> = types.group(TypeId::new(first)).map(|id| types[id].clone()).collect();
            group.iter_mut().for_each(|def| def.map_references(rename));
            adopted.extend(self.types.add_group(group));
        }
        adopted.into_iter().collect()
    }

    pub(crate) fn satisfies(&self, offered: Extern, wanted: ExternType<'_>) -> bool {
        match (offered, wanted) {
            (Extern::Func(func), ExternType::Func(ty)) => {
                self.types.is_heap_subtype(HeapType::Defined(self.funcs[func.0].ty), HeapType::Defined(ty))
            }
            (Extern::Global(global), ExternType::Global { ty, mutable }) => {
                let global = &self.globals[global.0];
                global.mutable == mutable
                    && (global.ty == ty || !mutable && self.types.is_subtype(global.ty, ty))
            }
            (Extern::Memory(memory), ExternType::Memory(wanted)) => {
                let memory = &self.memories[memory.0];
                (memory.shared, memory.page_size_log2) == (wanted.shared, wanted.page_size_log2)
                    && is_within(memory.limits, wanted.limits)
            }
            (Extern::Table(table), ExternType::Table { element, limits }) => {
                self.tables[table.0].element == element && is_within(self.tables[table.0].limits, limits)
            }
            (Extern::Tag(tag), ExternType::Tag(ty)) => self.tags[tag.0] == ty,
            _ => false,
        }
    }
}

fn is_within(offered: Limits, wanted: Limits) -> bool {
    offered.is_64 == wanted.is_64
        && offered.min >= wanted.min
        && wanted.max.is_none_or(|most| offered.max.is_some_and(|max| max <= most))
}
