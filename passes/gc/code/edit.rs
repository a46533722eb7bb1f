//! Small rewrites that many passes on references share.

use smallvec::SmallVec;
use wasm_hone_ir::{Body, ExprId, HeapType, LabelId, Literal, Op, Storage, Type, TypeId, Types};

/// Whether `op` has no operands and no effects.
pub(crate) fn is_leaf(op: Op) -> bool {
    op.is_literal()
        || matches!(
            op,
            Op::LocalGet(_) | Op::GlobalGet(_) | Op::RefNull(_) | Op::RefFunc(_) | Op::StringConst(_)
        )
}

/// Whether no reference but null can have the type `ty`.
pub(crate) fn is_bottom(ty: Type) -> bool {
    ty.heap().is_some_and(HeapType::is_bottom)
}

/// The type that no value has, in the hierarchy of the reference `ty`.
pub(crate) fn uninhabited(types: &Types, ty: Type) -> Type {
    types.null_type(ty).with_nullable(false)
}

/// The type of every reference in the hierarchy of `ty`; any other type is unchanged.
pub(crate) fn top_type(types: &Types, ty: Type) -> Type {
    ty.heap().map_or(ty, |heap| Type::nullable(types.top(heap)))
}

/// A number that is larger for a subtype.
pub(crate) fn exactness(types: &Types, ty: Type) -> usize {
    2 * std::iter::successors(ty.heap(), |&heap| types.parent(heap)).count() + usize::from(ty.is_non_null())
}

/// `ty` and its declared supertypes, nearest first.
pub(crate) fn ancestry(types: &Types, ty: TypeId) -> impl Iterator<Item = TypeId> + '_ {
    std::iter::successors(Some(ty), |&ty| types[ty].supertype)
}

/// The most general of `ty` and its supertypes in which the field at `position` passes `fits`.
pub(crate) fn most_general(types: &Types, ty: TypeId, position: u32, fits: impl Fn(Type) -> bool) -> TypeId {
    let has_field =
        |&ty: &TypeId| types.fields(ty).get(position as usize).is_some_and(|field| fits(field.ty()));
    ancestry(types, ty).take_while(has_field).last().unwrap_or(ty)
}

/// The most general type whose field at `position` has the same type as that of `ty`.
pub(crate) fn declaring_type(types: &Types, ty: TypeId, position: u32) -> TypeId {
    let own = types.fields(ty)[position as usize].ty();
    most_general(types, ty, position, |inherited| inherited == own)
}

/// The type that `op` names and the position in it, if it reads or writes one field or element of
/// its first operand.
pub(crate) fn access_mut(op: &mut Op) -> Option<(&mut TypeId, u32)> {
    match op {
        Op::StructGet(ty, at) | Op::StructGetS(ty, at) | Op::StructGetU(ty, at) | Op::StructSet(ty, at) => {
            Some((ty, *at))
        }
        Op::ArrayGet(ty) | Op::ArrayGetS(ty) | Op::ArrayGetU(ty) | Op::ArraySet(ty) => Some((ty, 0)),
        _ => None,
    }
}

/// Like [`access_mut`], for reads alone.
pub(crate) fn field_read(mut op: Op) -> Option<(TypeId, u32)> {
    let is_write = matches!(op, Op::StructSet(..) | Op::ArraySet(_));
    access_mut(&mut op).filter(|_| !is_write).map(|(ty, position)| (*ty, position))
}

/// The type that `op` allocates.
pub(crate) fn allocated(op: Op) -> Option<TypeId> {
    match op {
        Op::StructNew(ty)
        | Op::StructNewDefault(ty)
        | Op::ArrayNew(ty)
        | Op::ArrayNewDefault(ty)
        | Op::ArrayNewFixed(ty, _)
        | Op::ArrayNewData(ty, _)
        | Op::ArrayNewElem(ty, _) => Some(ty),
        _ => None,
    }
}

/// What `read` gives for a field in which `value` was stored.
pub(crate) fn unpack(read: Op, storage: Storage, value: i32) -> i32 {
    match (storage, matches!(read, Op::StructGetS(..) | Op::ArrayGetS(_))) {
        (Storage::I8, true) => (value as i8).into(),
        (Storage::I8, false) => (value as u8).into(),
        (Storage::I16, true) => (value as i16).into(),
        (Storage::I16, false) => (value as u16).into(),
        (Storage::Value(_), _) => value,
    }
}

/// Whether `id` is the constant that a field starts with by default.
pub(crate) fn is_default(body: &Body, id: ExprId) -> bool {
    matches!(body[id].op, Op::RefNull(_))
        || body.as_literal(id).is_some_and(|value| Some(value) == Literal::zero(value.ty()))
}

/// Adds a null in the hierarchy of `ty`.
pub(crate) fn null(types: &Types, body: &mut Body, ty: Type) -> ExprId {
    let ty = types.null_type(ty);
    body.add(Op::RefNull(ty), ty, &[])
}

/// Adds statements that evaluate `values` for their effects.
pub(crate) fn drops(body: &mut Body, values: &[ExprId]) -> SmallVec<[ExprId; 4]> {
    values
        .iter()
        .filter_map(|&value| if is_leaf(body[value].op) { None } else { Some(body.drop(value)) })
        .collect()
}

/// Rewrites `id`, which does not diverge, as `statements` followed by `last`.
pub(crate) fn set_sequence(body: &mut Body, id: ExprId, statements: &[ExprId], last: ExprId) {
    if statements.is_empty() {
        return body.replace(id, last);
    }
    body.set_block(id, &[statements, &[last]].concat());
    if body[last].ty != Type::NEVER {
        body[id].ty = body[last].ty;
    }
}

/// Rewrites `id` as the effects of its operands followed by `last`.
pub(crate) fn set_after_operands(body: &mut Body, id: ExprId, last: ExprId) {
    let operands: SmallVec<[ExprId; 4]> = body.operands(id).into();
    let statements = drops(body, &operands);
    set_sequence(body, id, &statements, last);
}

/// Rewrites `id` as the effects of its operands followed by a constant.
pub(crate) fn set_i32(body: &mut Body, id: ExprId, value: i32) {
    let value = body.i32_const(value);
    set_after_operands(body, id, value);
}

/// Rewrites `id` as the effects of its operands followed by a trap.
pub(crate) fn set_trap(body: &mut Body, id: ExprId) {
    let trap = body.unreachable();
    set_after_operands(body, id, trap);
}

/// Rewrites `id` as a branch that is always taken.
pub(crate) fn set_branch(body: &mut Body, id: ExprId, label: LabelId, value: ExprId) {
    let branch = body.br(label, Some(value));
    body.set_block(id, &[branch]);
}

/// `value`, which is known to be a `ty`, under a cast if the validator cannot see that.
pub(crate) fn coerce(types: &Types, body: &mut Body, value: ExprId, ty: Type) -> ExprId {
    let have = body[value].ty;
    if types.is_subtype(have, ty) {
        value
    } else if types.is_subtype(have.with_nullable(false), ty) {
        body.add(Op::RefAsNonNull, have.with_nullable(false), &[value])
    } else {
        let target = types.meet(have, ty);
        body.add(Op::RefCast(target), target, &[value])
    }
}

/// Rewrites `id` as `op` on the operands at the positions `kept`, in that order. All of the old
/// operands still run, in their own order.
pub(crate) fn select_operands(
    body: &mut Body,
    id: ExprId,
    op: Op,
    kept: &[usize],
    can_ignore: &mut impl FnMut(&Body, ExprId) -> bool,
) {
    let old = body.operands(id).to_vec();
    let mut new: Vec<ExprId> = kept.iter().map(|&position| old[position]).collect();
    let is_ordered = kept.is_sorted();
    let must_stay = |position: usize| !is_ordered || !kept.contains(&position);
    // Operands after the last one that is in the way can stay where they are.
    let last = (0..old.len()).rfind(|&position| must_stay(position) && !can_ignore(body, old[position]));
    let Some(last) = last.map(|last| if is_ordered { last } else { old.len() - 1 }) else {
        return body.set(id, op, body[id].ty, &new);
    };
    let mut statements = Vec::new();
    for (position, &operand) in old.iter().enumerate().take(last + 1) {
        match kept.iter().position(|&kept| kept == position) {
            None => statements.extend(drops(body, &[operand])),
            Some(_) if body[operand].op.is_literal() || matches!(body[operand].op, Op::RefNull(_)) => {}
            Some(slot) => {
                let local = body.add_local(body[operand].ty);
                statements.push(body.local_set(local, operand));
                new[slot] = body.local_get(local);
            }
        }
    }
    if let Some(first) = new.first_mut() {
        statements.push(*first);
        *first = body.block(body[*first].ty, &statements);
        return body.set(id, op, body[id].ty, &new);
    }
    body.set(id, op, body[id].ty, &[]);
    statements.push(body.detach(id));
    let label = body.add_label();
    let ty = match body[id].ty {
        Type::NEVER => ending_type(body, id),
        ty => ty,
    };
    body.set(id, Op::Block(label), ty, &statements);
}

/// The type of the sequence that the diverging node `id` ends.
fn ending_type(body: &Body, id: ExprId) -> Type {
    let mut ty = Type::VOID;
    body.for_each(|parent, expr| {
        if body.operands(parent).last() == Some(&id) {
            ty = expr.ty;
        }
    });
    ty
}
