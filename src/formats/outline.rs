//! The sections of a binary, and the entries that have names. `wasmparser`'s own readers stop at a
//! name of 100,000 bytes, which engines do not.

use wasmparser::{BinaryReader, CodeSectionReader, ExternalKind, FromReader, FunctionBody, Result, TypeRef};

/// The ids of sections.
pub(crate) mod id {
    pub(crate) const CUSTOM: u8 = 0;
    pub(crate) const TYPE: u8 = 1;
    pub(crate) const IMPORT: u8 = 2;
    pub(crate) const FUNCTION: u8 = 3;
    pub(crate) const TABLE: u8 = 4;
    pub(crate) const MEMORY: u8 = 5;
    pub(crate) const GLOBAL: u8 = 6;
    pub(crate) const EXPORT: u8 = 7;
    pub(crate) const START: u8 = 8;
    pub(crate) const ELEM: u8 = 9;
    pub(crate) const CODE: u8 = 10;
    pub(crate) const DATA: u8 = 11;
    pub(crate) const DATA_COUNT: u8 = 12;
    pub(crate) const TAG: u8 = 13;
    pub(crate) const STRINGS: u8 = 14;
}

/// Where each section or subsection starts, with its id and contents, as far as they can be read.
pub(crate) fn parts(mut reader: BinaryReader<'_>) -> impl Iterator<Item = (usize, u8, BinaryReader<'_>)> {
    std::iter::from_fn(move || {
        Some((reader.original_position() as usize, reader.read_u8().ok()?, reader.read_reader().ok()?))
    })
}

/// The [`parts`] of a core module.
pub(crate) fn sections(module: &[u8]) -> impl Iterator<Item = (usize, u8, BinaryReader<'_>)> {
    let header = &wasm_encoder::Module::HEADER;
    parts(BinaryReader::new(module.strip_prefix(header).unwrap_or_default(), header.len() as u64))
}

/// The function bodies of a core module, as far as they can be read.
pub(crate) fn bodies(module: &[u8]) -> impl Iterator<Item = FunctionBody<'_>> {
    let code = sections(module).filter(|section| section.1 == id::CODE);
    code.filter_map(|(.., section)| CodeSectionReader::new(section).ok()).flatten().map_while(Result::ok)
}

pub(crate) struct ImportEntry<'a> {
    pub(crate) module: &'a str,
    pub(crate) name: &'a str,
    pub(crate) ty: TypeRef,
}

impl<'a> FromReader<'a> for ImportEntry<'a> {
    fn from_reader(reader: &mut BinaryReader<'a>) -> Result<Self> {
        let (module, name) = (reader.read_unlimited_string()?, reader.read_unlimited_string()?);
        Ok(Self { module, name, ty: reader.read()? })
    }
}

pub(crate) struct ExportEntry<'a> {
    pub(crate) name: &'a str,
    pub(crate) kind: ExternalKind,
    pub(crate) index: u32,
}

impl<'a> FromReader<'a> for ExportEntry<'a> {
    fn from_reader(reader: &mut BinaryReader<'a>) -> Result<Self> {
        Ok(Self { name: reader.read_unlimited_string()?, kind: reader.read()?, index: reader.read()? })
    }
}
