//! DWARF and source maps: moving them from the input's code offsets to the output's, and looking
//! offsets up in them.
//!
//! Passes know nothing of debug information. Each node carries its offset in the input, the writer
//! reports a [`Layout`], and [`SourceMap::moved`] and [`rewrite_dwarf`] do the rest. Every offset in
//! this interface counts from the start of its module.
//!
//! This crate is a part of `wasm-hone`, and has no stable API.

mod binary;
mod dwarf;
mod layout;
mod source_map;
mod symbolize;

pub use binary::Binary;
pub use dwarf::{Section, generate_dwarf, is_dwarf_section, rewrite_dwarf};
pub use layout::Layout;
pub use source_map::{Location, SourceMap};
pub use symbolize::{Frame, Symbolizer};

/// Why debug information, or the module around it, cannot be used.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{0}")]
pub struct Error(String);

impl Error {
    fn new(cause: impl ToString) -> Self {
        Self(cause.to_string())
    }
}

type Result<T, E = Error> = std::result::Result<T, E>;
