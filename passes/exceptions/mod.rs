//! Passes on exception handling.

mod handlers;
mod layout;
mod strip;
mod translate;

use wasm_hone_ir::{Body, ExprId};

use crate::{FuncContext, Pass};
pub(crate) use handlers::UNTHROWN;

pub(crate) const OPTIMIZE: Pass = Pass::function(
    "optimize-handlers",
    "Removes exception handlers that do nothing, and turns throws into branches",
    optimize_function,
);

pub(crate) const PASSES: &[Pass] = &[OPTIMIZE, UNTHROWN, translate::PASS, strip::PASS];

/// The function pipeline's work on handlers. It costs nothing in a module without exceptions.
pub(crate) fn optimize_function(cx: &FuncContext<'_>, body: &mut Body) -> bool {
    handlers::simplify(cx.module(), None, body)
}

/// Takes the operands from `id`, and returns statements that drop them.
fn drop_operands(body: &mut Body, id: ExprId) -> Vec<ExprId> {
    let operands = body.operands(id).to_vec();
    body.set_operands(id, &[]);
    operands.into_iter().map(|operand| body.drop(operand)).collect()
}
