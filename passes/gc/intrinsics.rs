//! Lowers the intrinsic with which a toolchain tells the optimizer that a call has no effects.
//!
//! ```wat
//! (call $call.without.effects (local.get $x) (ref.func $f))  =>  (call $f (local.get $x))
//! ```

use wasm_hone_ir::{Body, Features, FuncId, HeapType, Module, Op, Type, TypeId};

use super::code::edit::coerce;
use crate::analysis::survey::{gather, is_call_without_effects, referenced_funcs};
use crate::editing::edit_bodies;
use crate::{Error, ModuleContext, Pass};

pub(crate) const LOWER: Pass =
    Pass::module("intrinsic-lowering", "Makes each call.without.effects the call that it stands for", lower)
        .changing_behaviour();

fn lower(cx: &ModuleContext<'_>, module: &mut Module) -> Result<bool, Error> {
    let intrinsics: Vec<FuncId> =
        module.funcs.ids().iter().copied().filter(|&id| is_call_without_effects(module, id)).collect();
    // The type that a target is called with when its own is not known.
    let mut signatures: Vec<TypeId> = Vec::new();
    for &intrinsic in &intrinsics {
        let signature = module.signature(intrinsic).clone();
        let is_target = |ty: &Type| ty.heap().is_some_and(|heap| module.types.top(heap) == HeapType::Func);
        let Some((_, params)) = signature.params.split_last().filter(|(target, _)| is_target(target)) else {
            return Err(
                cx.refuse("the last parameter of call.without.effects must be a reference to a function")
            );
        };
        signatures.push(module.types.add_func(params, &signature.results));
    }
    let calls = gather(module, |body, id, calls| {
        let position = intrinsics.iter().position(|&intrinsic| body[id].op.callee() == Some(intrinsic));
        calls.extend(position.and_then(|position| {
            Some((signatures[position], body[*body.operands(id).last()?].ty.defined()?))
        }));
    });
    let fits = |&(wanted, target): &(TypeId, TypeId)| {
        let (wanted, target) = (module.types.func(wanted), module.types.func(target));
        module.types.are_subtypes(&wanted.params, &target.params)
            && module.types.are_subtypes(&target.results, &wanted.results)
    };
    if !calls.iter().all(fits) {
        return Err(cx.refuse(
            "the target of a call.without.effects must take its other operands and give its result",
        ));
    }
    let needs_cast = |body: &Body, id, found: &mut Vec<()>| {
        let is_call = body[id].op.callee().is_some_and(|func| intrinsics.contains(&func));
        found.extend(
            body.operands(id)
                .last()
                .filter(|&&target| is_call && body[target].ty.defined().is_none())
                .map(|_| ()),
        );
    };
    if !module.features.contains(Features::GC) && !gather(module, needs_cast).is_empty() {
        return Err(cx.refuse("a call.without.effects on a plain funcref needs a cast; pass --enable-gc"));
    }
    edit_bodies(module, |module, _, body| {
        for id in body.post_order(body.root()) {
            let op = body[id].op;
            let Some(position) = intrinsics.iter().position(|&intrinsic| op.callee() == Some(intrinsic))
            else {
                continue;
            };
            let mut operands = body.operands(id).to_vec();
            let Some(target) = operands.pop() else { continue };
            let call = if let Op::RefFunc(func) = body[target].op {
                if op.is_tail_call() { Op::ReturnCall(func) } else { Op::Call(func) }
            } else {
                let ty = body[target].ty.defined().unwrap_or(signatures[position]);
                operands.push(coerce(&module.types, body, target, Type::nullable(HeapType::Defined(ty))));
                if op.is_tail_call() { Op::ReturnCallRef(ty) } else { Op::CallRef(ty) }
            };
            body.set(id, call, body[id].ty, &operands);
        }
        true
    });
    // An import counts as referenced, so these stop being imports while the others are found.
    let imports: Vec<_> = intrinsics.iter().map(|&id| module.funcs[id].import.take()).collect();
    let is_referenced = referenced_funcs(module);
    intrinsics.iter().zip(imports).for_each(|(&id, import)| module.funcs[id].import = import);
    module.funcs.retain(|id, _| !intrinsics.contains(&id) || is_referenced[id]);
    Ok(!intrinsics.is_empty())
}
