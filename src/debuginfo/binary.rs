//! The outline of a binary module.

use std::ops::Range;

use rustc_hash::FxHashMap;
use wasmparser::{
    BinaryReader, CompositeInnerType, FunctionSectionReader, NameMap, TypeRef, TypeSectionReader, ValType,
};

use crate::{Error, Result, is_dwarf_section};

const CUSTOM_SECTION: u8 = 0;
const TYPE_SECTION: u8 = 1;
const IMPORT_SECTION: u8 = 2;
const FUNCTION_SECTION: u8 = 3;
const CODE_SECTION: u8 = 10;
const FUNCTION_NAMES: u8 = 1;

/// Where a binary module has its function bodies and custom sections. Nothing is validated.
#[derive(Clone, Debug, Default)]
pub struct Binary<'a> {
    pub(crate) bytes: &'a [u8],
    /// Each from the declaration of locals on.
    pub(crate) bodies: Vec<Range<u32>>,
    pub(crate) imported_funcs: u32,
    code_start: u32,
    type_section: &'a [u8],
    function_section: &'a [u8],
    customs: Vec<(&'a str, &'a [u8])>,
}

impl<'a> Binary<'a> {
    /// Finds the sections of `bytes`.
    pub fn new(bytes: &'a [u8]) -> Result<Self> {
        if !bytes.starts_with(&wasm_encoder::Module::HEADER) || u32::try_from(bytes.len()).is_err() {
            return Err(Error::new("not a core WebAssembly module in the binary format"));
        }
        let mut binary = Self { bytes, ..Self::default() };
        binary.read_sections().map_err(Error::new)?;
        Ok(binary)
    }

    fn read_sections(&mut self) -> wasmparser::Result<()> {
        let mut reader = BinaryReader::new(self.bytes, 0);
        reader.read_bytes(wasm_encoder::Module::HEADER.len())?;
        while !reader.eof() {
            let (id, mut section) = (reader.read_u8()?, reader.read_reader()?);
            match id {
                CUSTOM_SECTION => {
                    let name = section.read_unlimited_string()?;
                    self.customs.push((name, section.read_bytes(section.bytes_remaining())?));
                }
                TYPE_SECTION => self.type_section = section.read_bytes(section.bytes_remaining())?,
                FUNCTION_SECTION => self.function_section = section.read_bytes(section.bytes_remaining())?,
                IMPORT_SECTION => {
                    // `wasmparser`'s reader of imports would stop at a long name.
                    let count = section.read_var_u32()?;
                    let types = (0..count).map_while(|_| {
                        section.read_unlimited_string().and(section.read_unlimited_string()).ok()?;
                        section.read().ok()
                    });
                    self.imported_funcs = types.filter(|ty| matches!(ty, TypeRef::Func(_))).count() as u32;
                }
                CODE_SECTION => {
                    self.code_start = section.original_position() as u32;
                    for _ in 0..section.read_var_u32()? {
                        let start = section.read_reader()?.original_position() as u32;
                        self.bodies.push(start..section.original_position() as u32);
                    }
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// Where the contents of the code section start. DWARF counts its addresses from there.
    pub fn code_start(&self) -> u32 {
        self.code_start
    }

    /// Whether the module holds DWARF.
    pub fn has_dwarf(&self) -> bool {
        self.customs.iter().any(|(name, _)| is_dwarf_section(name))
    }

    /// What the `sourceMappingURL` section says.
    pub fn source_map_url(&self) -> Option<&'a str> {
        self.link("sourceMappingURL")
    }

    /// What the `external_debug_info` section says.
    pub fn external_dwarf_url(&self) -> Option<&'a str> {
        self.link("external_debug_info")
    }

    fn link(&self, section: &str) -> Option<&'a str> {
        BinaryReader::new(self.custom(section)?, 0).read_unlimited_string().ok()
    }

    pub(crate) fn custom(&self, name: &str) -> Option<&'a [u8]> {
        self.customs.iter().find(|custom| custom.0 == name).map(|custom| custom.1)
    }

    /// The position in the code section of the body that holds `offset`.
    pub(crate) fn body_at(&self, offset: u32) -> Option<usize> {
        let body = self.bodies.partition_point(|range| range.end <= offset);
        self.bodies.get(body)?.contains(&offset).then_some(body)
    }

    /// Where the size before `body` starts. Some producers count it as part of the function.
    pub(crate) fn entry_start(&self, body: usize) -> u32 {
        body.checked_sub(1).map_or(self.code_start + 1, |previous| self.bodies[previous].end)
    }

    /// The parameters of each body, as far as the types can be read.
    pub(crate) fn body_params(&self) -> Vec<Vec<ValType>> {
        let groups = TypeSectionReader::new(BinaryReader::new(self.type_section, 0)).into_iter().flatten();
        let types = groups.map_while(Result::ok).flat_map(|group| group.into_types());
        let params: Vec<Vec<ValType>> = types
            .map(|ty| match ty.composite_type.inner {
                CompositeInnerType::Func(func) => func.params().into(),
                _ => Vec::new(),
            })
            .collect();
        let indices =
            FunctionSectionReader::new(BinaryReader::new(self.function_section, 0)).into_iter().flatten();
        indices.map_while(|index| params.get(index.ok()? as usize).cloned()).collect()
    }

    /// The names of bodies, as far as the name section can be read.
    pub(crate) fn body_names(&self) -> FxHashMap<usize, &'a str> {
        let mut reader = BinaryReader::new(self.custom("name").unwrap_or_default(), 0);
        let subsections = std::iter::from_fn(|| Some((reader.read_u8().ok()?, reader.read_reader().ok()?)));
        subsections
            .filter(|(id, _)| *id == FUNCTION_NAMES)
            .filter_map(|(_, names)| NameMap::new(names).ok())
            .flat_map(|names| names.into_iter().map_while(Result::ok))
            .filter_map(|naming| Some((naming.index.checked_sub(self.imported_funcs)? as usize, naming.name)))
            .collect()
    }
}
