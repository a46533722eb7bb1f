//! Removes the subtype relations that neither validation nor any cast depends on.
//!
//! ```wat
//! (type $b (sub $a (struct ..)))  =>  (type $b (sub (struct ..)))
//! ```

use rayon::prelude::*;
use rustc_hash::FxHashSet;
use wasm_hone_ir::{Body, ElemItems, ElemMode, HeapType, IdVec, Item, Module, Type, TypeId, TypeKind, Types};

use super::draft::{Draft, Layout};
use super::world::World;
use crate::analysis::survey::gather;
use crate::editing::edit_bodies;
use crate::gc::code::edit::{access_mut, ancestry, declaring_type, is_bottom};
use crate::gc::code::flows::{cast_at, for_each_flow};
use crate::{Error, ModuleContext, Pass};

pub(crate) const PASS: Pass =
    Pass::module("unsubtyping", "Removes subtype relations that nothing needs", run);

struct Relations<'a> {
    types: &'a Types,
    /// The new supertype of each type, which is one of its old ancestors.
    parents: IdVec<TypeId, Option<TypeId>>,
    /// Whether a reference of each type ever becomes one of an abstract type, such as `anyref`.
    is_erased: IdVec<TypeId, bool>,
    pending: Vec<(Type, Type)>,
}

fn run(cx: &ModuleContext<'_>, module: &mut Module) -> Result<bool, Error> {
    if module.types.ids().all(|id| module.types[id].supertype.is_none()) {
        return Ok(false);
    }
    let Some(world) = World::closed(module, cx.settings()) else { return Ok(false) };
    // An access that names a supertype of its operand would seem to need that relation.
    rename_accesses(module, |_, exact, _| exact);
    let parents = needed_parents(module, &world);
    let changed = module.types.ids().any(|id| module.types[id].supertype != parents[id]);
    if changed {
        let mut draft = Draft::new(&module.types);
        module.types.ids().for_each(|id| draft.defs[id].supertype = parents[id]);
        draft.apply(module, &world, Layout::Together);
    }
    rename_accesses(module, declaring_type);
    Ok(changed)
}

/// Has each access to a field name the type that `choose` gives for its operand's type.
fn rename_accesses(module: &mut Module, choose: fn(&Types, TypeId, u32) -> TypeId) {
    edit_bodies(module, |module, _, body| {
        let mut objects = Vec::new();
        body.for_each(|id, expr| {
            if access_mut(&mut { expr.op }).is_some() {
                objects.push(body[body.operand(id, 0)].ty.defined());
            }
        });
        let mut objects = objects.into_iter();
        body.for_each_op_mut(|op, _| {
            if let Some((named, position)) = access_mut(op)
                && let Some(exact) = objects.next().flatten()
            {
                *named = choose(&module.types, exact, position);
            }
        });
        true
    });
}

fn needed_parents(module: &Module, world: &World) -> IdVec<TypeId, Option<TypeId>> {
    let types = &module.types;
    let mut relations = Relations {
        types,
        parents: types.ids().map(|id| types[id].supertype.filter(|_| world.is_public(id))).collect(),
        is_erased: types
            .ids()
            .map(|id| world.is_public(id) || matches!(types[id].kind, TypeKind::Func(_)))
            .collect(),
        pending: required_flows(module),
    };
    let mut sources: IdVec<TypeId, FxHashSet<HeapType>> =
        IdVec::filled(FxHashSet::default(), types.id_bound());
    for (source, target) in gather(module, |body, id, casts| casts.extend(cast_at(module, body, id))) {
        match target.defined() {
            Some(target) => sources[target].extend(source.heap()),
            None => relations.pending.push((source, target)),
        }
    }
    // The host may pass back what it was given as any public type, which the engine then checks.
    for id in types.ids().filter(|&id| world.is_public(id)) {
        sources[id].insert(types.top(HeapType::Defined(id)));
    }
    loop {
        relations.settle();
        // What can reach a cast, and passed it, must still pass.
        for id in types.ids() {
            for target in ancestry(types, id).skip(1).filter(|&target| !relations.holds(id, target)) {
                let arrives = |source: &HeapType| match *source {
                    HeapType::Defined(source) => relations.holds(id, source),
                    source => !source.is_bottom() && relations.ancestry(id).any(|id| relations.is_erased[id]),
                };
                if sources[target].iter().any(arrives) {
                    relations.pending.push((reference(id), reference(target)));
                    break;
                }
            }
        }
        if relations.pending.is_empty() {
            break;
        }
    }
    relations.parents
}

fn reference(id: TypeId) -> Type {
    Type::non_null(HeapType::Defined(id))
}

fn required_flows(module: &Module) -> Vec<(Type, Type)> {
    let in_code = |body: &Body, result: Type| {
        let mut flows = Vec::new();
        for_each_flow(module, body, result, &mut |flow| flows.push((flow.from, flow.to)));
        flows
    };
    let result = |func| module.types.result(module.funcs[func].ty);
    let mut flows: Vec<_> =
        module.par_bodies().flat_map_iter(|(func, body)| in_code(body, result(func))).collect();
    for (item, body) in module.const_exprs() {
        flows.extend(match item {
            Item::Global(global) => in_code(body, module.globals[global].ty),
            Item::Table(table) => in_code(body, module.tables[table].element),
            Item::Elem(elem) => in_code(body, module.elems[elem].items.ty()),
            _ => continue,
        });
    }
    for (_, elem) in module.elems.iter() {
        if let (ElemMode::Active(table, _), ElemItems::Exprs(ty, _)) = (&elem.mode, &elem.items) {
            flows.push((*ty, module.tables[*table].element));
        }
    }
    flows
}

impl Relations<'_> {
    fn ancestry(&self, id: TypeId) -> impl Iterator<Item = TypeId> {
        std::iter::successors(Some(id), |&id| self.parents[id])
    }

    fn holds(&self, sub: TypeId, sup: TypeId) -> bool {
        self.ancestry(sub).any(|id| id == sup)
    }

    fn settle(&mut self) {
        let types = self.types;
        while let Some((from, to)) = self.pending.pop() {
            if from.is_tuple() {
                self.pending
                    .extend(types.values(&from).iter().copied().zip(types.values(&to).iter().copied()));
            } else if let Some(sub) = from.defined() {
                match to.defined() {
                    Some(sup) if !self.holds(sub, sup) => self.link(sub, sup),
                    Some(_) => {}
                    None => self.is_erased[sub] |= !is_bottom(to),
                }
            }
        }
    }

    fn link(&mut self, sub: TypeId, sup: TypeId) {
        // A type has one supertype, so of two that it needs, the nearer must extend the other.
        if let Some(parent) = self.parents[sub] {
            self.pending.push((reference(parent.max(sup)), reference(parent.min(sup))));
            if parent > sup {
                return;
            }
        }
        self.parents[sub] = Some(sup);
        let types = self.types;
        if let (TypeKind::Func(ours), TypeKind::Func(theirs)) = (&types[sub].kind, &types[sup].kind) {
            self.pending.extend(theirs.params.iter().copied().zip(ours.params.iter().copied()));
            self.pending.extend(ours.results.iter().copied().zip(theirs.results.iter().copied()));
        }
        self.pending.extend(
            types.fields(sub).iter().zip(types.fields(sup)).map(|(ours, theirs)| (ours.ty(), theirs.ty())),
        );
    }
}
