//! Checks on ids and types, which the IR takes on trust.

use wasm_hone_ir::{Id, Item, Limits, Module, Num, Op, Type, TypeDef, TypeId, TypeKind};

pub(super) type Checked<T = ()> = Result<T, String>;

pub(super) fn require(holds: bool, problem: impl FnOnce() -> String) -> Checked {
    if holds { Ok(()) } else { Err(problem()) }
}

pub(super) fn item(module: &Module, item: Item) -> Checked {
    require(module.has(item), || format!("{item:?} is not in this module"))
}

pub(super) fn limits(limits: Limits) -> Checked {
    require(limits.max.is_none_or(|max| limits.min <= max), || "the minimum size is above the maximum".into())
}

fn value_type(ty: Type, type_count: usize) -> Checked {
    let is_known = ty.defined().is_none_or(|id| id.index() < type_count);
    require(ty.is_single() && is_known, || format!("{ty:?} is not a value type of this module"))
}

pub(super) fn value_types(module: &Module, types: &[Type]) -> Checked {
    types.iter().try_for_each(|&ty| value_type(ty, module.types.id_bound()))
}

pub(super) fn reference_type(module: &Module, ty: Type) -> Checked {
    value_types(module, &[ty]).and(require(ty.is_ref(), || format!("{ty:?} is not a reference type")))
}

pub(super) fn group(module: &Module, group: &[TypeDef]) -> Checked {
    let first = module.types.id_bound();
    for (index, def) in (first..).zip(group) {
        def.value_types().try_for_each(|ty| value_type(ty, first + group.len()))?;
        let is_earlier = def.supertype.is_none_or(|parent| parent.index() < index);
        require(is_earlier, || "a supertype must come before its subtype".into())?;
        require(!matches!(def.kind, TypeKind::Cont(_)), || "continuation types are not built here".into())?;
    }
    Ok(())
}

/// Checks that the types which `op` names are of the kinds that it needs.
pub(super) fn type_immediates(module: &Module, op: Op) -> Checked {
    let kind = |ty: TypeId| (ty.index() < module.types.id_bound()).then(|| &module.types[ty].kind);
    let is_array = |ty| matches!(kind(ty), Some(TypeKind::Array(_)));
    let fits = match op {
        Op::CallIndirect(ty, _) | Op::ReturnCallIndirect(ty, _) | Op::CallRef(ty) | Op::ReturnCallRef(ty) => {
            matches!(kind(ty), Some(TypeKind::Func(_)))
        }
        Op::StructNew(ty) | Op::StructNewDefault(ty) => matches!(kind(ty), Some(TypeKind::Struct(_))),
        Op::StructGet(ty, at) | Op::StructGetS(ty, at) | Op::StructGetU(ty, at) | Op::StructSet(ty, at) => {
            matches!(kind(ty), Some(TypeKind::Struct(fields)) if (at as usize) < fields.len())
        }
        Op::ArrayNew(ty) | Op::ArrayNewDefault(ty) | Op::ArrayNewFixed(ty, _) | Op::ArrayFill(ty) => {
            is_array(ty)
        }
        Op::ArrayGet(ty) | Op::ArrayGetS(ty) | Op::ArrayGetU(ty) | Op::ArraySet(ty) => is_array(ty),
        Op::ArrayNewData(ty, _) | Op::ArrayInitData(ty, _) => is_array(ty),
        Op::ArrayNewElem(ty, _) | Op::ArrayInitElem(ty, _) => is_array(ty),
        Op::ArrayCopy(to, from) => is_array(to) && is_array(from),
        Op::RefNull(ty)
        | Op::RefTest(ty)
        | Op::RefCast(ty)
        | Op::BrOnCast(_, ty)
        | Op::BrOnCastFail(_, ty) => {
            return reference_type(module, ty);
        }
        _ => true,
    };
    require(fits, || format!("{} names a type of the wrong kind, or a field that it lacks", op.name()))
}

/// Whether `op` may stand in a constant expression.
pub(super) fn is_constant(module: &Module, op: Op) -> bool {
    match op {
        Op::GlobalGet(global) => !module.globals[global].mutable,
        Op::Num(Num::I32Add | Num::I32Sub | Num::I32Mul | Num::I64Add | Num::I64Sub | Num::I64Mul) => true,
        Op::RefNull(_) | Op::RefFunc(_) | Op::RefI31 | Op::AnyConvertExtern | Op::ExternConvertAny => true,
        Op::StructNew(_) | Op::StructNewDefault(_) => true,
        Op::ArrayNew(_) | Op::ArrayNewDefault(_) | Op::ArrayNewFixed(..) => true,
        _ => op.is_literal(),
    }
}
