//! Removes the fields of private structs that are never read, and makes those that are never
//! written immutable.
//!
//! ```wat
//! (struct (field $read (mut i32)) (field $unread (mut i32)))  =>  (struct (field $read i32))
//! ```
//!
//! A field that only some subtypes read stays in those alone, after the fields that they inherit.

use wasm_hone_ir::{Body, EffectScan, ExprId, Features, IdVec, Module, Op, Type, TypeId, TypeKind, Types};

use super::draft::{Draft, Layout};
use super::world::World;
use crate::analysis::survey::gather;
use crate::editing::edit_bodies;
use crate::gc::code::edit::{access_mut, drops, select_operands, set_trap};
use crate::retyping::fields_mut;
use crate::{Error, ModuleContext, Pass};

pub(crate) const PASS: Pass =
    Pass::module("gto", "Removes unread fields and makes unwritten ones immutable", run);

/// One flag for each field of each type.
type Flags = IdVec<TypeId, Vec<bool>>;

/// For each type, the old positions of its new fields.
type Layouts = IdVec<TypeId, Vec<usize>>;

fn run(cx: &ModuleContext<'_>, module: &mut Module) -> Result<bool, Error> {
    let Some(world) = World::closed(module, cx.settings()) else { return Ok(false) };
    let types = &module.types;
    let (mut is_read, is_written) = find_accesses(module);
    for id in types.ids().filter(|&id| world.is_public(id) || matches!(types[id].kind, TypeKind::Array(_))) {
        is_read[id].fill(true);
    }
    let layouts = lay_out(types, is_read, &is_written);
    let is_mutable = find_mutable(types, &world, &layouts, &is_written);
    let mut draft = Draft::new(types);
    for id in types.ids() {
        let kind = &mut draft.defs[id].kind;
        fields_mut(kind)
            .iter_mut()
            .zip(&is_mutable[id])
            .for_each(|(field, &mutable)| field.mutable &= mutable);
        if let TypeKind::Struct(fields) = kind {
            *fields = layouts[id].iter().map(|&position| fields[position]).collect();
        }
    }
    if types.ids().all(|id| draft.defs[id] == types[id] && layouts[id].is_sorted()) {
        return Ok(false);
    }
    let traps_never_happen = cx.settings().traps_never_happen;
    edit_bodies(module, |module, _, body| {
        let mut effects = EffectScan::new(module, traps_never_happen);
        rewrite(body, &layouts, traps_never_happen, &mut |body, id| !effects.of(body, id).has_side_effects());
        true
    });
    module.const_exprs_mut().for_each(|body| rewrite(body, &layouts, true, &mut |_, _| true));
    for (id, layout) in layouts.iter() {
        let names = module.types.field_names_mut(id);
        let renumbered =
            layout.iter().zip(0..).filter_map(|(&old, new)| Some((new, names.get(&(old as u32))?.clone())));
        *names = renumbered.collect();
    }
    // What is known of functions' effects names fields by position.
    module.funcs.iter_mut().for_each(|(_, func)| func.effects = None);
    draft.apply(module, &world, Layout::Together);
    Ok(true)
}

/// Which fields are read, and which written, through a reference of each type.
fn find_accesses(module: &Module) -> (Flags, Flags) {
    let accesses = gather(module, |body, id, found| {
        let mut op = body[id].op;
        match op {
            Op::ArraySet(ty)
            | Op::ArrayFill(ty)
            | Op::ArrayCopy(ty, _)
            | Op::ArrayInitData(ty, _)
            | Op::ArrayInitElem(ty, _) => {
                found.push((ty, 0, true));
            }
            _ => {
                let is_write = matches!(op, Op::StructSet(..));
                let object = || body[body.operand(id, 0)].ty.defined();
                found.extend(
                    access_mut(&mut op).and_then(|(_, position)| Some((object()?, position, is_write))),
                );
            }
        }
    });
    let mut is_read: Flags =
        module.types.ids().map(|id| vec![false; module.types.fields(id).len()]).collect();
    let mut is_written = is_read.clone();
    for (ty, position, is_write) in accesses {
        (if is_write { &mut is_written } else { &mut is_read })[ty][position as usize] = true;
    }
    (is_read, is_written)
}

fn lay_out(types: &Types, is_read: Flags, is_written: &Flags) -> Layouts {
    let mut is_read_below = is_read.clone();
    for id in types.ids().rev() {
        let Some(parent) = types[id].supertype else { continue };
        for position in 0..types.fields(parent).len() {
            is_read_below[parent][position] |= is_read_below[id][position];
        }
    }
    let mut layouts = Layouts::default();
    for id in types.ids() {
        let mut layout = types[id].supertype.map_or_else(Vec::new, |parent| layouts[parent].clone());
        let mut is_inherited = vec![false; is_read[id].len()];
        layout.iter().for_each(|&position| is_inherited[position] = true);
        let is_needed = |at: usize| is_read[id][at] || (is_written[id][at] && is_read_below[id][at]);
        layout.extend((0..is_inherited.len()).filter(|&at| !is_inherited[at] && is_needed(at)));
        layouts.push(layout);
    }
    layouts
}

/// Which fields, by their old positions, must stay mutable. All types that share a field agree.
fn find_mutable(types: &Types, world: &World, layouts: &Layouts, is_written: &Flags) -> Flags {
    let owner = |mut id: TypeId, position: usize| {
        while let Some(parent) = types[id].supertype.filter(|&parent| layouts[parent].contains(&position)) {
            id = parent;
        }
        id
    };
    let mut is_mutable: Flags =
        types.ids().map(|id| vec![world.is_public(id); is_written[id].len()]).collect();
    let kept = || types.ids().flat_map(|id| layouts[id].iter().map(move |&position| (id, position)));
    for (id, position) in kept().filter(|&(id, position)| is_written[id][position]) {
        is_mutable[owner(id, position)][position] = true;
    }
    for (id, position) in kept() {
        let inherited = types[id].supertype.filter(|&parent| layouts[parent].contains(&position));
        if let Some(parent) = inherited {
            is_mutable[id][position] = is_mutable[parent][position];
        }
    }
    is_mutable
}

fn rewrite(
    body: &mut Body,
    layouts: &Layouts,
    traps_never_happen: bool,
    can_ignore: &mut impl FnMut(&Body, ExprId) -> bool,
) {
    // Parents come first, so that effects are found while operands still name the old fields.
    let mut nodes = Vec::new();
    body.for_each(|id, expr| nodes.extend((expr.op.feature() == Features::GC).then_some(id)));
    for id in nodes.into_iter().rev() {
        let mut op = body[id].op;
        match op {
            Op::StructNew(ty) if !layouts[ty].iter().copied().eq(0..body.operands(id).len()) => {
                select_operands(body, id, op, &layouts[ty], can_ignore);
            }
            Op::StructGet(ref mut named, ref mut position)
            | Op::StructGetS(ref mut named, ref mut position)
            | Op::StructGetU(ref mut named, ref mut position)
            | Op::StructSet(ref mut named, ref mut position) => {
                let Some(ty) = body[body.operand(id, 0)].ty.defined() else {
                    set_trap(body, id);
                    continue;
                };
                match layouts[ty].iter().position(|&old| old == *position as usize) {
                    Some(new) => {
                        if layouts[*named].get(new) != Some(&(*position as usize)) {
                            *named = ty;
                        }
                        *position = new as u32;
                        if body[id].op != op {
                            body[id].op = op;
                        }
                    }
                    None => remove_store(body, id, traps_never_happen),
                }
            }
            _ => {}
        }
    }
}

/// Keeps of a store only its operands' effects, and then its trap on null.
fn remove_store(body: &mut Body, id: ExprId, traps_never_happen: bool) {
    let (object, value) = (body.operand(id, 0), body.operand(id, 1));
    let ty = body[object].ty;
    if traps_never_happen || !ty.is_nullable() {
        let statements = drops(body, &[object, value]);
        return body.set_block(id, &statements);
    }
    let saved = body.add_local(ty);
    let (save, evaluate, object) = (body.local_set(saved, object), body.drop(value), body.local_get(saved));
    let checked = body.add(Op::RefAsNonNull, ty.with_nullable(false), &[object]);
    let check = body.add(Op::Drop, Type::VOID, &[checked]);
    body.set_block(id, &[save, evaluate, check]);
}
