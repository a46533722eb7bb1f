//! Validation of a module with strings: first of its erased form, then of the IR.

use rayon::prelude::*;
use wasm_hone_ir::{
    Features, FuncId, HeapType, Module, Op, Storage, Type, TypeId, TypeKind, verify, verify_body,
};
use wasmparser::Operator;

use super::{Instruction, StandIn};
use crate::Error;
use crate::validate::{UncheckedBody, check_sections};

/// Validates the erased form of a module. An error has its offset in the module itself.
pub(crate) fn check_erased(erased: &StandIn<'_>, allowed: Features) -> Result<(), Error> {
    if !allowed.contains(Features::STRINGS) {
        return Err(Error::Disabled { feature: "strings".into(), offset: erased.first_use });
    }
    let check = |body: UncheckedBody<'_>| {
        let index = body.index();
        check_erased_body(body, drop).err().map(|error| error.in_function(format!("function {index}")))
    };
    check_sections(&erased.bytes, allowed | Features::STRINGS.with_implied())
        .and_then(|bodies| bodies.into_par_iter().find_map_first(check).map_or(Ok(()), Err))
        .map_err(|error| error.map_offset(|offset| erased.map.original(offset as usize) as u64))
}

/// Validates a body that may have marks, and tells `visit` how many values each instruction pops
/// and pushes.
pub(crate) fn check_erased_body(
    body: UncheckedBody<'_>,
    mut visit: impl FnMut((u32, u32)),
) -> Result<(), Error> {
    body.check_with(|validator, offset, operator| {
        visit(operator.operator_arity(validator).unwrap_or_default());
        match *operator {
            Operator::ArrayNewFixed { array_type_index, .. }
                if let Some(instruction) = Instruction::from_mark(array_type_index) =>
            {
                Ok(same_types(instruction).iter().try_for_each(|operator| validator.op(offset, operator))?)
            }
            _ => Ok(validator.op(offset, operator)?),
        }
    })
}

/// Standard instructions that pop and push what `instruction` does, with strings erased.
fn same_types(instruction: Instruction) -> Vec<Operator<'static>> {
    let (params, result) = instruction.signature();
    let pop = |param: &Type| match param.heap() {
        None => [Operator::I32Eqz, Operator::Drop],
        Some(HeapType::Array) => [Operator::ArrayLen, Operator::Drop],
        Some(_) => [Operator::AnyConvertExtern, Operator::Drop],
    };
    let mut operators: Vec<_> =
        params.iter().rev().flat_map(pop).chain([Operator::I32Const { value: 0 }]).collect();
    if result.is_ref() {
        operators.extend([Operator::RefI31, Operator::ExternConvertAny]);
    }
    operators
}

/// Finds what erasing hides: an `externref` where a string belongs, and arrays of the wrong kind.
/// A fault outside the code is put at `first_use`.
pub(crate) fn check_types(
    module: &Module,
    first_use: u64,
    body_offset: impl Fn(FuncId) -> u64,
) -> Result<(), Error> {
    if !module.types.ids().all(|id| matches_supertype(module, id)) {
        return Err(Error::invalid("sub type must match super type", first_use));
    }
    for (func, body) in module.bodies() {
        let mut fault = verify_body(module, func, body).err().map(|error| {
            let place = format!("{}: ", module.describe_func(func));
            error.to_string().replacen(&place, "type mismatch: ", 1)
        });
        body.for_each(|id, expr| {
            let (operand, storage, name) = match expr.op {
                Op::StringNewWtf16Array => (0, Storage::I16, "i16"),
                Op::StringNewLossyUtf8Array => (0, Storage::I8, "i8"),
                Op::StringEncodeWtf16Array => (1, Storage::I16, "(mut i16)"),
                Op::StringEncodeLossyUtf8Array => (1, Storage::I8, "(mut i8)"),
                _ => return,
            };
            let fits = match body[body.operand(id, operand)].ty.heap() {
                Some(HeapType::Defined(ty)) => {
                    matches!(module.types[ty].kind, TypeKind::Array(element) if element.storage == storage && (element.mutable || operand == 0))
                }
                heap => heap == Some(HeapType::None),
            };
            if !fits {
                fault = Some(format!("type mismatch: {} needs an array of {name}", expr.op.name()));
            }
        });
        if let Some(fault) = fault {
            return Err(Error::invalid(fault, body_offset(func)).in_function(module.describe_func(func)));
        }
    }
    verify(module).map_err(|error| Error::invalid(format!("type mismatch: {error}"), first_use))
}

fn matches_supertype(module: &Module, id: TypeId) -> bool {
    let types = &module.types;
    let Some(parent) = types[id].supertype else { return true };
    let all_below =
        |subs: &[Type], supers: &[Type]| subs.iter().zip(supers).all(|(&a, &b)| types.is_subtype(a, b));
    if let (TypeKind::Func(sub), TypeKind::Func(sup)) = (&types[id].kind, &types[parent].kind) {
        return all_below(&sup.params, &sub.params) && all_below(&sub.results, &sup.results);
    }
    types.fields(id).iter().zip(types.fields(parent)).all(|(sub, sup)| match (sub.storage, sup.storage) {
        (Storage::Value(a), Storage::Value(b)) if !sup.mutable => types.is_subtype(a, b),
        (a, b) => a == b,
    })
}
