//! Types, from `wasmparser`'s to ours. The input has been validated.

use wasm_hone_ir::{
    Field, FuncType, HeapType, Id, Storage, StringId, Type, TypeDef, TypeId, TypeKind, Types,
};
use wasmparser::{AbstractHeapType, CompositeInnerType, StorageType, UnpackedIndex, ValType};

/// The id of each type index of the input, and of each string index.
#[derive(Default)]
pub(super) struct TypeIds {
    pub(super) types: Vec<TypeId>,
    pub(super) strings: Vec<StringId>,
}

impl TypeIds {
    pub(super) fn get(&self, index: u32) -> Option<TypeId> {
        self.types.get(index as usize).copied()
    }

    pub(super) fn id(&self, index: u32) -> TypeId {
        self.types[index as usize]
    }

    pub(super) fn add_group(&mut self, types: &mut Types, group: &wasmparser::RecGroup) {
        let start = self.types.len();
        self.types.extend((0..group.types().len()).map(|member| TypeId::new(types.id_bound() + member)));
        let defs = group.types().map(|member| self.definition(member)).collect();
        self.types.truncate(start);
        self.types.extend(types.add_group(defs));
    }

    fn definition(&self, member: &wasmparser::SubType) -> TypeDef {
        let values = |types: &[ValType]| types.iter().map(|&ty| self.value(ty)).collect();
        let mut def = TypeDef::new(match &member.composite_type.inner {
            CompositeInnerType::Func(func) => {
                TypeKind::Func(FuncType { params: values(func.params()), results: values(func.results()) })
            }
            CompositeInnerType::Array(array) => TypeKind::Array(self.field(array.0)),
            CompositeInnerType::Struct(def) => {
                TypeKind::Struct(def.fields.iter().map(|&field| self.field(field)).collect())
            }
            CompositeInnerType::Cont(cont) => TypeKind::Cont(self.unpacked(cont.0.unpack())),
        });
        def.supertype = member.supertype_idxs.first().map(|index| self.unpacked(index.unpack()));
        def.is_final = member.is_final;
        def
    }

    fn field(&self, field: wasmparser::FieldType) -> Field {
        let storage = match field.element_type {
            StorageType::I8 => Storage::I8,
            StorageType::I16 => Storage::I16,
            StorageType::Val(ty) => Storage::Value(self.value(ty)),
        };
        Field { storage, mutable: field.mutable }
    }

    fn unpacked(&self, index: UnpackedIndex) -> TypeId {
        self.id(index.as_module_index().expect("the parser gives module indices"))
    }

    pub(super) fn value(&self, ty: ValType) -> Type {
        match ty {
            ValType::I32 => Type::I32,
            ValType::I64 => Type::I64,
            ValType::F32 => Type::F32,
            ValType::F64 => Type::F64,
            ValType::V128 => Type::V128,
            ValType::Ref(ty) => self.reference(ty),
        }
    }

    pub(super) fn reference(&self, ty: wasmparser::RefType) -> Type {
        Type::reference(self.heap(ty.heap_type()), ty.is_nullable())
    }

    pub(super) fn heap(&self, heap: wasmparser::HeapType) -> HeapType {
        match heap {
            wasmparser::HeapType::Concrete(index) | wasmparser::HeapType::Exact(index) => {
                HeapType::Defined(self.unpacked(index))
            }
            // The only shared type that gets here is the mark for `string`.
            wasmparser::HeapType::Abstract { shared: true, .. } => HeapType::String,
            wasmparser::HeapType::Abstract { ty, .. } => match ty {
                AbstractHeapType::Func => HeapType::Func,
                AbstractHeapType::NoFunc => HeapType::NoFunc,
                AbstractHeapType::Extern => HeapType::Extern,
                AbstractHeapType::NoExtern => HeapType::NoExtern,
                AbstractHeapType::Any => HeapType::Any,
                AbstractHeapType::Eq => HeapType::Eq,
                AbstractHeapType::I31 => HeapType::I31,
                AbstractHeapType::Struct => HeapType::Struct,
                AbstractHeapType::Array => HeapType::Array,
                AbstractHeapType::None => HeapType::None,
                AbstractHeapType::Exn => HeapType::Exn,
                AbstractHeapType::NoExn => HeapType::NoExn,
                AbstractHeapType::Cont => HeapType::Cont,
                AbstractHeapType::NoCont => HeapType::NoCont,
            },
        }
    }
}
