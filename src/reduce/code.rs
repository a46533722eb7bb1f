//! Replaces expressions with nothing, with zero, or with their own parts.

use wasm_hone_ir::{Body, ExprId, FuncId, Literal, Module, Op, Type, Types};

use crate::Reducer;

#[derive(Clone, Copy, PartialEq)]
enum Edit {
    /// A statement goes.
    Delete,
    /// A value becomes zero or null.
    Zero,
    /// A number becomes one.
    One,
    /// A node gives way to the part of it that has this position among those that fit.
    Hoist(usize),
    /// A statement gives way to a drop of its operand with this position.
    Keep(usize),
}

pub(crate) fn reduce(reducer: &mut Reducer<'_>) {
    let edits =
        [Edit::Delete, Edit::Zero].into_iter().chain((0..4).map(Edit::Hoist)).chain((0..3).map(Edit::Keep));
    for edit in edits.chain([Edit::One]) {
        reducer.sweep(
            |module| places(module, edit),
            |module, places| {
                // Parts before their parents, which may take their place.
                for &(func, id) in places.iter().rev() {
                    let Some(body) = &mut module.funcs[func].body else { continue };
                    apply(&module.types, body, id, edit);
                }
            },
        );
    }
}

/// Adds the zero, null or `nop` of type `ty`, if there is one.
pub(crate) fn zero(types: &Types, body: &mut Body, ty: Type) -> Option<ExprId> {
    if !ty.has_value() {
        return Some(body.add(Op::Nop, Type::VOID, &[]));
    }
    let values = types.values(&ty).iter().map(|&member| body.default_value(types, member));
    let values: Vec<ExprId> = values.collect::<Option<_>>()?;
    Some(if let [single] = *values { single } else { body.add(Op::Tuple, ty, &values) })
}

/// The nodes that `edit` applies to, parents before their parts.
fn places(module: &Module, edit: Edit) -> Vec<(FuncId, ExprId)> {
    let mut places = Vec::new();
    for (func, body) in module.bodies() {
        for parent in body.post_order(body.root()).into_iter().rev() {
            let operands = body.operands(parent);
            // Arms, handlers and binders must stay what they are.
            let free = match body[parent].op {
                Op::If | Op::Unpack => &operands[..1],
                op if op.is_structured() && !op.is_sequence() => &[],
                _ => operands,
            };
            let fitting = free.iter().filter(|&&id| applies(&module.types, body, id, edit));
            places.extend(fitting.map(|&id| (func, id)));
        }
    }
    places
}

/// What could stand for `id`: its operands, or theirs where they do not fit.
fn parts(types: &Types, body: &Body, id: ExprId) -> impl Iterator<Item = ExprId> {
    let fits = move |part: &ExprId| {
        !matches!(body[*part].op, Op::Incoming | Op::Catch(_) | Op::CatchAll)
            && types.is_subtype(body[*part].ty, body[id].ty)
    };
    let candidates =
        move |operand| if fits(operand) { std::slice::from_ref(operand) } else { body.operands(*operand) };
    body.operands(id).iter().flat_map(candidates).copied().filter(move |part| fits(part))
}

fn applies(types: &Types, body: &Body, id: ExprId, edit: Edit) -> bool {
    let (op, ty, operands) = (body[id].op, body[id].ty, body.operands(id));
    match edit {
        _ if matches!(op, Op::Incoming | Op::Nop | Op::RefNull(_)) => false,
        Edit::Delete => !ty.has_value(),
        Edit::Zero => {
            ty.has_value()
                && !ty.is_non_null()
                && body.as_literal(id).is_none_or(|own| Some(own) != Literal::zero(ty))
        }
        Edit::One => ty.is_integer() && !matches!(body.as_integer(id), Some(0 | 1)),
        Edit::Hoist(position) => parts(types, body, id).nth(position).is_some(),
        Edit::Keep(position) => {
            ty == Type::VOID
                && op != Op::Drop
                && operands.get(position).is_some_and(|&kept| body[kept].ty.has_value())
        }
    }
}

fn apply(types: &Types, body: &mut Body, id: ExprId, edit: Edit) {
    if !applies(types, body, id, edit) {
        return;
    }
    let ty = body[id].ty;
    let replacement = match edit {
        Edit::Delete | Edit::Zero => zero(types, body, ty),
        Edit::One => Some(body.literal(Literal::integer(ty, 1))),
        Edit::Hoist(position) => parts(types, body, id).nth(position),
        Edit::Keep(position) => Some(body.drop(body.operand(id, position))),
    };
    if let Some(replacement) = replacement {
        body.replace(id, replacement);
    }
}
