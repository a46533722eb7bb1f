//! Gives globals, parameters, results and fields the least types that hold all that flows into them.
//!
//! ```wat
//! (global $g (mut anyref) (ref.null none))        (global $g (mut (ref null $point)) (ref.null none))
//! (global.set $g (struct.new $point ..))      =>  (global.set $g (struct.new $point ..))
//! ```
//!
//! In an open world, only globals and the functions that no reference names can change.

use rustc_hash::FxHashMap;
use wasm_hone_ir::{FuncId, FuncType, GlobalId, Module, Storage, Type, TypeId, TypeKind};

use super::program::{Changeable, Goal, Program};
use super::slots::Slot;
use crate::editing::{edit_bodies, edit_constants};
use crate::gc::code::flows::add_missing_casts;
use crate::gc::code::refine::retype;
use crate::gc::types::draft::{Draft, Layout};
use crate::gc::types::world::{World, has_objects};
use crate::retyping::fields_mut;
use crate::{Error, ModuleContext, Pass};

const NOTHING: Changeable = Changeable { globals: false, signatures: false, fields: false };

pub(crate) const GLOBALS: Pass =
    Pass::module("global-refining", "Gives globals their most exact types", |cx, module| {
        run(cx, module, Changeable { globals: true, ..NOTHING })
    });

pub(crate) const SIGNATURES: Pass = Pass::module(
    "signature-refining",
    "Gives parameters and results their most exact types",
    |cx, module| run(cx, module, Changeable { signatures: true, ..NOTHING }),
);

pub(crate) const FIELDS: Pass =
    Pass::module("type-refining", "Gives fields their most exact types", |cx, module| {
        run(cx, module, Changeable { fields: true, ..NOTHING })
    });

/// All three at once, which finds more than one after another. It leaves out those that are skipped.
pub(crate) const ALL: Pass = Pass::module(
    "refine-types",
    "Gives globals, signatures and fields their most exact types",
    |cx, module| {
        let runs = |pass: &Pass| !cx.settings().skip.contains(pass.name());
        run(
            cx,
            module,
            Changeable { globals: runs(&GLOBALS), signatures: runs(&SIGNATURES), fields: runs(&FIELDS) },
        )
    },
);

#[derive(Default)]
struct Changes {
    globals: Vec<(GlobalId, Type)>,
    /// Functions that get a signature of their own.
    funcs: Vec<(FuncId, FuncType)>,
    draft: Option<Draft>,
}

fn signature(program: &Program<'_>, slot: Slot, ty: TypeId) -> FuncType {
    let mut refined = program.module.types.func(ty).clone();
    let result = if let [result] = &mut *refined.results { Some((result, slot)) } else { None };
    for (ty, slot) in refined.params.iter_mut().zip(slot + 1..).chain(result) {
        *ty = program.least_type(program.slots.get(slot), *ty);
    }
    refined
}

fn find_changes(module: &Module, world: &World, changeable: Changeable) -> Changes {
    let (program, types) = (Program::analyze(module, world, Goal::Types(changeable)), &module.types);
    let mut changes = Changes::default();
    for (id, global) in module.globals.iter() {
        let ty = program.least_type(program.global_value(id), global.ty);
        changes.globals.extend((ty != global.ty).then_some((id, ty)));
    }
    for id in types.ids().filter(|&id| !world.is_public(id)) {
        let mut kind = types[id].kind.clone();
        if let TypeKind::Func(func) = &mut kind {
            *func = signature(&program, program.signature_slot(id), id);
        }
        for (position, field) in (0..).zip(fields_mut(&mut kind)) {
            if let Storage::Value(ty) = &mut field.storage {
                *ty = program.least_type(program.slots.get(program.declared_field_slot(id, position)), *ty);
            }
        }
        if kind != types[id].kind {
            changes.draft.get_or_insert_with(|| Draft::new(types)).defs[id].kind = kind;
        }
    }
    for (id, func) in module.funcs.iter() {
        let refined = signature(&program, program.func_slots[id], func.ty);
        let shared = changes.draft.as_ref().map_or(&types[func.ty], |draft| &draft.defs[func.ty]);
        if !matches!(&shared.kind, TypeKind::Func(shared) if *shared == refined) {
            changes.funcs.push((id, refined));
        }
    }
    changes
}

fn run(cx: &ModuleContext<'_>, module: &mut Module, changeable: Changeable) -> Result<bool, Error> {
    if !has_objects(module) {
        return Ok(false);
    }
    let world = World::of(module, cx.settings());
    let Changes { globals, funcs, mut draft } = find_changes(module, &world, changeable);
    let is_new = |(func, refined): &(FuncId, FuncType)| module.signature(*func) != refined;
    if globals.is_empty() && draft.is_none() && !funcs.iter().any(is_new) {
        return Ok(false);
    }
    globals.into_iter().for_each(|(id, ty)| module.globals[id].ty = ty);
    let mut added = FxHashMap::default();
    for (id, refined) in funcs {
        module.funcs[id].ty = match &mut draft {
            Some(draft) => {
                *added.entry(refined).or_insert_with_key(|refined| draft.add_func(refined.clone()))
            }
            None => module.types.add_func(&refined.params, &refined.results),
        };
    }
    if let Some(draft) = draft {
        draft.apply(module, &world, Layout::Together);
    }
    retype_code(module);
    Ok(true)
}

/// Brings all code in line with declarations that have become more exact.
fn retype_code(module: &mut Module) {
    edit_constants(module, |module, body| {
        for id in body.post_order(body.root()) {
            body[id].ty = module.inferred_type(body, id).unwrap_or(body[id].ty);
        }
    });
    edit_bodies(module, |module, func, body| {
        retype(module, func, body);
        add_missing_casts(module, body, module.types.result(module.funcs[func].ty));
        true
    });
}
