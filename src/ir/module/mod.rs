//! A module and the items in it.

mod entities;
mod features;
mod items;
mod references;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

pub use entities::{
    CustomSection, Data, Elem, ElemItems, ElemMode, Export, Func, FuncHints, Global, Import, Item, Limits,
    Memory, Section, Table, Tag,
};
pub use items::Items;

use crate::{
    DataId, ElemId, Features, FuncId, FuncType, GlobalId, Id, MemoryId, StringId, TableId, TagId, Types,
};

/// A core WebAssembly module.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Module {
    /// The module's own name.
    pub name: Option<String>,
    /// Defined types and tuples.
    pub types: Types,
    /// Functions, imported and defined.
    pub funcs: Items<FuncId, Func>,
    /// Globals, imported and defined. An initializer reads only globals that come before it.
    pub globals: Items<GlobalId, Global>,
    /// Tables, imported and defined.
    pub tables: Items<TableId, Table>,
    /// Memories, imported and defined.
    pub memories: Items<MemoryId, Memory>,
    /// Tags, imported and defined.
    pub tags: Items<TagId, Tag>,
    /// Data segments, in the order they are applied.
    pub data: Items<DataId, Data>,
    /// Element segments, in the order they are applied. The writer declares what `ref.func` needs.
    pub elems: Items<ElemId, Elem>,
    /// Exports.
    pub exports: Vec<Export>,
    /// The function that runs at instantiation.
    pub start: Option<FuncId>,
    /// Custom sections, in file order.
    pub customs: Vec<CustomSection>,
    /// The features that the output may use. A pass introduces no other.
    pub features: Features,
    strings: IndexSet<Box<[u16]>, FxBuildHasher>,
}

impl Module {
    /// An empty module.
    pub fn new() -> Self {
        Self::default()
    }

    /// The parameters and results of `func`.
    #[inline]
    pub fn signature(&self, func: FuncId) -> &FuncType {
        self.types.func(self.funcs[func].ty)
    }

    /// Whether `item` is in the module: it was added, and has not been removed.
    pub fn has(&self, item: Item) -> bool {
        match item {
            Item::Func(id) => self.funcs.get(id).is_some(),
            Item::Table(id) => self.tables.get(id).is_some(),
            Item::Memory(id) => self.memories.get(id).is_some(),
            Item::Global(id) => self.globals.get(id).is_some(),
            Item::Tag(id) => self.tags.get(id).is_some(),
            Item::Data(id) => self.data.get(id).is_some(),
            Item::Elem(id) => self.elems.get(id).is_some(),
        }
    }

    /// What is exported under `name`.
    pub fn export(&self, name: &str) -> Option<Item> {
        self.exports.iter().find(|export| export.name == name).map(|export| export.item)
    }

    /// The first custom section called `name`.
    pub fn custom(&self, name: &str) -> Option<&CustomSection> {
        self.customs.iter().find(|section| section.name == name)
    }

    /// Every import with the item that it provides, in the order of the import section.
    pub fn imports(&self) -> Vec<(&Import, Item)> {
        macro_rules! imported {
            ($items:ident, $kind:ident) => {
                self.$items.iter().filter_map(|(id, item)| Some((item.import.as_ref()?, Item::$kind(id))))
            };
        }
        let mut imports: Vec<_> = imported!(funcs, Func)
            .chain(imported!(tables, Table))
            .chain(imported!(memories, Memory))
            .chain(imported!(globals, Global))
            .chain(imported!(tags, Tag))
            .collect();
        imports.sort_by_key(|(import, _)| import.position);
        imports
    }

    /// The UTF-16 code units of a string constant.
    pub fn string(&self, id: StringId) -> &[u16] {
        &self.strings[id.index()]
    }

    /// Adds a string constant, or finds its equal.
    pub fn add_string(&mut self, units: &[u16]) -> StringId {
        StringId::new(self.strings.insert_full(units.into()).0)
    }

    /// How to name `func` in a message: `$name`, or its id.
    pub fn describe_func(&self, func: FuncId) -> String {
        match &self.funcs[func].name {
            Some(name) => format!("function ${}", name.escape_debug()),
            None => format!("function {}", func.index()),
        }
    }
}
