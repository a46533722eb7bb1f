//! Smaller modules that answer a question about a large one, without its code being decoded.

use std::ops::Range;

use wasm_encoder::{ConstExpr, Encode, GlobalSection, GlobalType, HeapType, RefType, Section as _};

use super::Error;
use super::error::unreadable;
use super::sections::{self, HEADER, Section};
use crate::ir::{Module, TypeId};
use crate::{Features, formats};

/// A body that fits any type: no locals, `unreachable`, `end`.
const STUB: &[u8] = &[0x00, 0x00, 0x0b];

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

/// A copy with the sections that `keep` accepts, and stubs for all bodies but number `kept_body`.
pub(super) fn with_stubs(
    binary: &[u8],
    kept_body: Option<usize>,
    keep: impl Fn(&Section<'_>) -> bool,
) -> Result<Vec<u8>, Error> {
    let sections = module_sections(binary)?;
    let mut copy = binary[..HEADER].to_vec();
    for section in sections.into_iter().filter(keep) {
        if section.kind() != "code" {
            copy.extend(section.bytes());
            continue;
        }
        let (entries, mut data) = (entries(&section)?, Vec::new());
        entries.len().encode(&mut data);
        for (position, code) in entries.into_iter().enumerate() {
            let body = if kept_body == Some(position) { &binary[code.body] } else { STUB };
            body.encode(&mut data);
        }
        copy.extend(section.with_data(&data)?);
    }
    Ok(copy)
}

/// Reads `part`, which was made from `binary`. An error has its offset in `binary`.
pub(super) fn read_part(part: &[u8], binary: &[u8]) -> Result<Module, Error> {
    let read = formats::read_binary(part, &Default::default());
    Ok(read.map_err(|error| formats::validate(binary, Features::all()).err().unwrap_or(error))?.module)
}

/// The module's types, imports, items and exports, without code, segments or names.
pub(super) fn interface(binary: &[u8]) -> Result<Module, Error> {
    let keep = |section: &Section<'_>| {
        !matches!(section.kind(), "custom" | "start" | "element" | "datacount" | "data")
    };
    read_part(&with_stubs(binary, None, keep)?, binary)
}

/// The id that reading gives each type index. Equal types share one.
pub(crate) fn type_ids(binary: &[u8]) -> Result<Vec<TypeId>, Error> {
    let mut probe = sections::filtered(binary, |section| section.kind() == "type")?;
    let Some(&section) = sections::list(&probe)?.first() else { return Ok(Vec::new()) };
    let groups = wasmparser::TypeSectionReader::new(section.reader()).map_err(unreadable)?;
    let count = match groups.into_iter().map(|group| group.map(|group| group.types().len())).sum() {
        Ok(count) => count,
        // `wasmparser` cannot count types that use stringref; there are at least this many.
        Err(_) => read_part(&probe, binary)?.types.id_bound(),
    };
    let mut globals = GlobalSection::new();
    for heap_type in (0..count as u32).map(HeapType::Concrete) {
        let val_type = RefType { nullable: true, heap_type }.into();
        globals
            .global(GlobalType { val_type, mutable: false, shared: false }, &ConstExpr::ref_null(heap_type));
    }
    globals.append_to(&mut probe);
    Ok(read_part(&probe, binary)?.globals.iter().filter_map(|(_, global)| global.ty.defined()).collect())
}
