//! Replaces the sign-extension operators with shifts.
//!
//! ```wat
//! (i32.extend8_s (local.get $x))                                      ;; before
//! (i32.shr_s (i32.shl (local.get $x) (i32.const 24)) (i32.const 24))  ;; after
//! ```

use wasm_hone_formats::withdraw_features;
use wasm_hone_ir::{Body, ExprId, Features, Literal, Module, Num, Op};

use super::bodies;
use crate::{Error, ModuleContext, Pass};

pub(crate) const PASS: Pass =
    Pass::module("signext-lowering", "Replaces the sign-extension operators with shifts", run);

fn run(_: &ModuleContext<'_>, module: &mut Module) -> Result<bool, Error> {
    bodies::edit_nodes(module, &bodies::defined_funcs(module), |_, body, id| lower(body, id));
    Ok(withdraw_features(module, Features::SIGN_EXT))
}

fn lower(body: &mut Body, id: ExprId) {
    let Op::Num(op) = body[id].op else { return };
    let (left, right, count) = match op {
        Num::I32Extend8S => (Num::I32Shl, Num::I32ShrS, Literal::I32(24)),
        Num::I32Extend16S => (Num::I32Shl, Num::I32ShrS, Literal::I32(16)),
        Num::I64Extend8S => (Num::I64Shl, Num::I64ShrS, Literal::I64(56)),
        Num::I64Extend16S => (Num::I64Shl, Num::I64ShrS, Literal::I64(48)),
        Num::I64Extend32S => {
            let low = body.num(Num::I32WrapI64, &[body.operand(id, 0)]);
            return body.set(id, Op::Num(Num::I64ExtendI32S), op.result(), &[low]);
        }
        _ => return,
    };
    let operands = [body.operand(id, 0), body.literal(count)];
    let operands = [body.num(left, &operands), body.literal(count)];
    body.set(id, Op::Num(right), op.result(), &operands);
}
