//! Canonical storage of recursion groups and tuples.

use std::collections::BTreeMap;
use std::ops::{Index, Range};

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::{Field, FuncType, Type, TypeDef, TypeId, TypeKind};

/// A module's defined types and tuples. It only grows; the writer emits what is still used.
#[derive(Clone, Debug)]
pub struct Types {
    entries: Vec<Entry>,
    /// The first id of each group, keyed by its definitions with inner references made relative.
    groups: FxHashMap<Vec<TypeDef>, TypeId>,
    tuples: IndexSet<Box<[Type]>, FxBuildHasher>,
}

#[derive(Clone, Debug)]
struct Entry {
    def: TypeDef,
    group: Range<u32>,
    /// For a function type, its parameters and its results, each as one type.
    packed: (Type, Type),
    name: Option<String>,
    field_names: BTreeMap<u32, String>,
}

/// Added to a position within a group to keep it apart from any real id.
const RELATIVE: u32 = 1 << 28;

impl Default for Types {
    fn default() -> Self {
        let mut types =
            Self { entries: Vec::new(), groups: FxHashMap::default(), tuples: IndexSet::default() };
        let pair = types.tuple(&[Type::I64, Type::I64]);
        debug_assert_eq!(pair, Type::I64_PAIR);
        types
    }
}

impl Index<TypeId> for Types {
    type Output = TypeDef;
    #[inline]
    fn index(&self, id: TypeId) -> &TypeDef {
        &self.entry(id).def
    }
}

impl Types {
    #[inline]
    fn entry(&self, id: TypeId) -> &Entry {
        &self.entries[id.0 as usize]
    }

    /// One more than the largest id: the length of a side table, and the first id of a new group.
    pub fn id_bound(&self) -> usize {
        self.entries.len()
    }

    /// Every id, used or not. A type comes after all that it names outside its own group.
    pub fn ids(&self) -> impl DoubleEndedIterator<Item = TypeId> + use<> {
        (0..self.entries.len() as u32).map(TypeId)
    }

    /// Adds a recursion group, or finds its equal, and returns the ids of its members.
    ///
    /// Within `defs`, member `i` is named by the id with index `id_bound() + i`.
    pub fn add_group(&mut self, defs: Vec<TypeDef>) -> impl ExactSizeIterator<Item = TypeId> + use<> {
        let (next, len) = (self.entries.len() as u32, defs.len() as u32);
        let mut key = defs.clone();
        for def in &mut key {
            def.map_references(|id| if id.0 >= next { TypeId(id.0 - next + RELATIVE) } else { id });
        }
        let first = self.groups.entry(key).or_insert(TypeId(next)).0;
        if first == next {
            for def in defs {
                let packed = match &def.kind {
                    TypeKind::Func(func) => (self.tuple(&func.params), self.tuple(&func.results)),
                    _ => (Type::VOID, Type::VOID),
                };
                let group = next..next + len;
                self.entries.push(Entry { def, group, packed, name: None, field_names: BTreeMap::new() });
            }
        }
        (first..first + len).map(TypeId)
    }

    /// Adds a type in a group of its own, or finds its equal.
    pub fn add(&mut self, def: TypeDef) -> TypeId {
        self.add_group(vec![def]).next().expect("the group has one member")
    }

    /// Adds a plain function type, or finds its equal.
    pub fn add_func(&mut self, params: &[Type], results: &[Type]) -> TypeId {
        self.add(plain_func(params, results))
    }

    /// The plain function type with this signature, if there is one.
    pub fn find_func(&self, params: &[Type], results: &[Type]) -> Option<TypeId> {
        self.groups.get([plain_func(params, results)].as_slice()).copied()
    }

    /// The members of the recursion group that `id` is in.
    pub fn group(&self, id: TypeId) -> impl ExactSizeIterator<Item = TypeId> + Clone + use<> {
        self.entry(id).group.clone().map(TypeId)
    }

    /// One type for `values`: void for none, the type itself for one, and a tuple for more.
    pub fn tuple(&mut self, values: &[Type]) -> Type {
        self.find_tuple(values).unwrap_or_else(|| Type::tuple(self.tuples.insert_full(values.into()).0))
    }

    /// Like [`tuple`](Self::tuple), but adds nothing.
    pub fn find_tuple(&self, values: &[Type]) -> Option<Type> {
        match values {
            [] => Some(Type::VOID),
            [single] => Some(*single),
            _ => self.tuples.get_index_of(values).map(Type::tuple),
        }
    }

    /// The values that `ty` stands for: none, itself, or a tuple's members.
    #[inline]
    pub fn values<'a>(&'a self, ty: &'a Type) -> &'a [Type] {
        match ty.tuple_index() {
            Some(index) => &self.tuples[index],
            None if ty.has_value() => std::slice::from_ref(ty),
            None => &[],
        }
    }

    /// The signature of a function type, or of the function behind a continuation type.
    ///
    /// # Panics
    /// If `id` is a struct or array type.
    #[inline]
    pub fn func(&self, id: TypeId) -> &FuncType {
        match &self[id].kind {
            TypeKind::Func(func) => func,
            TypeKind::Cont(func) => self.func(*func),
            _ => panic!("{id:?} is not a function type"),
        }
    }

    /// The parameters of a function or continuation type, as one type.
    #[inline]
    pub fn params(&self, id: TypeId) -> Type {
        self.packed(id).0
    }

    /// The results of a function or continuation type, as one type.
    #[inline]
    pub fn result(&self, id: TypeId) -> Type {
        self.packed(id).1
    }

    #[inline]
    fn packed(&self, id: TypeId) -> (Type, Type) {
        match self[id].kind {
            TypeKind::Cont(func) => self.entry(func).packed,
            _ => self.entry(id).packed,
        }
    }

    /// A struct's fields, or an array's element as its only field.
    #[inline]
    pub fn fields(&self, id: TypeId) -> &[Field] {
        match &self[id].kind {
            TypeKind::Struct(fields) => fields,
            TypeKind::Array(element) => std::slice::from_ref(element),
            _ => &[],
        }
    }

    /// The type's name.
    pub fn name(&self, id: TypeId) -> Option<&str> {
        self.entry(id).name.as_deref()
    }

    /// Names the type.
    pub fn set_name(&mut self, id: TypeId, name: Option<String>) {
        self.entries[id.0 as usize].name = name;
    }

    /// The names of a struct's fields, by position.
    pub fn field_names(&self, id: TypeId) -> &BTreeMap<u32, String> {
        &self.entry(id).field_names
    }

    /// The names of a struct's fields, to change.
    pub fn field_names_mut(&mut self, id: TypeId) -> &mut BTreeMap<u32, String> {
        &mut self.entries[id.0 as usize].field_names
    }
}

fn plain_func(params: &[Type], results: &[Type]) -> TypeDef {
    TypeDef::new(TypeKind::Func(FuncType { params: params.to_vec(), results: results.to_vec() }))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{HeapType, Id, Storage};

    fn list(next: TypeId) -> TypeDef {
        let storage = Storage::Value(Type::nullable(HeapType::Defined(next)));
        TypeDef::new(TypeKind::Struct(vec![Field { storage, mutable: false }]))
    }

    #[test]
    fn equal_recursive_groups_share_ids() {
        let mut types = Types::default();
        let first = types.add(list(TypeId::new(0)));
        assert_eq!(types.add(list(TypeId::new(1))), first);
    }

    #[test]
    fn a_reference_out_of_the_group_differs_from_one_into_it() {
        let mut types = Types::default();
        let recursive = types.add(list(TypeId::new(0)));
        assert_ne!(types.add(list(recursive)), recursive);
    }
}
