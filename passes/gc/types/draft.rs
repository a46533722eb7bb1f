//! The one way to change private types: edit a draft of their definitions, then apply it.
//!
//! Applying builds a new store of the types that are still used and renames every mention. Private
//! types go into one recursion group, which keeps them all distinct whatever their shapes.

use rustc_hash::FxHashMap;
use wasm_hone_ir::{FuncType, HeapType, Id, IdVec, Module, Type, TypeDef, TypeId, TypeKind, Types};

use super::groups::{add_distinct, by_use, minimal_groups};
use super::usage::Usage;
use super::world::World;
use crate::retyping::{for_each_value_type, rename_types};

/// How private types are put into recursion groups.
#[derive(Clone, Copy)]
pub(crate) enum Layout<'a> {
    /// One group, in the order they had.
    Together,
    /// One group, with the most used first.
    ByUse,
    /// The smallest groups. A type that is marked stays distinct from all others.
    Minimal(&'a IdVec<TypeId, bool>),
}

pub(crate) struct Draft {
    /// The new definition of each type, in terms of the old ids.
    pub(crate) defs: IdVec<TypeId, TypeDef>,
    /// What takes each type's place: itself, another type that stays, or a bottom type.
    pub(crate) successors: IdVec<TypeId, HeapType>,
    /// The type that each one takes its names from.
    namesakes: IdVec<TypeId, Option<TypeId>>,
}

impl Draft {
    pub(crate) fn new(types: &Types) -> Self {
        Self {
            defs: types.ids().map(|id| types[id].clone()).collect(),
            successors: types.ids().map(HeapType::Defined).collect(),
            namesakes: types.ids().map(Some).collect(),
        }
    }

    /// Adds a copy of `original` that is a type of its own. Code may name it from now on, but the
    /// module's store knows it only once the draft is applied.
    pub(crate) fn copy(&mut self, original: TypeId) -> TypeId {
        self.add(self.defs[original].clone(), self.namesakes[original])
    }

    /// Like [`copy`](Self::copy), for a plain function type.
    pub(crate) fn add_func(&mut self, signature: FuncType) -> TypeId {
        self.add(TypeDef::new(TypeKind::Func(signature)), None)
    }

    fn add(&mut self, def: TypeDef, namesake: Option<TypeId>) -> TypeId {
        let id = self.defs.push(def);
        self.successors.push(HeapType::Defined(id));
        self.namesakes.push(namesake);
        id
    }

    /// The defined type that takes the place of `id`.
    pub(crate) fn successor(&self, id: TypeId) -> Option<TypeId> {
        if let HeapType::Defined(successor) = self.successors[id] { Some(successor) } else { None }
    }

    /// The definition of `id` with each type in it replaced by its successor.
    pub(crate) fn resolved(&self, id: TypeId) -> TypeDef {
        let mut def = self.defs[id].clone();
        let parents = std::iter::successors(def.supertype, |&parent| self.defs[parent].supertype);
        def.supertype = parents.filter_map(|parent| self.successor(parent)).find(|&parent| parent != id);
        for_each_value_type(&mut def, |ty| *ty = rename(&self.successors, *ty));
        def
    }

    pub(crate) fn apply(self, module: &mut Module, world: &World, layout: Layout<'_>) {
        let usage = Usage::of(module, self.defs.values().len());
        let (mut defs, uses) = self.used_definitions(&module.types, world, &usage);
        let parents: Vec<TypeId> = defs.values().iter().flatten().filter_map(|def| def.supertype).collect();
        for parent in parents {
            defs[parent].iter_mut().for_each(|def| def.is_final = false);
        }
        let is_used = |id: &TypeId| defs[*id].is_some();
        let private: Vec<TypeId> =
            defs.iter().map(|(id, _)| id).filter(is_used).filter(|&id| !world.is_public(id)).collect();
        let leaders =
            module.types.ids().filter(|&id| world.is_public(id) && module.types.group(id).next() == Some(id));
        let mut groups: Vec<Vec<TypeId>> =
            leaders.filter(is_used).map(|id| module.types.group(id).collect()).collect();
        match layout {
            Layout::Together => groups.push(by_use(&defs, &private, None)),
            Layout::ByUse => groups.push(by_use(&defs, &private, Some(&uses))),
            Layout::Minimal(_) => groups.extend(minimal_groups(&defs, &private)),
        }
        let (mut store, mut is_pinned) = (Types::default(), IdVec::default());
        let mut new_ids = IdVec::filled(TypeId::default(), defs.values().len());
        for group in groups.into_iter().filter(|group| !group.is_empty()) {
            group.iter().zip(store.id_bound()..).for_each(|(&id, index)| new_ids[id] = TypeId::new(index));
            let mut members: Vec<TypeDef> = group.iter().filter_map(|&id| defs[id].take()).collect();
            members.iter_mut().for_each(|def| def.map_references(|id| new_ids[id]));
            let must_differ = match layout {
                Layout::Minimal(is_tested) => group.iter().any(|&id| is_tested[id] || world.is_public(id)),
                _ => true,
            };
            let first = add_distinct(&mut store, members, must_differ, &mut is_pinned);
            for (&id, index) in group.iter().zip(first.index()..) {
                let new = TypeId::new(index);
                new_ids[id] = new;
                let Some(namesake) = self.namesakes[id] else { continue };
                store.set_name(new, module.types.name(namesake).map(str::to_owned));
                store.field_names_mut(new).clone_from(module.types.field_names(namesake));
            }
        }
        let new_heap = |heap: &HeapType| {
            if let HeapType::Defined(id) = *heap { HeapType::Defined(new_ids[id]) } else { *heap }
        };
        let mut renaming = Renaming {
            heaps: self.successors.values().iter().map(new_heap).collect(),
            tuples: FxHashMap::default(),
        };
        for tuple in usage.tuples {
            let values: Vec<Type> = module.types.values(&tuple).iter().map(|&ty| renaming.ty(ty)).collect();
            renaming.tuples.insert(tuple, store.tuple(&values));
        }
        module.types = store;
        let stays = |(id, count): (TypeId, &Option<u32>)| {
            count.is_none() || renaming.heaps[id] == HeapType::Defined(id)
        };
        if !usage.mentions.iter().all(stays) || renaming.tuples.iter().any(|(old, new)| old != new) {
            rename_types(module, |ty| renaming.ty(ty), |id| renaming.id(id));
        }
    }

    /// The resolved definition of each type that is still needed, and how often it is written.
    fn used_definitions(
        &self,
        types: &Types,
        world: &World,
        usage: &Usage,
    ) -> (IdVec<TypeId, Option<TypeDef>>, IdVec<TypeId, u32>) {
        let count = self.defs.values().len();
        let (mut defs, mut uses) = (IdVec::filled(None, count), IdVec::filled(0, count));
        let mut pending = Vec::new();
        for (id, &mentions) in usage.mentions.iter() {
            if let (Some(mentions), Some(successor)) = (mentions, self.successor(id)) {
                uses[successor] += mentions;
                pending.push(successor);
            }
        }
        while let Some(id) = pending.pop() {
            if defs[id].is_none() {
                let def = self.resolved(id);
                def.for_each_reference(|named| {
                    uses[named] += 1;
                    pending.push(named);
                });
                defs[id] = Some(def);
                if world.is_public(id) {
                    let leader = types.group(id).next();
                    pending.extend(types.group(id).take(if leader == Some(id) { usize::MAX } else { 1 }));
                }
            }
        }
        (defs, uses)
    }
}

fn rename(heaps: &IdVec<TypeId, HeapType>, ty: Type) -> Type {
    ty.defined().map_or(ty, |id| Type::reference(heaps[id], ty.is_nullable()))
}

struct Renaming {
    heaps: IdVec<TypeId, HeapType>,
    tuples: FxHashMap<Type, Type>,
}

impl Renaming {
    #[inline]
    fn ty(&self, ty: Type) -> Type {
        if ty.is_tuple() { self.tuples[&ty] } else { rename(&self.heaps, ty) }
    }

    fn id(&self, id: TypeId) -> TypeId {
        let HeapType::Defined(new) = self.heaps[id] else {
            panic!("{id:?} is named by an operator but has been removed")
        };
        new
    }
}
