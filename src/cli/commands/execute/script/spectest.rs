//! The module `spectest`, which scripts may import from.

use wasm_hone_interp::{Error, Imports, Ref, Store, Value};
use wasm_hone_ir::{Limits, Memory, Type};

/// Its functions print nothing, so that the output of a run is its verdicts alone.
pub(super) fn define(store: &mut Store) -> Result<Imports, Error> {
    const MODULE: &str = "spectest";
    let mut imports = Imports::new();
    let funcs: [(&str, &[Type]); 7] = [
        ("print", &[]),
        ("print_i32", &[Type::I32]),
        ("print_i64", &[Type::I64]),
        ("print_f32", &[Type::F32]),
        ("print_f64", &[Type::F64]),
        ("print_i32_f32", &[Type::I32, Type::F32]),
        ("print_f64_f64", &[Type::F64, Type::F64]),
    ];
    for (name, params) in funcs {
        imports.define(MODULE, name, store.add_func(params, &[], |_, _| Ok(Vec::new())));
    }
    for (ty, value) in [
        (Type::I32, Value::I32(666)),
        (Type::I64, Value::I64(666)),
        (Type::F32, 666.6_f32.into()),
        (Type::F64, 666.6_f64.into()),
    ] {
        imports.define(MODULE, &format!("global_{ty:?}"), store.add_global(ty, false, value)?);
    }
    for (name, is_64) in [("table", false), ("table64", true)] {
        let mut limits = Limits::new(10, Some(20));
        limits.is_64 = is_64;
        imports.define(MODULE, name, store.add_table(Type::FUNCREF, limits, Ref::Null)?);
    }
    for (name, shared) in [("memory", false), ("shared_memory", true)] {
        let mut memory = Memory::new(Limits::new(1, Some(2)));
        memory.shared = shared;
        imports.define(MODULE, name, store.add_memory(&memory)?);
    }
    Ok(imports)
}
