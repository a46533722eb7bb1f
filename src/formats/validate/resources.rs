//! What the validator of a function body knows of the module.

use std::sync::Arc;

use rustc_hash::FxHashSet;
use wasmparser::types::CoreTypeId;
use wasmparser::{
    FuncType, GlobalType, HeapType, MemoryType, RefType, SubType, TableType, ValType, ValidatorResources,
    WasmModuleResources,
};

/// What was kept from the module's validator, since it would have been past its limits.
#[derive(Default)]
pub(super) struct Withheld {
    pub(super) memories: Vec<MemoryType>,
    /// The type of each element segment, with type indices as in the input.
    pub(super) elems: Vec<RefType>,
    /// The functions that exports and element segments declare for `ref.func`.
    pub(super) declared_funcs: FxHashSet<u32>,
}

pub(crate) struct Resources {
    pub(super) known: ValidatorResources,
    pub(super) withheld: Option<Arc<Withheld>>,
}

macro_rules! as_known {
    ($(fn $name:ident($($arg:ident: $ty:ty),*) -> $result:ty;)*) => {$(
        #[inline]
        fn $name(&self, $($arg: $ty),*) -> $result {
            self.known.$name($($arg),*)
        }
    )*};
}

impl WasmModuleResources for Resources {
    #[inline]
    fn memory_at(&self, at: u32) -> Option<MemoryType> {
        match &self.withheld {
            Some(withheld) => withheld.memories.get(at as usize).copied(),
            None => self.known.memory_at(at),
        }
    }

    fn element_type_at(&self, at: u32) -> Option<RefType> {
        let Some(withheld) = &self.withheld else { return self.known.element_type_at(at) };
        let mut ty = *withheld.elems.get(at as usize)?;
        // This turns a type index into the validator's id.
        self.known.check_ref_type(&mut ty, 0).ok().map(|()| ty)
    }

    fn element_count(&self) -> u32 {
        self.withheld.as_ref().map_or(self.known.element_count(), |withheld| withheld.elems.len() as u32)
    }

    fn is_function_referenced(&self, func: u32) -> bool {
        self.known.is_function_referenced(func)
            || self.withheld.as_ref().is_some_and(|withheld| withheld.declared_funcs.contains(&func))
    }

    as_known! {
        fn table_at(at: u32) -> Option<TableType>;
        fn tag_at(at: u32) -> Option<&FuncType>;
        fn global_at(at: u32) -> Option<GlobalType>;
        fn sub_type_at(at: u32) -> Option<&SubType>;
        fn sub_type_at_id(id: CoreTypeId) -> &SubType;
        fn type_id_of_function(func: u32) -> Option<CoreTypeId>;
        fn type_index_of_function(func: u32) -> Option<u32>;
        fn has_function_exact_type(func: u32) -> bool;
        fn is_subtype(a: ValType, b: ValType) -> bool;
        fn is_shared(ty: RefType) -> bool;
        fn check_heap_type(ty: &mut HeapType, offset: u64) -> wasmparser::Result<()>;
        fn top_type(ty: &HeapType) -> HeapType;
        fn data_count() -> Option<u32>;
    }
}
