//! Removes private types of which no object is ever made.
//!
//! ```wat
//! (ref.test (ref $never_made) ..)       =>  (ref.test (ref none) ..)
//! (ref.cast (ref $abstract) ..)         =>  (ref.cast (ref $its_only_subtype) ..)
//! ```

use wasm_hone_ir::{HeapType, Immediate, Module, TypeKind};

use super::draft::{Draft, Layout};
use super::world::World;
use crate::analysis::survey::{mark_types, subtypes};
use crate::gc::code::edit::{allocated, set_trap};
use crate::{Error, ModuleContext, Pass};

pub(crate) const PASS: Pass =
    Pass::module("abstract-type-refining", "Removes types of which no object is made", run);

fn run(cx: &ModuleContext<'_>, module: &mut Module) -> Result<bool, Error> {
    let Some(world) = World::closed(module, cx.settings()) else { return Ok(false) };
    let (is_made, children) = (mark_types(module, |body, id| allocated(body[id].op)), subtypes(module));
    let mut draft = Draft::new(&module.types);
    let mut changed = false;
    for id in module.types.ids().rev() {
        if is_made[id] || world.is_public(id) || matches!(module.types[id].kind, TypeKind::Func(_)) {
            continue;
        }
        let mut heirs = children[id].iter().filter_map(|&child| draft.successor(child));
        draft.successors[id] = match (heirs.next(), heirs.next()) {
            (None, _) => HeapType::None,
            (Some(only), None) => HeapType::Defined(only),
            _ => continue,
        };
        changed = true;
    }
    if !changed {
        return Ok(false);
    }
    module.for_each_code_mut(|body| {
        let mut on_null = Vec::new();
        body.for_each(|id, expr| {
            let mut is_gone = false;
            expr.op.for_each_immediate(|immediate| {
                is_gone |= matches!(immediate, Immediate::Defined(ty) if draft.successor(*ty).is_none());
            });
            on_null.extend(is_gone.then_some(id));
        });
        on_null.into_iter().for_each(|id| set_trap(body, id));
    });
    draft.apply(module, &world, Layout::Together);
    Ok(true)
}
