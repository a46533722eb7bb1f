//! What the validator of a function body knows of the module.

use std::sync::Arc;

use rustc_hash::FxHashSet;
use wasmparser::types::CoreTypeId;
use wasmparser::{
    CompositeInnerType, FuncType, GlobalType, HeapType, MemoryType, RefType, SubType, TableType,
    UnpackedIndex, ValType, ValidatorResources, WasmModuleResources,
};

/// The type index of the function that a constant expression is validated as. It takes and gives nothing.
pub(super) const CONSTANT_TYPE: u32 = u32::MAX;

#[derive(Clone)]
pub(crate) enum Resources {
    Library(ValidatorResources),
    Own(Arc<Declarations>),
}

/// The declarations of an [oversized](super::oversized) module. Types in them have ids, not indices.
#[derive(Clone)]
pub(crate) struct Declarations {
    /// Knows every type by its id, and as index 0 the one of [`CONSTANT_TYPE`].
    type_list: ValidatorResources,
    types: Vec<CoreTypeId>,
    /// The type index of each function.
    pub(super) funcs: Vec<u32>,
    /// The type index of each tag.
    pub(super) tags: Vec<u32>,
    pub(super) tables: Vec<TableType>,
    pub(super) memories: Vec<MemoryType>,
    pub(super) globals: Vec<GlobalType>,
    pub(super) elems: Vec<RefType>,
    pub(super) data_count: Option<u32>,
    pub(super) imported_funcs: usize,
    /// The functions that `ref.func` may name.
    pub(super) referenced_funcs: FxHashSet<u32>,
    /// Whether only function bodies are left to validate, in which [`CONSTANT_TYPE`] is unknown.
    pub(super) is_complete: bool,
}

impl Declarations {
    pub(super) fn new(type_list: ValidatorResources, types: Vec<CoreTypeId>) -> Self {
        let (funcs, tags, tables, memories, globals, elems) = Default::default();
        let (data_count, imported_funcs, referenced_funcs, is_complete) = Default::default();
        Self {
            type_list,
            types,
            funcs,
            tags,
            tables,
            memories,
            globals,
            elems,
            data_count,
            imported_funcs,
            referenced_funcs,
            is_complete,
        }
    }

    pub(super) fn func_type(&self, index: u32) -> Option<&FuncType> {
        match &self.sub_type_at_id(*self.types.get(index as usize)?).composite_type.inner {
            CompositeInnerType::Func(ty) => Some(ty),
            _ => None,
        }
    }
}

/// Each method, with its answer from our own declarations.
macro_rules! resources {
    ($own:ident; $(fn $name:ident($($arg:ident: $ty:ty),*) -> $result:ty $body:block)*) => {
        impl WasmModuleResources for Declarations {$(
            fn $name(&self, $($arg: $ty),*) -> $result {
                let $own = self;
                $body
            }
        )*}

        impl WasmModuleResources for Resources {$(
            #[inline]
            fn $name(&self, $($arg: $ty),*) -> $result {
                match self {
                    Self::Library(resources) => resources.$name($($arg),*),
                    Self::Own(declarations) => Declarations::$name(declarations, $($arg),*),
                }
            }
        )*}
    };
}

resources! {
    own;
    fn table_at(at: u32) -> Option<TableType> { own.tables.get(at as usize).copied() }
    fn memory_at(at: u32) -> Option<MemoryType> { own.memories.get(at as usize).copied() }
    fn global_at(at: u32) -> Option<GlobalType> { own.globals.get(at as usize).copied() }
    fn tag_at(at: u32) -> Option<&FuncType> { own.func_type(*own.tags.get(at as usize)?) }
    fn element_type_at(at: u32) -> Option<RefType> { own.elems.get(at as usize).copied() }
    fn element_count() -> u32 { own.elems.len() as u32 }
    fn data_count() -> Option<u32> { own.data_count }
    fn type_index_of_function(func: u32) -> Option<u32> { own.funcs.get(func as usize).copied() }
    fn type_id_of_function(func: u32) -> Option<CoreTypeId> {
        own.types.get(own.type_index_of_function(func)? as usize).copied()
    }
    fn has_function_exact_type(func: u32) -> bool { func as usize >= own.imported_funcs }
    fn is_function_referenced(func: u32) -> bool { own.referenced_funcs.contains(&func) }
    fn sub_type_at(at: u32) -> Option<&SubType> {
        match at {
            CONSTANT_TYPE if !own.is_complete => own.type_list.sub_type_at(0),
            _ => own.types.get(at as usize).map(|&id| own.sub_type_at_id(id)),
        }
    }
    fn sub_type_at_id(id: CoreTypeId) -> &SubType { own.type_list.sub_type_at_id(id) }
    fn is_subtype(a: ValType, b: ValType) -> bool { own.type_list.is_subtype(a, b) }
    fn is_shared(ty: RefType) -> bool { own.type_list.is_shared(ty) }
    fn top_type(ty: &HeapType) -> HeapType { own.type_list.top_type(ty) }
    fn check_heap_type(ty: &mut HeapType, offset: u64) -> wasmparser::Result<()> {
        let (HeapType::Concrete(index) | HeapType::Exact(index)) = ty else { return Ok(()) };
        let UnpackedIndex::Module(at) = *index else { return Ok(()) };
        match own.types.get(at as usize) {
            Some(&id) => {
                *index = UnpackedIndex::Id(id);
                Ok(())
            }
            // Only the library can make its error, for an index that it does not know either.
            None => own.type_list.check_heap_type(&mut HeapType::Concrete(UnpackedIndex::Module(at.max(1))), offset),
        }
    }
}
