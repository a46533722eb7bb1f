//! Which types the host can see, and so must not change.

use std::mem::discriminant;

use rayon::prelude::*;
use wasm_hone_ir::{Body, Features, FuncHints, HeapType, IdVec, Item, Module, Op, Type, TypeId, TypeKind};

use crate::Settings;
use crate::analysis::survey::{interface, is_call_without_effects, may_have_subtype, referenced_funcs};
use crate::gc::code::flows::cast_at;

/// The split of a module's types into public and private ones.
pub(crate) struct World {
    /// None in an open world, where every type is public.
    public: Option<IdVec<TypeId, bool>>,
}

/// Whether the module has a struct or array type, and so more to its types than signatures.
pub(crate) fn has_objects(module: &Module) -> bool {
    module.features.contains(Features::GC)
        && module
            .types
            .ids()
            .any(|id| matches!(module.types[id].kind, TypeKind::Struct(_) | TypeKind::Array(_)))
}

/// Imported and exported items of every kind and type that there is. A signature is given as a
/// reference to it.
pub(crate) fn interface_types(module: &Module) -> Vec<(Item, Type)> {
    let mut items: Vec<(Item, Type)> = interface(module).map(|item| (item, type_of(module, item))).collect();
    items.dedup_by(|(item, ty), (last, last_type)| {
        ty == last_type && discriminant(item) == discriminant(last)
    });
    items
}

fn type_of(module: &Module, item: Item) -> Type {
    match item {
        Item::Func(func) => Type::non_null(HeapType::Defined(module.funcs[func].ty)),
        Item::Tag(tag) => Type::non_null(HeapType::Defined(module.tags[tag].ty)),
        Item::Global(global) => module.globals[global].ty,
        Item::Table(table) => module.tables[table].element,
        _ => Type::VOID,
    }
}

/// Whether the host can neither get nor give a reference to a function or object. Such a world is
/// closed without the user's word for it.
fn is_sealed(module: &Module, interface: &[(Item, Type)]) -> bool {
    let is_opaque = |ty: Type| ty.heap().is_none_or(|heap| module.types.top(heap) == HeapType::Extern);
    let is_plain = |&(item, ty): &(Item, Type)| match (item, ty.defined()) {
        (Item::Func(_) | Item::Tag(_), Some(signature)) => {
            module.types[signature].value_types().all(is_opaque)
        }
        _ => is_opaque(ty),
    };
    let converts = |body: &Body| {
        body.any_under(body.root(), |_, expr| matches!(expr.op, Op::AnyConvertExtern | Op::ExternConvertAny))
    };
    interface.iter().all(is_plain)
        && !module.const_exprs().any(|(_, body)| converts(body))
        && !module.par_bodies().any(|(_, body)| converts(body))
}

impl World {
    pub(crate) fn of(module: &Module, settings: &Settings) -> Self {
        let interface = interface_types(module);
        let is_closed = module.features.contains(Features::GC)
            && !module.types.ids().any(|id| matches!(module.types[id].kind, TypeKind::Cont(_)))
            && (settings.closed_world || is_sealed(module, &interface));
        Self { public: is_closed.then(|| find_public(module, &interface)) }
    }

    /// The world, if it is closed.
    pub(crate) fn closed(module: &Module, settings: &Settings) -> Option<Self> {
        Some(Self::of(module, settings)).filter(Self::is_closed)
    }

    /// Whether passes may change the types that imports and exports do not reach.
    pub(crate) fn is_closed(&self) -> bool {
        self.public.is_some()
    }

    /// A type that was added after the world was found is private.
    pub(crate) fn is_public(&self, ty: TypeId) -> bool {
        self.public.as_ref().is_none_or(|public| public.get(ty).copied().unwrap_or(false))
    }
}

fn find_public(module: &Module, interface: &[(Item, Type)]) -> IdVec<TypeId, bool> {
    let types = &module.types;
    let mut roots: Vec<Type> = interface.iter().map(|&(_, ty)| ty).collect();
    let called_by_host =
        module.funcs.iter().filter(|(_, func)| func.hints.contains(FuncHints::CALLED_BY_HOST));
    roots.extend(called_by_host.map(|(id, _)| type_of(module, Item::Func(id))));
    let is_func = |ty: Type| ty.heap().is_some_and(|heap| types.top(heap) == HeapType::Func);
    // Hosts do call what is in a shared table, and put functions of their own there.
    let mut shares_funcs = interface.iter().any(|&(item, ty)| matches!(item, Item::Table(_)) && is_func(ty));
    if module.features.contains(Features::STRINGS)
        || module.funcs.ids().iter().any(|&id| is_call_without_effects(module, id))
    {
        for (_, body) in module.bodies() {
            body.for_each(|id, expr| match expr.op {
                Op::Call(func) | Op::ReturnCall(func) if is_call_without_effects(module, func) => {
                    let target = body.operands(id).last().map_or(Type::VOID, |&last| body[last].ty);
                    shares_funcs |= target.heap() == Some(HeapType::Func);
                    roots.push(target);
                }
                // These read and write arrays without naming their type.
                op if op.feature() == Features::STRINGS => {
                    roots.extend(body.operands(id).iter().map(|&id| body[id].ty))
                }
                _ => {}
            });
        }
    }
    let mut pending: Vec<TypeId> = roots.into_iter().filter_map(Type::defined).collect();
    if shares_funcs {
        let is_referenced = referenced_funcs(module);
        pending.extend(module.funcs.iter().filter(|(id, _)| is_referenced[*id]).map(|(_, func)| func.ty));
        for (_, body) in module.bodies() {
            body.for_each(|id, _| {
                let target = cast_at(module, body, id).map(|(_, target)| target);
                pending.extend(target.filter(|&target| is_func(target)).and_then(Type::defined));
            });
        }
    }
    pending.extend(types_of_imports(module));
    let mut public = IdVec::filled(false, types.id_bound());
    while let Some(ty) = pending.pop() {
        if !public[ty] {
            for member in types.group(ty) {
                public[member] = true;
                types[member].for_each_reference(|named| pending.push(named));
            }
        }
    }
    public
}

/// The types that an imported function may have, if its own is not final.
fn types_of_imports(module: &Module) -> impl Iterator<Item = TypeId> {
    let types = &module.types;
    let mut is_possible = IdVec::filled(false, types.id_bound());
    for (_, func) in module.funcs.iter().filter(|&(id, _)| may_have_subtype(module, id)) {
        is_possible[func.ty] = true;
    }
    // A type comes after its supertype.
    types.ids().filter(move |&id| {
        is_possible[id] |= types[id].supertype.is_some_and(|parent| is_possible[parent]);
        is_possible[id]
    })
}

/// For each type, whether it is a private signature that no tag has and no other type extends or is
/// extended by, so that it can change on its own.
pub(crate) fn free_signatures(module: &Module, world: &World) -> IdVec<TypeId, bool> {
    let types = &module.types;
    let is_free = |id| {
        matches!(types[id].kind, TypeKind::Func(_)) && types[id].supertype.is_none() && !world.is_public(id)
    };
    let mut free: IdVec<TypeId, bool> = types.ids().map(is_free).collect();
    let pinned =
        types.ids().filter_map(|id| types[id].supertype).chain(module.tags.iter().map(|(_, tag)| tag.ty));
    pinned.for_each(|id| free[id] = false);
    free
}
