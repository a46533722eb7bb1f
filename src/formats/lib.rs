//! The binary and text formats, in and out.
//!
//! This crate is a part of `wasm-hone`, and has no stable API of its own. What is stable is
//! re-exported as `wasm_hone::formats`; `#[doc(hidden)]` marks the members of those types that are not.

mod branch_hints;
mod component;
mod error;
mod hints;
mod limits;
mod name_maps;
mod offsets;
mod operators;
mod outline;
mod read;
mod strings;
mod target_features;
mod text;
mod validate;
mod write;

pub use component::{map_core_modules, validate_component};
pub use error::Error;
pub use read::{Loaded, ReadOptions, read_binary, read_declarations};
pub use target_features::{declared_features, withdraw_features};
pub use text::{
    LocatedText, StandardText, parse_located_text, parse_text, parse_text_with_warning, print_lines,
    print_located_text, print_text,
};
pub use validate::validate;
pub use write::{
    CodeSizer, Stackify, WriteOptions, is_stale_section, write_binary, write_binary_with_layout,
};

/// Reads a module from binary or text; the first bytes tell which.
pub fn read(input: &[u8], options: &ReadOptions) -> Result<Loaded, Error> {
    if is_binary(input) { read_binary(input, options) } else { text::read_text(input, options) }
}

/// Whether `input` starts as the binary format does.
pub fn is_binary(input: &[u8]) -> bool {
    input.starts_with(b"\0asm")
}
