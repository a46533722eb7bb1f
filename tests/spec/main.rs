//! Tests of the interpreter: the specification's suite, and the library's own promises.

mod comparison;
mod embedding;
mod suite;

use wasm_hone_formats::{ReadOptions, read};
use wasm_hone_ir::Module;

fn module(text: &str) -> Module {
    read(text.as_bytes(), &ReadOptions::default()).unwrap_or_else(|error| panic!("{error}")).module
}
