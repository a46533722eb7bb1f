//! Passes on string constants and operators.

mod builtins;
mod casts;
mod constants_section;
mod folding;
mod gathering;
mod lifting;
mod lowering;
mod retype;

use wasm_hone_ir::{HeapType, Type};

use crate::{Pass, Settings};

pub(crate) const PASSES: &[Pass] = &[
    folding::PASS,
    gathering::PASS,
    lifting::PASS,
    lowering::PASS,
    lowering::MAGIC_IMPORTS,
    lowering::MAGIC_IMPORTS_ASSERT,
];

const STRING: Type = Type::non_null(HeapType::String);

/// What `-O` runs once constants have been propagated and calls inlined.
/// It is there for every module, since an earlier pass may lift strings.
pub(crate) fn pipeline() -> Vec<Pass> {
    vec![folding::OPTIMIZING]
}

/// The module name of imported globals whose own name is their value.
fn magic_module(settings: &Settings) -> &str {
    settings.pass_arg("string-constants-module").unwrap_or("'")
}

/// Whether every value of `ty` is a string or null.
fn is_string(ty: Type) -> bool {
    matches!(ty.heap(), Some(HeapType::String | HeapType::NoExtern))
}
