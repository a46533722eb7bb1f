//! From text to binary and back, without going through the IR, so that nothing is rearranged.

mod explain;
mod print;

use wasm_hone_formats as formats;

use super::{Error, sections, to_binary};
use crate::Features;
pub use explain::explain;
pub(super) use explain::hex;
pub(super) use print::function_lines;
pub use print::{PrintOptions, print};

/// Checks a module or component, in binary or text, that may use only the `allowed` features. An
/// error in text shows its line.
pub fn validate(input: &[u8], allowed: Features) -> Result<(), Error> {
    let binary = to_binary(input)?;
    if sections::is_component(&binary) {
        formats::validate_component(&binary)?;
        let check = |offset: u64, module: &[u8]| match formats::validate(module, allowed) {
            Ok(()) => Ok(Vec::new()),
            Err(error) => Err(crate::optimize::at_offset(error.into(), offset)),
        };
        return Ok(formats::map_core_modules(&binary, check).map(drop)?);
    }
    let Err(error) = formats::validate(&binary, allowed) else { return Ok(()) };
    let mut options = formats::ReadOptions::default();
    options.allowed = allowed;
    // The reader's message has names and lines.
    let placed = formats::read(input, &options).err();
    Err(placed.filter(|placed| !matches!(placed, formats::Error::Relocatable)).unwrap_or(error).into())
}

/// A copy of a module without its name section, or of a component without its own and its modules'.
pub fn without_names(binary: &[u8]) -> Result<Vec<u8>, Error> {
    let stripped = sections::filtered(binary, |section| {
        !matches!(section.custom_name(), Some("name" | "component-name"))
    })?;
    if !sections::is_component(binary) {
        return Ok(stripped);
    }
    formats::map_core_modules(&stripped, |_, module| without_names(module))
}
