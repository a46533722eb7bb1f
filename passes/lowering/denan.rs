//! Replaces every NaN with zero as it arises, so that engines can be compared bit for bit.
//!
//! ```wat
//! (f32.div (local.get $a) (local.get $b))                    ;; before
//! (call $denan_f32 (f32.div (local.get $a) (local.get $b)))  ;; after
//! ```

use indexmap::IndexMap;
use rustc_hash::FxHashSet;
use wasm_hone_ir::{Body, ExprId, Features, FuncId, Literal, Module, Op, Type};

use super::{bodies, template};
use crate::analysis::survey;
use crate::editing::edit_each;
use crate::{Error, ModuleContext, Pass};

pub(crate) const PASS: Pass =
    Pass::module("denan", "Replaces every NaN with zero at run time", run).changing_behaviour();

fn run(_: &ModuleContext<'_>, module: &mut Module) -> Result<bool, Error> {
    let funcs = bodies::defined_funcs(module);
    let has_simd = module.features.contains(Features::SIMD);
    let types = [Type::F32, Type::F64].into_iter().chain(has_simd.then_some(Type::V128));
    let helpers: IndexMap<Type, FuncId> = types.map(|ty| (ty, helper(module, ty))).collect();
    for constant in module.const_exprs_mut() {
        constant.post_order(constant.root()).into_iter().for_each(|id| clear_constant(constant, id));
    }
    edit_each(module, &funcs, |_, _, body| instrument(body, &helpers));
    let called = survey::distinct(module, |op| op.callee());
    module.funcs.retain(|func, _| called.contains(&func) || !helpers.values().any(|&helper| helper == func));
    Ok(true)
}

/// A vector is cleared whole if it has a NaN as `f32x4`, which it does if it has one as `f64x2`.
fn helper(module: &mut Module, ty: Type) -> FuncId {
    let (zero, is_number) = match ty {
        Type::V128 => ("i64x2 0 0", "(i32x4.all_true (f32x4.eq (local.get $x) (local.get $x)))".to_owned()),
        _ => ("0", format!("({ty:?}.eq (local.get $x) (local.get $x))")),
    };
    let text = format!(
        "(param $x {ty:?}) (result {ty:?}) (select (local.get $x) ({ty:?}.const {zero}) {is_number})"
    );
    template::define(module, &format!("denan_{ty:?}"), &[], &text)
}

fn clear_constant(body: &mut Body, id: ExprId) {
    let is_nan = match body.as_literal(id) {
        Some(Literal::F32(bits)) => f32::from_bits(bits).is_nan(),
        Some(Literal::F64(bits)) => f64::from_bits(bits).is_nan(),
        Some(Literal::V128(bits)) => (0..4).any(|lane| f32::from_bits((bits >> (32 * lane)) as u32).is_nan()),
        _ => false,
    };
    if let Some(zero) = Literal::zero(body[id].ty).filter(|_| is_nan) {
        body.set_literal(id, zero);
    }
}

fn instrument(body: &mut Body, helpers: &IndexMap<Type, FuncId>) {
    // A binder cannot be wrapped, so what it stores is cleared where it is read.
    let mut bound = FxHashSet::default();
    body.for_each(|id, expr| {
        if let Op::LocalSet(local) = expr.op
            && body[body.operand(id, 0)].op == Op::Incoming
        {
            bound.insert(local);
        }
    });
    for id in body.post_order(body.root()) {
        let (op, ty) = (body[id].op, body[id].ty);
        let Some(&helper) = helpers.get(&ty) else { continue };
        match op {
            Op::LocalGet(local) if !bound.contains(&local) => {}
            Op::LocalTee(_) | Op::Select | Op::BrIf(_) | Op::Incoming => {}
            _ if op.is_literal() => clear_constant(body, id),
            _ if op.is_structured() => {}
            _ => {
                let value = body.detach(id);
                body.set(id, Op::Call(helper), ty, &[value]);
            }
        }
    }
    let mut statements = Vec::new();
    for param in body.params() {
        if let Some(&helper) = helpers.get(&body.local_type(param)) {
            let value = body.local_get(param);
            let cleared = body.add(Op::Call(helper), body.local_type(param), &[value]);
            statements.push(body.local_set(param, cleared));
        }
    }
    statements.extend(body.operands(body.root()));
    body.set_operands(body.root(), &statements);
}
