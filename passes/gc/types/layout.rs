//! Passes that change how private types are declared, and no code.
//!
//! ```wat
//! (rec (type $a (sub (struct))) (type $unused (struct)))  =>  (type $a (struct))
//! ```

use wasm_hone_ir::Module;

use super::draft::{Draft, Layout};
use super::merge::tested_types;
use super::world::World;
use crate::{Error, ModuleContext, Pass};

pub(crate) const REMOVE_UNUSED: Pass =
    Pass::module("remove-unused-types", "Removes unused private types", |cx, module| {
        redeclare(cx, module, None, Layout::Together)
    });

pub(crate) const REORDER: Pass =
    Pass::module("reorder-types", "Gives the most used private types the short indices", |cx, module| {
        redeclare(cx, module, None, Layout::ByUse)
    });

pub(crate) const FINALIZE: Pass =
    Pass::module("type-finalizing", "Makes private types that have no subtypes final", |cx, module| {
        redeclare(cx, module, Some(true), Layout::Together)
    });

pub(crate) const UNFINALIZE: Pass =
    Pass::module("type-unfinalizing", "Opens all private types to subtypes", |cx, module| {
        redeclare(cx, module, Some(false), Layout::Together)
    });

pub(crate) const MINIMIZE_GROUPS: Pass = Pass::module(
    "minimize-rec-groups",
    "Splits private types into the smallest recursion groups",
    |cx, module| redeclare(cx, module, None, Layout::Minimal(&tested_types(module, cx.settings()))),
);

fn redeclare(
    cx: &ModuleContext<'_>,
    module: &mut Module,
    is_final: Option<bool>,
    layout: Layout<'_>,
) -> Result<bool, Error> {
    let Some(world) = World::closed(module, cx.settings()) else { return Ok(false) };
    let mut draft = Draft::new(&module.types);
    if let Some(is_final) = is_final {
        // Applying opens again each type that still has a subtype.
        module
            .types
            .ids()
            .filter(|&id| !world.is_public(id))
            .for_each(|id| draft.defs[id].is_final = is_final);
    }
    let before = module.types.clone();
    draft.apply(module, &world, layout);
    let after = &module.types;
    Ok(before.id_bound() != after.id_bound()
        || before
            .ids()
            .any(|id| before[id] != after[id] || before.group(id).next() != after.group(id).next()))
}
