//! Removes from a private signature the parameters that none of its functions reads, and the
//! result if every call drops it.
//!
//! ```wat
//! (type $t (func (param $unread i32) (param f64)))  =>  (type $t (func (param f64)))
//! ```

use rayon::prelude::*;
use wasm_hone_ir::{Body, EffectScan, FuncId, Id, IdVec, LocalId, Module, Op, Type, TypeId, TypeKind};

use super::draft::{Draft, Layout};
use super::world::{World, free_signatures};
use crate::analysis::survey::referenced_funcs;
use crate::editing::edit_bodies;
use crate::gc::code::edit::select_operands;
use crate::{Error, ModuleContext, Pass};

pub(crate) const PASS: Pass =
    Pass::module("signature-pruning", "Removes parameters and results that no function of a type needs", run);

/// What stays of one signature.
#[derive(Clone)]
struct Kept {
    params: Vec<usize>,
    result: bool,
}

/// One use of a signature: a parameter's position, or none for the result.
type Use = (TypeId, Option<usize>);

struct Signatures {
    /// The type of each function that has a reference taken; the others can change one by one.
    shared: IdVec<FuncId, Option<TypeId>>,
    kept: IdVec<TypeId, Option<Kept>>,
}

impl Signatures {
    fn called(&self, op: Op) -> Option<TypeId> {
        match op {
            Op::Call(func) | Op::ReturnCall(func) => self.shared[func],
            Op::CallRef(ty)
            | Op::ReturnCallRef(ty)
            | Op::CallIndirect(ty, _)
            | Op::ReturnCallIndirect(ty, _) => Some(ty),
            _ => None,
        }
    }

    fn uses(&self, func: FuncId, body: &Body) -> Vec<Use> {
        let (own, mut uses) = (self.shared[func], Vec::new());
        body.for_each(|id, expr| {
            match expr.op {
                Op::LocalGet(local) if body.is_param(local) => {
                    uses.extend(own.map(|ty| (ty, Some(local.index()))))
                }
                op if op.is_tail_call() => {
                    uses.extend(own.into_iter().chain(self.called(op)).map(|ty| (ty, None)))
                }
                _ => {}
            }
            if expr.op != Op::Drop {
                uses.extend(
                    body.operands(id)
                        .iter()
                        .filter_map(|&operand| Some((self.called(body[operand].op)?, None))),
                );
            }
        });
        uses
    }

    fn rewrite_calls(&self, module: &Module, body: &mut Body, effects: &mut EffectScan<'_>) {
        let pruned = |op: Op| self.called(op).and_then(|ty| Some((ty, self.kept[ty].as_ref()?)));
        let mut calls = Vec::new();
        body.for_each(|id, expr| {
            let dropped =
                Some(id).filter(|_| expr.op == Op::Drop).and_then(|id| pruned(body[body.operand(id, 0)].op));
            if pruned(expr.op).is_some() || dropped.is_some_and(|(_, kept)| !kept.result) {
                calls.push(id);
            }
        });
        for id in calls {
            let op = body[id].op;
            let Some((ty, kept)) = pruned(op) else {
                body.replace(id, body.operand(id, 0));
                continue;
            };
            if !kept.result {
                body[id].ty = Type::VOID;
            }
            let target = module.types.func(ty).params.len()..body.operands(id).len();
            let positions: Vec<usize> = kept.params.iter().copied().chain(target).collect();
            select_operands(body, id, op, &positions, &mut |body, operand| {
                !effects.of(body, operand).has_side_effects()
            });
        }
    }
}

fn run(cx: &ModuleContext<'_>, module: &mut Module) -> Result<bool, Error> {
    let Some(world) = World::closed(module, cx.settings()) else { return Ok(false) };
    let is_referenced = referenced_funcs(module);
    let shared = is_referenced.iter().map(|(id, &is)| is.then(|| module.funcs[id].ty)).collect();
    let mut signatures = Signatures { shared, kept: IdVec::filled(None, module.types.id_bound()) };
    let mut uses: Vec<Use> =
        module.par_bodies().flat_map_iter(|(id, body)| signatures.uses(id, body)).collect();
    uses.sort_unstable();
    let (is_free, mut draft) = (free_signatures(module, &world), Draft::new(&module.types));
    let mut types: Vec<TypeId> =
        signatures.shared.values().iter().flatten().copied().filter(|&ty| is_free[ty]).collect();
    types.sort_unstable();
    types.dedup();
    for &ty in &types {
        let (signature, is_used) = (module.types.func(ty), |part| uses.binary_search(&(ty, part)).is_ok());
        let params: Vec<usize> =
            (0..signature.params.len()).filter(|&position| is_used(Some(position))).collect();
        let result = signature.results.is_empty() || is_used(None);
        signatures.kept[ty] =
            (params.len() < signature.params.len() || !result).then_some(Kept { params, result });
    }
    if signatures.kept.values().iter().all(Option::is_none) {
        return Ok(false);
    }
    edit_bodies(module, |module, func, body| {
        signatures.rewrite_calls(
            module,
            body,
            &mut EffectScan::new(module, cx.settings().traps_never_happen),
        );
        signatures.shared[func]
            .iter()
            .filter_map(|&ty| signatures.kept[ty].as_ref())
            .for_each(|kept| prune(body, kept, module.types.result(module.funcs[func].ty)));
        true
    });
    let mut copies: IdVec<TypeId, Option<TypeId>> = IdVec::filled(None, module.types.id_bound());
    for (id, func) in module.funcs.iter_mut() {
        if !is_referenced[id] && signatures.kept[func.ty].is_some() {
            func.ty = *copies[func.ty].get_or_insert_with(|| draft.copy(func.ty));
        }
    }
    for ty in types {
        if let (Some(kept), TypeKind::Func(signature)) = (&signatures.kept[ty], &mut draft.defs[ty].kind) {
            signature.params = kept.params.iter().map(|&position| signature.params[position]).collect();
            signature.results.retain(|_| kept.result);
        }
    }
    draft.apply(module, &world, Layout::Together);
    Ok(true)
}

/// Makes the parameters that go plain locals, and drops the result if that goes.
fn prune(body: &mut Body, kept: &Kept, result: Type) {
    let others = (0..body.locals().len()).filter(|position| !kept.params.contains(position));
    let order: Vec<usize> = kept.params.iter().copied().chain(others).collect();
    let mut map = vec![None; order.len()];
    order.iter().enumerate().for_each(|(new, &old)| map[old] = Some(LocalId::new(new)));
    body.renumber_locals(order.iter().map(|&old| body.locals()[old]).collect(), kept.params.len(), &map);
    if kept.result {
        return;
    }
    let (root, exit) = (body.root(), body.add_label());
    let inner = body.detach(root);
    let mut returns = Vec::new();
    body.for_each(|id, expr| returns.extend((expr.op == Op::Return).then_some(id)));
    returns.into_iter().for_each(|id| body[id].op = Op::Br(exit));
    let value = body.add(Op::Block(exit), result, &[inner]);
    let dropped = body.drop(value);
    body[root].ty = Type::VOID;
    body.set_block(root, &[dropped]);
}
