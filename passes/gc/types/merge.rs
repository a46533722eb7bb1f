//! Merges private types that have one shape and that no cast tells apart.
//!
//! ```wat
//! (type $a (sub (struct (field i32))))
//! (type $b (sub $a (struct (field i32))))  =>  every $b becomes an $a
//! ```

use rustc_hash::FxHashMap;
use wasm_hone_ir::{HeapType, Id, IdVec, Module, Op, TypeDef, TypeId};

use super::draft::{Draft, Layout};
use super::world::World;
use crate::analysis::survey::mark_types;
use crate::gc::code::flows::cast_at;
use crate::{Error, ModuleContext, Pass, Settings};

pub(crate) const PASS: Pass = Pass::module("type-merging", "Merges types that nothing tells apart", run);

/// Each round merges the types that only differed in those that the last one merged.
const MAX_ROUNDS: usize = 12;

/// For each type, whether the program can find out that a reference does not have it.
pub(super) fn tested_types(module: &Module, settings: &Settings) -> IdVec<TypeId, bool> {
    mark_types(module, |body, id| {
        let (_, target) = cast_at(module, body, id)?;
        let only_traps = !matches!(body[id].op, Op::RefTest(_) | Op::BrOnCast(..) | Op::BrOnCastFail(..));
        target.defined().filter(|_| !(only_traps && settings.traps_never_happen))
    })
}

fn run(cx: &ModuleContext<'_>, module: &mut Module) -> Result<bool, Error> {
    let Some(world) = World::closed(module, cx.settings()) else { return Ok(false) };
    let is_tested = tested_types(module, cx.settings());
    let candidates: Vec<TypeId> =
        module.types.ids().filter(|&id| !world.is_public(id) && !is_tested[id]).collect();
    let mut draft = Draft::new(&module.types);
    let changed = (0..MAX_ROUNDS).take_while(|_| merge_round(&mut draft, &world, &candidates)).count() > 0;
    if changed {
        draft.apply(module, &world, Layout::Together);
    }
    Ok(changed)
}

/// The shape of `id`, with its mentions of the types in `selves` made alike.
fn shape(draft: &Draft, id: TypeId, selves: [TypeId; 2]) -> TypeDef {
    let itself = TypeId::new(draft.defs.values().len());
    let mut def = draft.resolved(id);
    let supertype = def.supertype;
    def.map_references(|named| if selves.contains(&named) { itself } else { named });
    (def.supertype, def.is_final) = (supertype, false);
    def
}

fn merge_round(draft: &mut Draft, world: &World, candidates: &[TypeId]) -> bool {
    let mut siblings: FxHashMap<TypeDef, TypeId> = FxHashMap::default();
    let mut merges = Vec::new();
    for &id in candidates.iter().filter(|&&id| draft.successor(id) == Some(id)) {
        let own = shape(draft, id, [id; 2]);
        let parent = own.supertype.filter(|&parent| {
            // The host can tell a public type's fields from those of its subtypes.
            !world.is_public(parent)
                && shape(draft, id, [id, parent]).kind == shape(draft, parent, [id, parent]).kind
        });
        let twin = parent.unwrap_or_else(|| *siblings.entry(own).or_insert(id));
        if twin != id {
            merges.push((id, twin));
        }
    }
    for &(id, twin) in &merges {
        draft.successors[id] = HeapType::Defined(twin);
    }
    // A twin has a lower id, so its own successor is settled first.
    for &id in candidates {
        if let Some(successor) = draft.successor(id) {
            draft.successors[id] = draft.successors[successor];
        }
    }
    !merges.is_empty()
}
