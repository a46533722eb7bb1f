//! Values on the command line, spelled as in the text format.

use wasm_hone_interp::Value;
use wasm_hone_ir::Type;
use wast::parser::{ParseBuffer, parse as parse_token};
use wast::token::{F32, F64};

use crate::failure::{Failure, Result};

/// The arguments for the export `name`.
pub(super) fn parse(name: &str, words: &[String], types: &[Type]) -> Result<Vec<Value>> {
    if words.len() != types.len() {
        return Err(Failure::new(format!(
            "{name:?} takes the arguments {types:?}, but was given {}",
            words.len()
        )));
    }
    let parse = |(word, &ty): (&String, &Type)| {
        value(word, ty)
            .ok_or_else(|| Failure::new(format!("the argument {word:?} is not a value of type {ty:?}")))
    };
    words.iter().zip(types).map(parse).collect()
}

fn value(word: &str, ty: Type) -> Option<Value> {
    let tokens = ParseBuffer::new(word).ok()?;
    Some(match ty {
        Type::I32 => Value::I32(parse_token(&tokens).ok()?),
        Type::I64 => Value::I64(parse_token(&tokens).ok()?),
        Type::F32 => Value::F32(parse_token::<F32>(&tokens).ok()?.bits),
        Type::F64 => Value::F64(parse_token::<F64>(&tokens).ok()?.bits),
        Type::V128 => Value::V128(
            word.strip_prefix("0x").map_or(word.parse(), |hex| u128::from_str_radix(hex, 16)).ok()?,
        ),
        _ => (word == "null" && ty.is_nullable()).then_some(Value::NULL)?,
    })
}

pub(super) fn list(values: &[Value]) -> String {
    values.iter().map(Value::to_string).collect::<Vec<_>>().join(", ")
}
