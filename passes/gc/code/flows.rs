//! Every place where validation needs one type to be a subtype of another.

use wasm_hone_ir::{Body, ExprId, Handler, HeapType, IdVec, LabelId, Module, Op, Type};

use super::edit::coerce;
use super::refine::tails;

/// A value of type `from` goes where a `to` is expected.
#[derive(Clone, Copy)]
pub(crate) struct Flow {
    pub(crate) from: Type,
    pub(crate) to: Type,
    /// The node that gives the value, if one does.
    pub(crate) value: Option<ExprId>,
}

/// The type that a branch to each label carries.
fn label_types(body: &Body) -> IdVec<LabelId, Type> {
    let mut labels = IdVec::filled(Type::VOID, body.label_bound());
    body.for_each(|_, expr| {
        if let Op::Block(label) = expr.op {
            labels[label] = expr.ty;
        }
    });
    labels
}

/// Calls `visit` on each flow of a reference or tuple in `body`, which gives a `result`.
pub(crate) fn for_each_flow(module: &Module, body: &Body, result: Type, visit: &mut impl FnMut(Flow)) {
    let (types, labels) = (&module.types, label_types(body));
    let mut flow = |from: Type, to: Type, value: Option<ExprId>| {
        if from != to && (from.is_ref() || from.is_tuple()) {
            visit(Flow { from, to, value });
        }
    };
    flow(body[body.root()].ty, result, None);
    body.for_each(|id, expr| {
        let operands = body.operands(id);
        let last = operands.last().map_or(Type::VOID, |&last| body[last].ty);
        let mut expect = |operand: ExprId, to: Type| flow(body[operand].ty, to, Some(operand));
        match (expr.op, operands) {
            (Op::Num(_) | Op::I32Const(_) | Op::Drop, _) => return,
            (op, _) if op.is_structured() => tails(body, id).iter().for_each(|&tail| expect(tail, expr.ty)),
            (Op::Br(_) | Op::BrIf(_) | Op::BrTable(_), &[value, ..]) => {
                body.for_each_label_use(id, |label| expect(value, labels[label]));
            }
            (Op::Return, &[value]) => expect(value, result),
            (Op::Select, _) => operands[..2].iter().for_each(|&arm| expect(arm, expr.ty)),
            (Op::Tuple, _) => {
                operands.iter().zip(types.values(&expr.ty)).for_each(|(&value, &to)| expect(value, to))
            }
            (op, _) => {
                if let Some(signature) = module.op_signature(body, op, last) {
                    if !only_inspects(op) {
                        operands.iter().zip(signature.params).for_each(|(&operand, to)| expect(operand, to));
                    }
                    flow(signature.result, expr.ty, None);
                }
            }
        }
        for_each_hidden_flow(module, body, id, &labels, result, &mut |from, to| flow(from, to, None));
    });
}

/// Whether `op` takes any reference of a kind, and passes it on, if at all, by a flow of its own.
fn only_inspects(op: Op) -> bool {
    matches!(
        op,
        Op::RefIsNull
            | Op::RefEq
            | Op::RefTest(_)
            | Op::RefCast(_)
            | Op::RefAsNonNull
            | Op::ArrayLen
            | Op::BrOnNull(_)
            | Op::BrOnNonNull(_)
            | Op::BrOnCast(..)
            | Op::BrOnCastFail(..)
    )
}

/// The flows of the node `id` that are not those of an operand into it.
fn for_each_hidden_flow(
    module: &Module,
    body: &Body,
    id: ExprId,
    labels: &IdVec<LabelId, Type>,
    result: Type,
    flow: &mut impl FnMut(Type, Type),
) {
    let (types, operands) = (&module.types, body.operands(id));
    let first = operands.first().map_or(Type::VOID, |&first| body[first].ty);
    let element = |array| types.fields(array)[0].ty();
    let payload = |tag| types.func(module.tags[tag].ty).params.as_slice();
    let mut bind = |values: &[Type], binders: &[ExprId]| {
        for (&value, &binder) in values.iter().rev().zip(binders) {
            flow(value, body[body.operand(binder, 0)].ty);
        }
    };
    match body[id].op {
        Op::Unpack => bind(types.values(&first), &operands[1..]),
        Op::Catch(tag) => bind(payload(tag), operands),
        Op::BrIf(label) => flow(labels[label], body[id].ty),
        Op::BrOnNonNull(label) => flow(first.with_nullable(false), labels[label]),
        op @ (Op::BrOnCast(label, target) | Op::BrOnCastFail(label, target)) => {
            let source = module.cast_source_type(first, target);
            flow(first, source);
            flow(target, source);
            let sent =
                if matches!(op, Op::BrOnCast(..)) { target } else { module.cast_failure_type(first, target) };
            flow(sent, labels[label]);
        }
        Op::TryTable(list) => {
            for handler in body.handlers(list) {
                if let &Handler::Catch { tag: Some(tag), label, .. } = handler {
                    payload(tag)
                        .iter()
                        .zip(types.values(&labels[label]))
                        .for_each(|(&from, &to)| flow(from, to));
                }
            }
        }
        Op::ReturnCall(func) => flow(types.result(module.funcs[func].ty), result),
        Op::ReturnCallIndirect(ty, _) | Op::ReturnCallRef(ty) => flow(types.result(ty), result),
        Op::ArrayCopy(to, from) => flow(element(from), element(to)),
        Op::ArrayNewElem(to, elem) | Op::ArrayInitElem(to, elem) => {
            flow(module.elems[elem].items.ty(), element(to))
        }
        Op::TableInit(elem, table) => flow(module.elems[elem].items.ty(), module.tables[table].element),
        Op::TableCopy(to, from) => flow(module.tables[from].element, module.tables[to].element),
        _ => {}
    }
}

/// The types that `body[id]` tests a reference against: the type that it has, and the target.
pub(crate) fn cast_at(module: &Module, body: &Body, id: ExprId) -> Option<(Type, Type)> {
    match body[id].op {
        Op::RefTest(target) | Op::RefCast(target) | Op::BrOnCast(_, target) | Op::BrOnCastFail(_, target) => {
            Some((body[body.operand(id, 0)].ty, target))
        }
        Op::CallIndirect(ty, table) | Op::ReturnCallIndirect(ty, table) => {
            Some((module.tables[table].element, Type::non_null(HeapType::Defined(ty))))
        }
        _ => None,
    }
}

/// Casts each operand that an analysis has shown to have the type that it needs, where the
/// validator cannot see that.
pub(crate) fn add_missing_casts(module: &Module, body: &mut Body, result: Type) {
    let mut missing = Vec::new();
    for_each_flow(module, body, result, &mut |flow| {
        let value = flow.value.filter(|_| flow.from.is_ref() && !module.types.is_subtype(flow.from, flow.to));
        missing.extend(value.map(|value| (value, flow.to)));
    });
    for (value, to) in missing {
        let inner = body.detach(value);
        let cast = coerce(&module.types, body, inner, to);
        // The arm of an `if` must stay a block.
        body[value].ty = body[cast].ty;
        body.set_block(value, &[cast]);
    }
}
