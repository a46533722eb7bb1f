//! Looking inside a module: its [`sections`], its interface ([`inspect`]), its [`text`] and its
//! [`size`]. The functions here take the binary format, which [`to_binary`] makes from text.
//!
//! ```
//! use wasm_hone::toolbox::{inspect, to_binary};
//!
//! let binary = to_binary(br#"(module (memory (export "heap") 1))"#)?;
//! let csv = inspect::exports(&binary)?.to_csv();
//! assert_eq!(csv.lines().last(), Some(r#""memory",0,"heap","1""#));
//! # Ok::<(), wasm_hone::toolbox::Error>(())
//! ```

mod error;
mod functions;
pub mod inspect;
mod listing;
mod names;
mod outline;
pub mod sections;
pub mod size;
pub mod text;

use std::borrow::Cow;

use wasm_hone_formats as formats;

use crate::identify;
pub use error::Error;
#[doc(hidden)]
pub use listing::printable_lines;
pub use listing::{Cell, Listing};

/// `input` if it is binary, and else the translation of its text. Nothing is validated.
pub fn to_binary(input: &[u8]) -> Result<Cow<'_, [u8]>, Error> {
    match input {
        _ if formats::is_binary(input) => Ok(input.into()),
        _ => Ok(formats::parse_text(input).map_err(|error| identify::explain(input, error))?.into()),
    }
}
