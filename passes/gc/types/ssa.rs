//! Gives an allocation a subtype of its own, so that later passes can tell its fields from those of
//! other objects. `--type-merging` undoes what did not help.
//!
//! ```wat
//! (struct.new $pair (i32.const 1) ..)  =>  (struct.new $pair_1 (i32.const 1) ..)
//! ```

use wasm_hone_ir::{Body, ExprId, Field, HeapType, IdVec, Immediate, Module, Op, Type, TypeId};

use super::draft::{Draft, Layout};
use super::world::World;
use crate::analysis::survey::gather;
use crate::gc::code::edit::{allocated, ancestry};
use crate::{Error, ModuleContext, Pass};

pub(crate) const PASS: Pass = Pass::module("type-ssa", "Gives allocations types of their own", run);

/// Engines accept chains of 63 supertypes, and a million types.
const MAX_DEPTH: usize = 63;
const MAX_TYPES: usize = 500_000;

/// Whether the allocation `id` says more about a field than its type does.
fn is_telling(module: &Module, body: &Body, id: ExprId, ty: TypeId) -> bool {
    let fields = module.types.fields(ty);
    let says_more = |(&operand, field): (&ExprId, &Field)| {
        body[operand].op.is_literal()
            || matches!(body[operand].op, Op::RefFunc(_))
            || body[operand].ty != field.ty()
    };
    match body[id].op {
        Op::StructNew(_) => body.operands(id).iter().zip(fields).any(says_more),
        Op::StructNewDefault(_) => !fields.is_empty(),
        Op::ArrayNew(_) => says_more((&body.operand(id, 0), &fields[0])),
        Op::ArrayNewFixed(_, 1..) => {
            body.operands(id).iter().all(|&operand| body[operand].ty != fields[0].ty())
        }
        _ => false,
    }
}

fn run(cx: &ModuleContext<'_>, module: &mut Module) -> Result<bool, Error> {
    let Some(world) = World::closed(module, cx.settings()) else { return Ok(false) };
    let mut site_counts: IdVec<TypeId, usize> = IdVec::filled(0, module.types.id_bound());
    gather(module, |body, id, made| made.extend(allocated(body[id].op)))
        .into_iter()
        .for_each(|ty| site_counts[ty] += 1);
    let can_split = |ty: TypeId| {
        site_counts[ty] > 1 && !world.is_public(ty) && ancestry(&module.types, ty).count() < MAX_DEPTH
    };
    // Objects in globals need no type of their own: the flow analysis follows each by its identity.
    let mut sites = Vec::new();
    for (func, body) in module.bodies() {
        body.for_each(|id, expr| {
            let ty = allocated(expr.op).filter(|&ty| can_split(ty) && is_telling(module, body, id, ty));
            sites.extend(ty.map(|ty| (func, id, ty)));
        });
    }
    sites.truncate(MAX_TYPES.saturating_sub(module.types.id_bound()));
    let mut draft = Draft::new(&module.types);
    for &(func, id, ty) in &sites {
        let own = draft.copy(ty);
        draft.defs[own].supertype = Some(ty);
        let Some(body) = &mut module.funcs[func].body else { continue };
        body[id].ty = Type::non_null(HeapType::Defined(own));
        body[id].op.for_each_immediate_mut(|immediate| {
            if let Immediate::Defined(named) = immediate {
                *named = own;
            }
        });
    }
    if !sites.is_empty() {
        draft.apply(module, &world, Layout::Together);
    }
    Ok(!sites.is_empty())
}
