//! What goes into an instantiation, and what comes out.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use wasm_hone_ir::{DataId, ElemId, FuncId, GlobalId, IdVec, Item, MemoryId, TableId, TagId, Type, TypeId};

use crate::{Error, FuncAddr, GlobalAddr, MemoryAddr, Store, TableAddr, TagAddr, Value};

macro_rules! externs {
    ($($variant:ident($address:ident) $getter:ident $what:literal;)*) => {
        /// Anything that can be imported or exported.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Extern {
            $(#[doc = concat!("A ", $what, ".")] $variant($address),)*
        }

        $(impl From<$address> for Extern {
            fn from(address: $address) -> Self {
                Self::$variant(address)
            }
        })*

        impl Instance {$(
            #[doc = concat!("The ", $what, " that is exported as `name`.")]
            pub fn $getter(&self, name: &str) -> Result<$address, Error> {
                match self.export(name) {
                    Some(Extern::$variant(address)) => Ok(address),
                    _ => Err(Error::Link(format!("no {} is exported as {name:?}", $what))),
                }
            }
        )*}
    };
}

externs! {
    Func(FuncAddr) func "function";
    Global(GlobalAddr) global "global";
    Memory(MemoryAddr) memory "memory";
    Table(TableAddr) table "table";
    Tag(TagAddr) tag "tag";
}

/// What the host offers to modules, by module name and item name.
#[derive(Clone, Debug, Default)]
pub struct Imports {
    modules: FxHashMap<String, FxHashMap<String, Extern>>,
}

impl Imports {
    /// Nothing.
    pub fn new() -> Self {
        Self::default()
    }

    /// Offers `item` under these names, in place of whatever had them.
    pub fn define(&mut self, module: &str, name: &str, item: impl Into<Extern>) -> &mut Self {
        self.modules.entry(module.into()).or_default().insert(name.into(), item.into());
        self
    }

    /// Makes the exports of `instance` all that is offered under `module`.
    pub fn define_instance(&mut self, module: &str, instance: &Instance) -> &mut Self {
        self.modules.insert(module.into(), instance.0.exports.iter().cloned().collect());
        self
    }

    /// What is offered under these names.
    pub fn get(&self, module: &str, name: &str) -> Option<Extern> {
        self.modules.get(module)?.get(name).copied()
    }
}

/// The store's id for each id of a module.
#[derive(Debug, Default)]
pub(crate) struct Addresses {
    pub types: IdVec<TypeId, TypeId>,
    pub funcs: IdVec<FuncId, FuncId>,
    pub globals: IdVec<GlobalId, GlobalId>,
    pub memories: IdVec<MemoryId, MemoryId>,
    pub tables: IdVec<TableId, TableId>,
    pub tags: IdVec<TagId, TagId>,
    pub data: IdVec<DataId, DataId>,
    pub elems: IdVec<ElemId, ElemId>,
}

impl Addresses {
    pub fn ty(&self, ty: Type) -> Type {
        ty.map_defined(|id| self.types[id])
    }

    pub fn item(&self, item: Item) -> Option<Extern> {
        Some(match item {
            Item::Func(id) => FuncAddr(*self.funcs.get(id)?).into(),
            Item::Global(id) => GlobalAddr(*self.globals.get(id)?).into(),
            Item::Memory(id) => MemoryAddr(*self.memories.get(id)?).into(),
            Item::Table(id) => TableAddr(*self.tables.get(id)?).into(),
            Item::Tag(id) => TagAddr(*self.tags.get(id)?).into(),
            _ => return None,
        })
    }
}

/// A module that has been instantiated in a [`Store`]. It is cheap to clone.
#[derive(Clone, Debug)]
pub struct Instance(Rc<Parts>);

#[derive(Debug)]
struct Parts {
    exports: Vec<(String, Extern)>,
    addresses: Addresses,
}

impl Instance {
    pub(super) fn new(exports: Vec<(String, Extern)>, addresses: Addresses) -> Self {
        Self(Rc::new(Parts { exports, addresses }))
    }

    pub(crate) fn addresses(&self) -> &Addresses {
        &self.0.addresses
    }

    /// Each export with its name, in the module's order.
    pub fn exports(&self) -> impl Iterator<Item = (&str, Extern)> {
        self.0.exports.iter().map(|(name, item)| (name.as_str(), *item))
    }

    /// What is exported as `name`.
    pub fn export(&self, name: &str) -> Option<Extern> {
        self.exports().find(|&(exported, _)| exported == name).map(|(_, item)| item)
    }

    /// What an item of the module became, exported or not. Segments have no address.
    pub fn item(&self, item: Item) -> Option<Extern> {
        self.0.addresses.item(item)
    }

    /// Calls the function that is exported as `name`.
    pub fn call(&self, store: &mut Store, name: &str, args: &[Value]) -> Result<Vec<Value>, Error> {
        store.call(self.func(name)?, args)
    }
}
