//! A function that only passes its arguments on.

use wasm_hone_ir::{Body, ExprId, FuncId, Module, Op, Type};

/// A body for `func` that calls `target` with its own parameters and then `constants`.
pub(super) fn thunk(module: &Module, func: FuncId, target: FuncId, constants: &[(Op, Type)]) -> Body {
    let old = module.funcs[func].body.as_ref().expect("only a defined function becomes a thunk");
    let result = module.types.result(module.funcs[func].ty);
    let mut body = Body::new(&module.signature(func).params);
    let mut arguments: Vec<ExprId> = body.params().map(|param| body.local_get(param)).collect();
    arguments.extend(constants.iter().map(|&(op, ty)| body.add(op, ty, &[])));
    // A chain of tail calls through the thunk must not leave its frame behind.
    let call = if old.any_under(old.root(), |_, expr| expr.op.is_tail_call()) {
        body.add(Op::ReturnCall(target), Type::NEVER, &arguments)
    } else {
        body.add(Op::Call(target), result, &arguments)
    };
    let root = body.block(result, &[call]);
    body.set_root(root);
    body.compact();
    body
}
