//! Writes a float constant as a converted integer where that is exact and shorter.
//!
//! ```wat
//! (f64.const 1)                          ;; before: 9 bytes
//! (f64.convert_i32_s (i32.const 1))      ;; after: 3 bytes
//! ```
//!
//! Engines fold the conversion when they compile, and so does constant folding, so this runs last.

use wasm_hone_ir::{Body, Num, Op};

use crate::analysis::size::{op_bytes, signed_bytes};
use crate::{FuncContext, Pass};

pub(super) const PASS: Pass =
    Pass::function("shorten-constants", "Writes whole float constants as converted integers", run);

fn run(_: &FuncContext<'_>, body: &mut Body) -> bool {
    let mut found = Vec::new();
    body.for_each(|id, expr| {
        let (value, convert) = match expr.op {
            Op::F32Const(bits) => (f64::from(f32::from_bits(bits.0)), Num::F32ConvertI32S),
            Op::F64Const(bits) => (f64::from_bits(bits.0), Num::F64ConvertI32S),
            _ => return,
        };
        let whole = value as i32;
        if f64::from(whole).to_bits() == value.to_bits() && 2 + signed_bytes(whole.into()) < op_bytes(expr.op)
        {
            found.push((id, whole, convert));
        }
    });
    for &(id, whole, convert) in &found {
        let operand = body.i32_const(whole);
        body.set(id, Op::Num(convert), convert.result(), &[operand]);
    }
    !found.is_empty()
}
