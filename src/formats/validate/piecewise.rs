//! Validation of a module that engines accept and `wasmparser` finds too large. It gets the module in
//! pieces that are within its limits:
//!
//! | its limit | what it gets |
//! | --- | --- |
//! | 100,000 bytes in a name | no names |
//! | the summed size of the types of imports and exports | imported functions and tags as if defined; no exports |
//! | 100 memories | each alone, and for data segments the first with each index type |
//! | 100,000 element segments | that many at a time |
//!
//! A module comes here only after it has been refused whole, so others pay nothing.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashSet;
use wasm_encoder::Encode;
use wasmparser::{
    BinaryReader, DataKind, DataSectionReader, ElementItems, ElementSectionReader, Encoding, ExternalKind,
    FromReader, FunctionBody, MemoryType, Operator, Parser, Payload, RefType, SectionLimited, TypeRef,
    Validator, WasmFeatures,
};

use super::resources::Withheld;
use super::{UncheckedBody, explain};
use crate::Error;
use crate::limits::{self, check_count};
use crate::outline::{self, ExportEntry, ImportEntry, id};

/// The most element segments that one validator takes.
const BATCH: usize = 100_000;

type Done = Result<(), Error>;

/// Validates all but the function bodies, which it returns.
pub(super) fn check(bytes: &[u8], features: WasmFeatures) -> Result<Vec<UncheckedBody<'_>>, Error> {
    let unnamed = without_custom_names(bytes)?;
    let mut parser = Parser::new(0);
    parser.set_features(features);
    let mut checker = Checker::new(bytes, features)?;
    let (mut declarations, mut bodies) = (Vec::new(), Vec::new());
    for payload in parser.parse_all(&unnamed) {
        match payload? {
            Payload::Version { .. } | Payload::CustomSection(_) | Payload::End(_) => {}
            Payload::ExportSection(exports) => checker.exports(exports.range())?,
            Payload::ElementSection(elems) => checker.elems(elems, &declarations)?,
            Payload::CodeSectionStart { unchecked_range, .. } => checker.start_code(unchecked_range)?,
            Payload::CodeSectionEntry(body) => {
                let code = FunctionBody::new(checker.reader(body.range()));
                bodies.push((checker.validator.code_section_entry(&code)?, code));
            }
            Payload::DataSection(segments) => checker.data(segments)?,
            declaration => {
                checker.declare(&declaration)?;
                declarations.push(declaration);
            }
        }
    }
    let withheld = Some(Arc::new(checker.withheld));
    Ok(bodies.into_iter().map(|(func, code)| UncheckedBody::new(func, withheld.clone(), code)).collect())
}

/// A copy in which each custom section's name has become a part of its contents.
fn without_custom_names(module: &[u8]) -> Result<Vec<u8>, Error> {
    let mut copy = module.to_vec();
    for (.., mut custom) in outline::sections(module).filter(|section| section.1 == id::CUSTOM) {
        let length_at = custom.original_position() as usize;
        custom.read_unlimited_string()?;
        copy[length_at] = 0;
    }
    Ok(copy)
}

/// A section of our making, which ends with a part of the input.
struct Piece {
    bytes: Vec<u8>,
    /// Where it would start in the input. Errors in that part so get their true offsets.
    offset: u64,
    features: WasmFeatures,
}

impl Piece {
    fn section<'a, T>(&'a self) -> wasmparser::Result<SectionLimited<'a, T>> {
        SectionLimited::new(BinaryReader::new_features(&self.bytes, self.offset, self.features))
    }
}

struct Checker<'a> {
    input: &'a [u8],
    features: WasmFeatures,
    validator: Validator,
    withheld: Withheld,
    imported_funcs: usize,
    /// For each memory of the validator, whether its indices have 64 bits.
    memory_kinds: Vec<bool>,
}

impl<'a> Checker<'a> {
    fn new(input: &'a [u8], features: WasmFeatures) -> Result<Self, Error> {
        let mut validator = Validator::new_with_features(features);
        validator.version(1, Encoding::Module, &(0..8))?;
        let (withheld, imported_funcs, memory_kinds) = Default::default();
        Ok(Self { input, features, validator, withheld, imported_funcs, memory_kinds })
    }

    fn slice(&self, range: &Range<u64>) -> &'a [u8] {
        &self.input[range.start as usize..range.end as usize]
    }

    fn reader(&self, range: Range<u64>) -> BinaryReader<'a> {
        BinaryReader::new_features(self.slice(&range), range.start, self.features)
    }

    fn entries<T: FromReader<'a>>(
        &self,
        section: Range<u64>,
        limit: limits::Count,
    ) -> Result<SectionLimited<'a, T>, Error> {
        let entries = SectionLimited::new(self.reader(section.clone()))?;
        check_count(entries.count() as usize, limit, section.start).map(|()| entries)
    }

    /// A section of `count` entries: `prefix`, then `range` of the input.
    fn piece(&self, count: usize, prefix: &[u8], range: Range<u64>) -> Piece {
        let mut bytes = Vec::new();
        count.encode(&mut bytes);
        bytes.extend(prefix);
        let offset = range.start - bytes.len() as u64;
        bytes.extend(self.slice(&range));
        Piece { bytes, offset, features: self.features }
    }

    fn require(&self, feature: WasmFeatures, offset: u64) -> Done {
        explain(feature, offset).filter(|_| !self.features.contains(feature)).map_or(Ok(()), Err)
    }

    /// Takes a section that element segments may depend on.
    fn declare(&mut self, payload: &Payload<'_>) -> Done {
        match payload {
            Payload::ImportSection(imports) => {
                let imports = self.entries(imports.range(), limits::IMPORTS)?;
                imports.into_iter().try_for_each(|import| self.import(import?))
            }
            Payload::MemorySection(memories) => {
                let mut memories = self.entries(memories.range(), limits::MEMORIES)?.into_iter();
                let mut start = memories.original_position();
                while let Some(ty) = memories.next() {
                    self.memory(ty?, start..memories.original_position())?;
                    start = memories.original_position();
                }
                Ok(())
            }
            _ => Ok(self.validator.payload(payload).map(drop)?),
        }
    }

    fn import(&mut self, import: ImportEntry<'_>) -> Done {
        // After its first byte, an import's type is written as a definition is.
        let definition = import.ty_range.start + 1..import.ty_range.end;
        match import.ty {
            TypeRef::Func(_) => {
                self.imported_funcs += 1;
                self.validator.function_section(&self.piece(1, &[], definition).section()?)?;
            }
            TypeRef::Tag(_) => self.validator.tag_section(&self.piece(1, &[], definition).section()?)?,
            TypeRef::Memory(ty) => self.memory(ty, definition)?,
            _ => self.validator.import_section(&self.piece(1, &[0, 0], import.ty_range).section()?)?,
        }
        Ok(())
    }

    fn memory(&mut self, ty: MemoryType, range: Range<u64>) -> Done {
        if !self.withheld.memories.is_empty() {
            self.require(WasmFeatures::MULTI_MEMORY, range.start)?;
        }
        self.withheld.memories.push(ty);
        check_count(self.withheld.memories.len(), limits::MEMORIES, range.start)?;
        let piece = self.piece(1, &[], range);
        if self.memory_kinds.contains(&ty.memory64) {
            return Ok(Self::new(self.input, self.features)?.validator.memory_section(&piece.section()?)?);
        }
        self.memory_kinds.push(ty.memory64);
        Ok(self.validator.memory_section(&piece.section()?)?)
    }

    fn exports(&mut self, section: Range<u64>) -> Done {
        let types = self.validator.types(0).expect("a module is being validated");
        let mut names = FxHashSet::default();
        for entry in self.entries(section, limits::EXPORTS)?.into_iter_with_offsets() {
            let (offset, ExportEntry { name, kind, index }) = entry?;
            let (what, count) = match kind {
                ExternalKind::Func => ("function", types.function_count()),
                ExternalKind::Table => ("table", types.table_count()),
                ExternalKind::Memory => ("memory", self.withheld.memories.len() as u32),
                ExternalKind::Global => ("global", types.global_count()),
                ExternalKind::Tag => ("tag", types.tag_count()),
                ExternalKind::FuncExact => return Err(Error::invalid("malformed export kind", offset)),
            };
            if index >= count {
                return Err(Error::invalid(format!("unknown {what} {index} in an export"), offset));
            }
            if !names.insert(name) {
                return Err(Error::invalid(format!("duplicate export name `{name}`"), offset));
            }
            if kind == ExternalKind::Func {
                self.withheld.declared_funcs.insert(index);
            } else if kind == ExternalKind::Global && types.global_at(index).mutable {
                self.require(WasmFeatures::MUTABLE_GLOBAL, offset)?;
            }
        }
        Ok(())
    }

    fn elems(&mut self, section: ElementSectionReader<'_>, declarations: &[Payload<'_>]) -> Done {
        check_count(section.count() as usize, limits::ELEMS, section.range().start)?;
        let mut ranges = Vec::new();
        for elem in section {
            let elem = elem?;
            self.note_items(elem.items)?;
            ranges.push(elem.range);
        }
        for batch in ranges.chunks(BATCH) {
            let mut fresh = Self::new(self.input, self.features)?;
            declarations.iter().try_for_each(|declaration| fresh.declare(declaration))?;
            let piece = self.piece(batch.len(), &[], batch[0].start..batch[batch.len() - 1].end);
            fresh.validator.element_section(&piece.section()?)?;
        }
        Ok(())
    }

    fn note_items(&mut self, items: ElementItems<'_>) -> Done {
        let Withheld { elems, declared_funcs, .. } = &mut self.withheld;
        match items {
            ElementItems::Functions(funcs) => {
                elems.push(RefType::FUNC);
                for func in funcs {
                    declared_funcs.insert(func?);
                }
            }
            ElementItems::Expressions(ty, exprs) => {
                elems.push(ty);
                for expr in exprs {
                    for operator in expr?.get_operators_reader() {
                        if let Operator::RefFunc { function_index } = operator? {
                            declared_funcs.insert(function_index);
                        }
                    }
                }
            }
        }
        Ok(())
    }

    fn start_code(&mut self, section: Range<u64>) -> Done {
        self.validator.code_section_start(&section)?;
        // The validator expects bodies for the imports too.
        let nothing = FunctionBody::new(self.reader(0..0));
        Ok((0..self.imported_funcs)
            .try_for_each(|_| self.validator.code_section_entry(&nothing).map(drop))?)
    }

    fn data(&mut self, section: DataSectionReader<'_>) -> Done {
        check_count(section.count() as usize, limits::DATA, section.range().start)?;
        for segment in section {
            let segment = segment?;
            let DataKind::Active { memory_index, offset_expr } = segment.kind else {
                self.require(WasmFeatures::BULK_MEMORY, segment.range.start)?;
                continue;
            };
            let memory = self.withheld.memories.get(memory_index as usize);
            let memory = memory
                .and_then(|memory| self.memory_kinds.iter().position(|&is_64| is_64 == memory.memory64))
                .ok_or_else(|| {
                    Error::invalid(format!("unknown memory {memory_index}"), segment.range.start)
                })?;
            let rest = offset_expr.get_binary_reader().original_position()..segment.range.end;
            self.validator.data_section(&self.piece(1, &[2, memory as u8], rest).section()?)?;
        }
        Ok(())
    }
}
