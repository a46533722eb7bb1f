//! Code that runs as soon as a call returns.

use wasm_hone_ir::{Body, ExprId, GlobalId, LocalId, Module, Num, Op, Type};

/// Whether `op` is a call that comes back.
pub(super) fn is_call(op: Op) -> bool {
    matches!(op, Op::Call(_) | Op::CallIndirect(..) | Op::CallRef(_))
}

pub(super) fn read_state(body: &mut Body, state: GlobalId) -> ExprId {
    body.add(Op::GlobalGet(state), Type::I32, &[])
}

/// A new local for each value of `ty`.
pub(super) fn new_locals(module: &Module, body: &mut Body, ty: Type) -> Vec<LocalId> {
    module.types.values(&ty).iter().map(|&ty| body.add_local(ty)).collect()
}

/// Runs `statement` between the call at `id` and the use of its result, and returns where the
/// call now is. The writer keeps the result on the operand stack.
pub(super) fn follow_call(module: &Module, body: &mut Body, id: ExprId, statement: ExprId) -> ExprId {
    let (call, ty) = (body.detach(id), body[id].ty);
    if ty == Type::VOID {
        body.set_block(id, &[call, statement]);
    } else {
        let locals = new_locals(module, body, ty);
        let statements = [body.assign(&locals, call), statement, body.recall(&locals, ty)];
        body.set_block(id, &statements);
    }
    call
}

/// Traps after `call` unless the state is what `expected` holds, or zero.
pub(super) fn check_call(
    module: &Module,
    body: &mut Body,
    call: ExprId,
    state: GlobalId,
    expected: Option<LocalId>,
) {
    let mut differs = read_state(body, state);
    if let Some(expected) = expected {
        let expected = body.local_get(expected);
        differs = body.num(Num::I32Ne, &[differs, expected]);
    }
    let trap = body.unreachable();
    let check = body.if_else(Type::VOID, differs, &[trap], &[]);
    follow_call(module, body, call, check);
}

/// Makes a function that is not instrumented trap if one of its calls changes the state.
pub(super) fn check_plain(module: &Module, body: &mut Body, state: GlobalId) {
    let mut calls = Vec::new();
    body.for_each(|id, expr| calls.extend(is_call(expr.op).then_some(id)));
    if calls.is_empty() {
        return;
    }
    let (on_entry, value) = (body.add_local(Type::I32), read_state(body, state));
    calls.into_iter().for_each(|call| check_call(module, body, call, state, Some(on_entry)));
    let mut statements = vec![body.local_set(on_entry, value)];
    statements.extend(body.operands(body.root()));
    body.set_operands(body.root(), &statements);
}
