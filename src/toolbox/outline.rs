//! The parts of a module that answer a question about it, without the rest being decoded.

use std::ops::Range;

use wasm_encoder::Encode;
use wasm_hone_formats::{self as formats, Loaded};
use wasm_hone_ir::{Features, Module};

use super::Error;
use super::error::unreadable;
use super::sections::{self, Section};

/// The shortest body that can be printed: no locals, and `end`.
const STUB: &[u8] = &[0x00, 0x0b];

/// Where a defined function is in the file.
#[derive(Clone, Debug)]
pub(super) struct Code {
    /// Where its size starts.
    pub(super) start: usize,
    pub(super) body: Range<usize>,
}

impl Code {
    /// Its bytes, with those of its size.
    pub(super) fn size(&self) -> usize {
        self.body.end - self.start
    }
}

/// The sections of a core module.
pub(super) fn module_sections(binary: &[u8]) -> Result<Vec<Section<'_>>, Error> {
    if sections::is_component(binary) {
        return Err(formats::Error::Component.into());
    }
    sections::list(binary)
}

/// The entries of a code section.
pub(super) fn entries(section: &Section<'_>) -> Result<Vec<Code>, Error> {
    let mut reader = section.reader();
    let count = reader.read_var_u32().map_err(unreadable)?;
    let entry = |_| {
        let start = reader.original_position() as usize;
        let body = reader.read_reader().map_err(unreadable)?.range();
        Ok(Code { start, body: body.start as usize..body.end as usize })
    };
    (0..count).map(entry).collect()
}

/// The entries of a module's code section.
pub(super) fn code(binary: &[u8]) -> Result<Vec<Code>, Error> {
    module_sections(binary)?.iter().find(|section| section.kind() == "code").map_or(Ok(Vec::new()), entries)
}

/// The code section with stubs for all bodies but the one at `kept`.
pub(super) fn with_stubs(section: &Section<'_>, code: &[Code], kept: usize) -> Result<Vec<u8>, Error> {
    let (body, start) = (&code[kept].body, section.data_offset());
    let mut data = Vec::new();
    code.len().encode(&mut data);
    for position in 0..code.len() {
        if position == kept { &section.data()[body.start - start..body.end - start] } else { STUB }
            .encode(&mut data);
    }
    section.with_data(&data)
}

/// The module with its code, and without the custom sections, which may be large.
pub(super) fn without_customs(binary: &[u8]) -> Result<Module, Error> {
    module_sections(binary)?;
    let read =
        formats::read_binary(&sections::filtered(binary, |section| section.id() != 0)?, &Default::default());
    // The copy's offsets are not those of the file.
    Ok(read.map_err(|error| formats::validate(binary, Features::all()).err().unwrap_or(error))?.module)
}

/// All but the code and the custom sections.
pub(super) fn declarations(binary: &[u8]) -> Result<Loaded, Error> {
    module_sections(binary)?;
    Ok(formats::read_declarations(binary)?)
}
