//! Gives each function that is only called directly the most general signature that it and its
//! callers accept, or one as good that the module has anyway. Fewer types are left to declare.
//!
//! ```wat
//! (func $f (param (ref $circle)) ..)      (func $f (param (ref null $shape)) ..)
//! (func $g (param (ref $square)) ..)  =>  (func $g (param (ref null $shape)) ..)
//! ```

use indexmap::IndexMap;
use rayon::prelude::*;
use rustc_hash::FxBuildHasher;
use wasm_hone_ir::{Body, FuncId, FuncType, IdVec, Module, Op, Type, TypeId};

use super::world::has_objects;
use crate::analysis::survey::referenced_funcs;
use crate::editing::edit_bodies;
use crate::gc::code::edit::{exactness, top_type};
use crate::gc::code::refine::retype;
use crate::gc::code::widen::Needs;
use crate::{Error, ModuleContext, Pass};

pub(crate) const PASS: Pass =
    Pass::module("signature-generalizing", "Makes the signatures of directly called functions alike", run);

/// How many signatures of the same shape are tried for one function.
const MAX_CANDIDATES: usize = 256;

/// What the code of one function needs: of its parameters, and of the results of its callees.
struct Demands {
    params: Vec<Type>,
    results: Vec<(FuncId, Type)>,
}

fn demands(module: &Module, func: FuncId, body: &Body, traps_never_happen: bool) -> Demands {
    let result = module.types.result(module.funcs[func].ty);
    let mut needs = Needs::new(module, body, result, traps_never_happen);
    // A parameter may keep the type that it has, so what is written to it must go on fitting that.
    body.for_each(|_, expr| match expr.op {
        Op::LocalSet(local) | Op::LocalTee(local) if body.is_param(local) => {
            needs.locals[local] = body.local_type(local);
        }
        _ => {}
    });
    let is_settled = needs.settle();
    let mut results = Vec::new();
    body.for_each(|id, expr| match expr.op {
        Op::Call(callee) if expr.ty.is_ref() => {
            results.push((callee, if is_settled { needs.nodes[id] } else { expr.ty }))
        }
        // What such a branch leaves behind has the type of the function's result.
        Op::BrIf(label) if body[body.root()].op == Op::Block(label) => results.push((func, expr.ty)),
        Op::ReturnCall(callee) => results.push((callee, result)),
        _ => {}
    });
    let params =
        body.params().map(|param| if is_settled { needs.locals[param] } else { body.local_type(param) });
    Demands { params: params.collect(), results }
}

/// The most general signature of each defined function.
fn general_signatures(module: &Module, traps_never_happen: bool) -> IdVec<FuncId, FuncType> {
    let types = &module.types;
    let mut general = IdVec::filled(FuncType::default(), module.funcs.id_bound());
    for (id, _) in module.funcs.iter() {
        general[id] = module.signature(id).clone();
        if let [result] = &mut *general[id].results {
            *result = top_type(types, *result);
        }
    }
    let all: Vec<_> =
        module.par_bodies().map(|(id, body)| (id, demands(module, id, body, traps_never_happen))).collect();
    for (id, Demands { params, results }) in all {
        general[id].params = params;
        for (callee, need) in results {
            if let [result] = &mut *general[callee].results {
                *result = types.meet(*result, need);
            }
        }
    }
    general
}

fn run(cx: &ModuleContext<'_>, module: &mut Module) -> Result<bool, Error> {
    if !has_objects(module) {
        return Ok(false);
    }
    let (is_referenced, general) =
        (referenced_funcs(module), general_signatures(module, cx.settings().traps_never_happen));
    let shape = |module: &Module, signature: &FuncType| {
        let tops = |values: &[Type]| values.iter().map(|&ty| top_type(&module.types, ty)).collect();
        FuncType { params: tops(&signature.params), results: tops(&signature.results) }
    };
    let mut pool: IndexMap<FuncType, Vec<TypeId>, FxBuildHasher> = IndexMap::default();
    let (fixed, mut free): (Vec<FuncId>, Vec<FuncId>) =
        module.funcs.ids().iter().partition(|&&id| is_referenced[id]);
    for id in fixed {
        let (same_shape, ty) =
            (pool.entry(shape(module, module.signature(id))).or_default(), module.funcs[id].ty);
        if same_shape.len() < MAX_CANDIDATES && !same_shape.contains(&ty) {
            same_shape.push(ty);
        }
    }
    // Those with the least choice go first, and the others may then follow them.
    let depth = |&ty: &Type| exactness(&module.types, ty);
    free.sort_by_cached_key(|&id| {
        std::cmp::Reverse(general[id].params.iter().chain(&general[id].results).map(depth).sum::<usize>())
    });
    let mut changed = false;
    for id in free {
        let same_shape = pool.entry(shape(module, module.signature(id))).or_default();
        let fits = |&&ty: &&TypeId| {
            let is_within = |low: &FuncType, high: &FuncType| {
                module.types.are_subtypes(&low.params, &high.params)
                    && module.types.are_subtypes(&low.results, &high.results)
            };
            let (own, candidate) = (module.signature(id), module.types.func(ty));
            is_within(own, candidate) && is_within(candidate, &general[id])
        };
        let ty = same_shape
            .iter()
            .take(MAX_CANDIDATES)
            .chain(same_shape.last())
            .find(fits)
            .copied()
            .unwrap_or_else(|| {
                let ty = module.types.add_func(&general[id].params, &general[id].results);
                same_shape.push(ty);
                ty
            });
        changed |= std::mem::replace(&mut module.funcs[id].ty, ty) != ty;
    }
    if changed {
        edit_bodies(module, |module, func, body| {
            retype(module, func, body);
            true
        });
    }
    Ok(changed)
}
