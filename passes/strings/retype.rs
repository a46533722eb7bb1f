//! Replaces `string` by `extern` in every type of a module.

use indexmap::IndexSet;
use wasm_hone_ir::{
    Field, HeapType, Id, IdVec, Item, Module, Storage, Type, TypeDef, TypeId, TypeKind, Types,
};

use super::builtins::code_unit_array;
use crate::analysis::survey;
use crate::retyping::{for_each_value_type, rename_types};

/// Also replaces each of `arrays` by the array type of the builtins.
pub(super) fn strings_to_externs(module: &mut Module, arrays: &IndexSet<TypeId>) {
    let (interface, old) = (interface(module), std::mem::take(&mut module.types));
    let ids = rebuild(&old, &mut module.types, arrays, &interface);
    let mut tuples = Vec::new();
    module.bodies().for_each(|(_, body)| {
        body.for_each(|_, expr| tuples.extend(Some(expr.ty).filter(|ty| ty.is_tuple())))
    });
    for tuple in tuples {
        module.types.tuple(&members(&old, tuple, &ids));
    }

    let new = std::mem::take(&mut module.types);
    let map = |ty: Type| {
        if ty.is_tuple() {
            new.find_tuple(&members(&old, ty, &ids)).expect("it has been added")
        } else {
            lower(ty, &ids)
        }
    };
    rename_types(module, map, |id| ids[id]);
    module.types = new;
}

fn lower(ty: Type, ids: &IdVec<TypeId, TypeId>) -> Type {
    match ty.heap() {
        Some(HeapType::String) => Type::reference(HeapType::Extern, ty.is_nullable()),
        _ => ty.map_defined(|id| ids[id]),
    }
}

fn members(old: &Types, tuple: Type, ids: &IdVec<TypeId, TypeId>) -> Vec<Type> {
    old.values(&tuple).iter().map(|&ty| lower(ty, ids)).collect()
}

/// The types of imported and exported functions and tags.
fn interface(module: &Module) -> IndexSet<TypeId> {
    let type_of = |item| match item {
        Item::Func(func) => Some(module.funcs[func].ty),
        Item::Tag(tag) => Some(module.tags[tag].ty),
        _ => None,
    };
    survey::interface(module).filter_map(type_of).collect()
}

/// Fills `new`, and returns the new id of each old type.
///
/// Groups that differed only in `string` and `extern` stay apart, or casts between them would start
/// to succeed; but the types of the `interface` must be what other modules and the host expect.
fn rebuild(
    old: &Types,
    new: &mut Types,
    arrays: &IndexSet<TypeId>,
    interface: &IndexSet<TypeId>,
) -> IdVec<TypeId, TypeId> {
    let leaders = || old.ids().filter(|&id| old.group(id).next() == Some(id));
    let mut changes = IdVec::filled(false, old.id_bound());
    for leader in leaders() {
        let mut is_affected = false;
        for member in old.group(leader) {
            is_affected |= arrays.contains(&member) && old.group(leader).len() > 1;
            is_affected |= old[member].value_types().any(|ty| ty.heap() == Some(HeapType::String));
            old[member].for_each_reference(|named| is_affected |= changes[named]);
        }
        old.group(leader).for_each(|member| changes[member] = is_affected);
    }

    let mut ids: IdVec<TypeId, TypeId> = old.ids().collect();
    // The groups that do not change go first, so that they keep their identity.
    let (changed, kept): (Vec<_>, Vec<_>) = leaders().partition(|&leader| changes[leader]);
    let mut array = None;
    for leader in kept.into_iter().chain(changed) {
        if changes[leader] && !arrays.is_empty() {
            array = Some(new.add(code_unit_array()));
        }
        let place = |ids: &mut IdVec<TypeId, TypeId>, first: usize| {
            for (member, index) in old.group(leader).zip(first..) {
                ids[member] = array.filter(|_| arrays.contains(&member)).unwrap_or(TypeId::new(index));
            }
        };
        let next = new.id_bound();
        place(&mut ids, next);
        let defs: Vec<TypeDef> =
            old.group(leader).map(|member| lower_definition(&old[member], &ids)).collect();
        let may_merge = !changes[leader] || old.group(leader).any(|member| interface.contains(&member));
        for attempt in 0.. {
            let group = defs.iter().cloned().chain((attempt > 0).then(|| brand(attempt))).collect();
            let first = new.add_group(group).next().map_or(next, TypeId::index);
            if first == next || may_merge {
                place(&mut ids, first);
                break;
            }
        }
        for member in old.group(leader).filter(|&member| new.name(ids[member]).is_none()).collect::<Vec<_>>()
        {
            new.set_name(ids[member], old.name(member).map(Into::into));
            new.field_names_mut(ids[member]).clone_from(old.field_names(member));
        }
    }
    ids
}

fn lower_definition(def: &TypeDef, ids: &IdVec<TypeId, TypeId>) -> TypeDef {
    let mut def = def.clone();
    def.supertype = def.supertype.map(|id| ids[id]);
    for_each_value_type(&mut def, |ty| *ty = lower(*ty, ids));
    if let TypeKind::Cont(func) = &mut def.kind {
        *func = ids[*func];
    }
    def
}

/// An unused member that sets a group apart: a struct whose fields spell `number` in binary.
fn brand(number: u32) -> TypeDef {
    let field = |bit: u32| Field { storage: Storage::I8, mutable: number >> bit & 1 != 0 };
    TypeDef::new(TypeKind::Struct((0..number.ilog2()).map(field).collect()))
}
