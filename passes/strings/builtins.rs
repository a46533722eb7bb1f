//! The functions of `wasm:js-string` that do what a string operator does.

use wasm_hone_ir::{
    Field, Func, FuncId, HeapType, Import, Module, Op, Storage, Type, TypeDef, TypeId, TypeKind, Types,
};

const MODULE: &str = "wasm:js-string";

pub(super) const BUILTINS: &[(Op, &str)] = &[
    (Op::StringNewWtf16Array, "fromCharCodeArray"),
    (Op::StringFromCodePoint, "fromCodePoint"),
    (Op::StringConcat, "concat"),
    (Op::StringEncodeWtf16Array, "intoCharCodeArray"),
    (Op::StringEq, "equals"),
    (Op::StringTest, "test"),
    (Op::StringCompare, "compare"),
    (Op::StringMeasureWtf16, "length"),
    (Op::StringGetCodeUnit, "charCodeAt"),
    (Op::StringSlice, "substring"),
];

/// The only array that the builtins take, when it is alone in its recursion group.
pub(super) fn code_unit_array() -> TypeDef {
    TypeDef::new(TypeKind::Array(Field { storage: Storage::I16, mutable: true }))
}

fn signature(types: &mut Types, op: Op) -> TypeId {
    let (string, new) = (Type::EXTERNREF, Type::non_null(HeapType::Extern));
    let mut array = || Type::nullable(HeapType::Defined(types.add(code_unit_array())));
    let (params, result): (&[Type], _) = match op {
        Op::StringNewWtf16Array => (&[array(), Type::I32, Type::I32], new),
        Op::StringEncodeWtf16Array => (&[string, array(), Type::I32], Type::I32),
        Op::StringFromCodePoint => (&[Type::I32], new),
        Op::StringConcat => (&[string, string], new),
        Op::StringEq | Op::StringCompare => (&[string, string], Type::I32),
        Op::StringGetCodeUnit => (&[string, Type::I32], Type::I32),
        Op::StringSlice => (&[string, Type::I32, Type::I32], new),
        _ => (&[string], Type::I32),
    };
    types.add_func(params, &[result])
}

/// The imports of the builtin `name` that have the right type.
pub(super) fn find(module: &mut Module, (op, name): (Op, &str)) -> Vec<FuncId> {
    let named = module
        .funcs
        .iter()
        .filter(|(_, func)| func.import.as_ref().is_some_and(|import| import.is(MODULE, name)));
    named.filter(|(_, func)| func.ty == signature(&mut module.types, op)).map(|(id, _)| id).collect()
}

/// An import of the builtin, which is added if there is none.
pub(super) fn import(module: &mut Module, (op, name): (Op, &str)) -> FuncId {
    find(module, (op, name)).first().copied().unwrap_or_else(|| {
        let mut func = Func::imported(signature(&mut module.types, op), Import::new(MODULE, name));
        func.name = Some(name.into());
        module.funcs.add(func)
    })
}
