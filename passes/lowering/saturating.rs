//! Replaces the saturating float-to-integer conversions with calls that give the same results.
//!
//! ```wat
//! (i32.trunc_sat_f32_s (local.get $x))        ;; before
//! (call $i32.trunc_sat_f32_s (local.get $x))  ;; after: tests the range, then i32.trunc_f32_s
//! ```

use indexmap::IndexMap;
use wasm_hone_formats::withdraw_features;
use wasm_hone_ir::{Features, FuncId, Module, Num, Op, Type};

use super::template;
use crate::analysis::survey;
use crate::{Error, ModuleContext, Pass};

pub(crate) const PASS: Pass = Pass::module(
    "llvm-nontrapping-fptoint-lowering",
    "Replaces the saturating float-to-integer conversions with range tests",
    run,
);

fn run(_: &ModuleContext<'_>, module: &mut Module) -> Result<bool, Error> {
    let used = survey::distinct(module, |op| match op {
        Op::Num(op) if op.feature() == Features::SATURATING_TRUNC => Some(op),
        _ => None,
    });
    let helpers: IndexMap<Op, FuncId> =
        used.into_iter().map(|op| (Op::Num(op), helper(module, op))).collect();
    module.for_each_code_mut(|body| {
        body.for_each_op_mut(|op, _| {
            if op.feature() == Features::SATURATING_TRUNC {
                *op = Op::Call(helpers[op as &Op]);
            }
        });
    });
    Ok(withdraw_features(module, Features::SATURATING_TRUNC))
}

fn helper(module: &mut Module, op: Num) -> FuncId {
    let (float, int) = (op.params()[0], op.result());
    let bits = if int == Type::I32 { 32 } else { 64 };
    // Both ends of the range are powers of two or zero, and so exact in either float type.
    let (min, end): (i128, i128) =
        if op.name().ends_with("_s") { (-1 << (bits - 1), 1 << (bits - 1)) } else { (0, 1 << bits) };
    let (max, trapping) = (end - 1, op.name().replace("_sat", ""));
    let text = format!(
        "(param $x {float:?}) (result {int:?})
         (if ({float:?}.ge (local.get $x) ({float:?}.const {end})) (then (return ({int:?}.const {max}))))
         (if ({float:?}.gt (local.get $x) ({float:?}.const {min})) (then (return ({trapping} (local.get $x)))))
         (select ({int:?}.const {min}) ({int:?}.const 0) ({float:?}.eq (local.get $x) (local.get $x)))"
    );
    template::define(module, op.name(), &[], &text)
}
