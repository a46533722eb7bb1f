//! Rewriting sections as they pass from a reader to a writer.

use std::io::{Read, Write};

use wasmparser::BinaryReader;

use super::{HEADER, Section, kinds_after};
use crate::toolbox::Error;

/// The most bytes that a section's id and size take.
const MAX_PREFIX: usize = 6;

/// What [`map`] does with a section.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Edit {
    /// Copy it, byte for byte.
    Keep,
    /// Leave it out.
    Remove,
    /// Give it this [data](Section::data). Its id and name stay.
    Replace(Vec<u8>),
}

/// Copies a binary from `input` to `output`, with each section as `edit` decides. Only one section
/// is in memory at a time. After an error, `output` has the sections before it.
///
/// ```
/// use wasm_hone::toolbox::sections::{self, Edit};
///
/// let input = wasm_hone::toolbox::to_binary(br#"(module (@custom ".debug_info" "..."))"#)?;
/// let mut output = Vec::new();
/// sections::map(&*input, &mut output, |section| match section.custom_name() {
///     Some(name) if name.starts_with(".debug_") => Edit::Remove,
///     _ => Edit::Keep,
/// })?;
/// assert_eq!(output, b"\0asm\x01\0\0\0");
/// # Ok::<(), wasm_hone::toolbox::Error>(())
/// ```
pub fn map(
    mut input: impl Read,
    mut output: impl Write,
    mut edit: impl FnMut(&Section<'_>) -> Edit,
) -> Result<(), Error> {
    // The buffer grows with what arrives, so a false size allocates nothing.
    let mut read = |buffer: &mut Vec<u8>, count: u64| input.by_ref().take(count).read_to_end(buffer);
    let mut buffer = Vec::new();
    let mut offset = read(&mut buffer, HEADER as u64)?;
    let kinds = kinds_after(&buffer)?;
    output.write_all(&buffer)?;
    loop {
        buffer.clear();
        if read(&mut buffer, 2)? == 0 {
            return Ok(output.flush()?);
        }
        while buffer.len() < MAX_PREFIX && buffer[buffer.len() - 1] >= 0x80 && read(&mut buffer, 1)? == 1 {}
        // `Section::read` reports a size that is malformed.
        let size = BinaryReader::new(&buffer[1..], 0).read_var_u32().unwrap_or(0);
        read(&mut buffer, size.into())?;
        let section = Section::read(&buffer, offset, kinds)?;
        match edit(&section) {
            Edit::Keep => output.write_all(&buffer)?,
            Edit::Remove => {}
            Edit::Replace(data) => output.write_all(&section.with_data(&data)?)?,
        }
        offset += buffer.len();
    }
}
