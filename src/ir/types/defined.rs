//! The types that a module defines: functions, structs, arrays and continuations.

use crate::{Type, TypeId};

/// One entry of the type section.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct TypeDef {
    /// The structure.
    pub kind: TypeKind,
    /// The declared supertype.
    pub supertype: Option<TypeId>,
    /// Whether subtypes are forbidden.
    pub is_final: bool,
}

/// The structure of a defined type.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum TypeKind {
    /// A function signature.
    Func(FuncType),
    /// A struct with these fields.
    Struct(Vec<Field>),
    /// An array of this element.
    Array(Field),
    /// A continuation of this function type.
    Cont(TypeId),
}

/// A function signature.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct FuncType {
    /// The parameters.
    pub params: Vec<Type>,
    /// The results.
    pub results: Vec<Type>,
}

/// A struct's field or an array's element.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Field {
    /// What is stored.
    pub storage: Storage,
    /// Whether it can be written after allocation.
    pub mutable: bool,
}

/// How a field is stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Storage {
    /// The low 8 bits of an `i32`.
    I8,
    /// The low 16 bits of an `i32`.
    I16,
    /// A whole value.
    Value(Type),
}

impl Field {
    /// The type that is written to and read from this field.
    pub fn ty(self) -> Type {
        match self.storage {
            Storage::I8 | Storage::I16 => Type::I32,
            Storage::Value(ty) => ty,
        }
    }
}

impl TypeDef {
    /// A final type with no supertype.
    pub fn new(kind: TypeKind) -> Self {
        Self { kind, supertype: None, is_final: true }
    }

    /// Calls `visit` on each defined type that this one names.
    pub fn for_each_reference(&self, mut visit: impl FnMut(TypeId)) {
        self.supertype.into_iter().for_each(&mut visit);
        match &self.kind {
            TypeKind::Cont(func) => visit(*func),
            _ => self.value_types().filter_map(Type::defined).for_each(visit),
        }
    }

    /// The types of all parameters, results, fields and elements.
    pub fn value_types(&self) -> impl Iterator<Item = Type> + '_ {
        let (params, results, fields): (&[Type], &[Type], &[Field]) = match &self.kind {
            TypeKind::Func(func) => (&func.params, &func.results, &[]),
            TypeKind::Struct(fields) => (&[], &[], fields),
            TypeKind::Array(element) => (&[], &[], std::slice::from_ref(element)),
            TypeKind::Cont(_) => (&[], &[], &[]),
        };
        params.iter().chain(results).copied().chain(fields.iter().map(|field| field.ty()))
    }

    /// Passes each defined type that this one names through `map`.
    pub fn map_references(&mut self, mut map: impl FnMut(TypeId) -> TypeId) {
        self.supertype = self.supertype.map(&mut map);
        let fields = match &mut self.kind {
            TypeKind::Func(func) => {
                func.params.iter_mut().chain(&mut func.results).for_each(|ty| *ty = ty.map_defined(&mut map));
                return;
            }
            TypeKind::Cont(func) => return *func = map(*func),
            TypeKind::Struct(fields) => fields.as_mut_slice(),
            TypeKind::Array(element) => std::slice::from_mut(element),
        };
        for field in fields {
            if let Storage::Value(ty) = &mut field.storage {
                *ty = ty.map_defined(&mut map);
            }
        }
    }
}
