//! Merges globals that hold equal immutable objects, where nothing can compare them by identity.
//!
//! ```wat
//! (global $a (ref $vtable) (struct.new $vtable (ref.func $f)))
//! (global $b (ref $vtable) (struct.new $vtable (ref.func $f)))  =>  every read of $b reads $a
//! ```

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use rustc_hash::{FxHashMap, FxHashSet};
use wasm_hone_ir::{Body, GlobalId, HeapType, IdVec, Module, Op, Type, TypeId};

use crate::analysis::survey::gather;
use crate::gc::code::edit::allocated;
use crate::gc::types::world::{World, interface_types};
use crate::{Error, ModuleContext, Pass};

pub(crate) const PASS: Pass = Pass::module(
    "merge-constant-objects",
    "Merges equal immutable objects whose identity cannot be seen",
    run,
);

fn run(cx: &ModuleContext<'_>, module: &mut Module) -> Result<bool, Error> {
    let Some(world) = World::closed(module, cx.settings()) else { return Ok(false) };
    let has_identity = find_identities(module, &world);
    let mut twins: IdVec<GlobalId, Option<GlobalId>> = IdVec::filled(None, module.globals.id_bound());
    let redirect = |body: &mut Body, twins: &IdVec<GlobalId, Option<GlobalId>>| {
        let mut changed = false;
        body.for_each_op_mut(|op, _| {
            if let Op::GlobalGet(global) = op {
                changed |= twins[*global].map(|twin| *global = twin).is_some();
            }
        });
        changed
    };
    let mut seen: FxHashMap<(u64, Type), GlobalId> = FxHashMap::default();
    let mut changed = false;
    for id in module.globals.ids().to_vec() {
        changed |= module.globals[id].init.as_mut().is_some_and(|init| redirect(init, &twins));
        let global = &module.globals[id];
        let Some(init) = global
            .init
            .as_ref()
            .filter(|init| !global.mutable && is_plain_value(module, init, &has_identity))
        else {
            continue;
        };
        let first = *seen.entry((init.tree_hash(init.root(), |_| {}), global.ty)).or_insert(id);
        let is_equal = |other: &Body| init.matches_tree(init.root(), other, other.root(), |_, _| false);
        twins[id] =
            (first != id && module.globals[first].init.as_ref().is_some_and(is_equal)).then_some(first);
    }
    let changed = AtomicBool::new(changed);
    module.for_each_code_mut(|body| _ = changed.fetch_or(redirect(body, &twins), Relaxed));
    Ok(changed.into_inner())
}

/// Whether `init` makes an object, and none that can change or be compared.
fn is_plain_value(module: &Module, init: &Body, has_identity: &IdVec<TypeId, bool>) -> bool {
    let is_special = |op: Op, ty: TypeId| {
        has_identity[ty]
            || (op != Op::ArrayNewFixed(ty, 0) && module.types.fields(ty).iter().any(|field| field.mutable))
    };
    allocated(init[init.root()].op).is_some()
        && !init
            .any_under(init.root(), |_, expr| allocated(expr.op).is_some_and(|ty| is_special(expr.op, ty)))
}

/// For each type, whether its objects can get to a `ref.eq` or to the host.
fn find_identities(module: &Module, world: &World) -> IdVec<TypeId, bool> {
    let types = &module.types;
    let mut compared = gather(module, |body, id, compared| match (body[id].op, body.operands(id)) {
        (Op::RefEq, &[left, right]) => compared.push(types.meet(body[left].ty, body[right].ty)),
        (Op::ExternConvertAny, &[value]) => compared.push(body[value].ty),
        _ => {}
    });
    compared.extend(interface_types(module).into_iter().map(|(_, ty)| ty));
    compared.extend(types.ids().filter(|&id| world.is_public(id)).flat_map(|id| types[id].value_types()));
    let compared: FxHashSet<HeapType> = compared.into_iter().filter_map(Type::heap).collect();
    let is_compared = |id: TypeId| {
        std::iter::successors(Some(HeapType::Defined(id)), |&heap| types.parent(heap))
            .any(|heap| compared.contains(&heap))
    };
    types.ids().map(is_compared).collect()
}
