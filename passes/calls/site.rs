//! Questions about a call's arguments, and edits around a call.

use smallvec::SmallVec;
use wasm_hone_ir::{Body, ExprId, Id, LocalId, Module, Op, Type};

/// Whether `op` gives the same value wherever it stands, in any function.
pub(super) fn is_constant(module: &Module, op: Op) -> bool {
    match op {
        Op::I32Const(_) | Op::I64Const(_) | Op::F32Const(_) | Op::F64Const(_) => true,
        Op::RefNull(_) | Op::RefFunc(_) | Op::StringConst(_) => true,
        Op::GlobalGet(global) => !module.globals[global].mutable,
        _ => false,
    }
}

/// The local that argument number `position` of `call` reads, if no later argument writes it.
pub(super) fn stable_local(body: &Body, call: ExprId, position: usize) -> Option<LocalId> {
    let (&argument, later) = body.operands(call)[position..].split_first()?;
    let Op::LocalGet(local) = body[argument].op else { return None };
    // Calls nest, so an unbounded search would be quadratic.
    let mut steps = 0..64;
    let may_write = later.iter().any(|&other| {
        body.any_under(other, |_, expr| {
            steps.next().is_none() || expr.op == Op::LocalSet(local) || expr.op == Op::LocalTee(local)
        })
    });
    (!may_write).then_some(local)
}

/// Puts `statements` in place of the last one of `sequence`.
pub(crate) fn replace_last(body: &mut Body, sequence: ExprId, statements: &[ExprId]) {
    let kept = body.operands(sequence).split_last().map_or(&[][..], |(_, kept)| kept);
    body.set_operands(sequence, &[kept, statements].concat());
}

/// Puts the locals in `order`, of which the first `param_count` become the parameters.
pub(super) fn reorder_locals(body: &mut Body, order: &[LocalId], param_count: usize) {
    let mut map = vec![None; order.len()];
    order.iter().enumerate().for_each(|(new, old)| map[old.index()] = Some(LocalId::new(new)));
    body.renumber_locals(order.iter().map(|&old| body.local_type(old)).collect(), param_count, &map);
}

/// The statements that run `code` and give its value, if any, to the branch or return `exit`.
pub(crate) fn leave(body: &mut Body, exit: Op, code: ExprId) -> SmallVec<[ExprId; 2]> {
    if body[code].ty.has_value() {
        smallvec::smallvec![body.add(exit, Type::NEVER, &[code])]
    } else {
        smallvec::smallvec![code, body.add(exit, Type::NEVER, &[])]
    }
}
