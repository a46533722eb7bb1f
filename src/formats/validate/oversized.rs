//! Validation of a module that engines accept and `wasmparser` finds too large: for its names, its
//! memories, its element segments, the types of its imports and exports, or its imports and definitions
//! together. The library then checks the types and the instructions, and we check the declarations.
//!
//! A module comes here only after it has been refused whole, so others pay nothing.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashSet;
use wasmparser::{
    BinaryReader, ConstExpr, Data, DataKind, Element, ElementItems, ElementKind, Encoding, ExternalKind,
    FromReader, FuncToValidate, FuncType, FunctionBody, Global, GlobalType, MemoryType, Parser, Payload,
    RefType, SectionLimited, Table, TableInit, TableType, TagType, TypeRef, ValType, ValidPayload, Validator,
    WasmFeatures, WasmModuleResources,
};

use super::constant::Constants;
use super::resources::{Declarations, Resources};
use super::{UncheckedBody, require};
use crate::Error;
use crate::limits::{self, Count, check_count};
use crate::outline::{self, ExportEntry, ImportEntry, id};

/// `(module (func))`
const ONE_FUNCTION: &[u8] = b"\0asm\x01\0\0\0\x01\x04\x01\x60\0\0\x03\x02\x01\0\x0a\x04\x01\x02\0\x0b";

type Done = Result<(), Error>;

/// Validates all but the function bodies, which it returns.
pub(super) fn check(bytes: &[u8], features: WasmFeatures) -> Result<Vec<UncheckedBody<'_>>, Error> {
    let unnamed = without_custom_names(bytes)?;
    let mut parser = Parser::new(0);
    parser.set_features(features);
    let module = Arc::new(check_types(bytes, features)?);
    let mut checker = Checker { input: bytes, features, module, constants: Constants::new(features) };
    let mut bodies = Vec::new();
    for payload in parser.parse_all(&unnamed) {
        match payload? {
            Payload::CodeSectionEntry(body) => {
                let code = checker.reader(body.range());
                check_count(code.bytes_remaining(), limits::BODY, body.range().start)?;
                bodies.push(FunctionBody::new(code));
            }
            section => checker.section(section)?,
        }
    }
    checker.declare().is_complete = true;
    let Checker { module, .. } = checker;
    let unchecked = |(index, code)| {
        let (resources, ty) = (Resources::Own(module.clone()), module.funcs[index]);
        UncheckedBody { context: FuncToValidate { resources, index: index as u32, ty, features }, code }
    };
    Ok((module.imported_funcs..).zip(bodies).map(unchecked).collect())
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

fn started(features: WasmFeatures) -> Result<Validator, Error> {
    let mut validator = Validator::new_with_features(features);
    validator.version(1, Encoding::Module, &(0..8))?;
    Ok(validator)
}

/// Declarations that have only the types of `module`.
fn check_types(module: &[u8], features: WasmFeatures) -> Result<Declarations, Error> {
    let mut validator = started(features)?;
    if let Some((.., mut section)) = outline::sections(module).find(|section| section.1 == id::TYPE) {
        section.set_features(features);
        validator.type_section(&SectionLimited::new(section)?)?;
    }
    let types = validator.end(module.len() as u64)?;
    let types = types.as_ref();
    let ids = (0..types.core_type_count_in_module()).map(|at| types.core_type_at_in_module(at)).collect();
    // The library tells how types relate only to a function body. It keeps them from module to module.
    validator.reset();
    for payload in Parser::new(0).parse_all(ONE_FUNCTION) {
        if let ValidPayload::Func(func, _) = validator.payload(&payload?)? {
            return Ok(Declarations::new(func.resources, ids));
        }
    }
    unreachable!("the module has a function")
}

fn ensure(holds: bool, fault: &str, offset: u64) -> Done {
    if holds { Ok(()) } else { Err(Error::invalid(fault, offset)) }
}

fn known<T>(entry: Option<T>, what: &str, index: u32, offset: u64) -> Result<T, Error> {
    entry.ok_or_else(|| Error::invalid(format!("unknown {what} {index}"), offset))
}

struct Checker<'a> {
    input: &'a [u8],
    features: WasmFeatures,
    /// Shared only while a constant is validated.
    module: Arc<Declarations>,
    constants: Constants,
}

impl<'a> Checker<'a> {
    fn declare(&mut self) -> &mut Declarations {
        Arc::make_mut(&mut self.module)
    }

    fn reader(&self, range: Range<u64>) -> BinaryReader<'a> {
        let bytes = &self.input[range.start as usize..range.end as usize];
        BinaryReader::new_features(bytes, range.start, self.features)
    }

    fn require(&self, is_used: bool, feature: WasmFeatures, offset: u64) -> Done {
        if is_used { require(self.features, feature, offset) } else { Ok(()) }
    }

    fn each<T: FromReader<'a>>(
        &mut self,
        section: Range<u64>,
        limit: Count,
        mut check: impl FnMut(&mut Self, T, u64) -> Done,
    ) -> Done {
        let entries = SectionLimited::new(self.reader(section.clone()))?;
        check_count(entries.count() as usize, limit, section.start)?;
        entries.into_iter_with_offsets().try_for_each(|entry| {
            let (offset, entry) = entry?;
            check(self, entry, offset)
        })
    }

    /// The parser has checked the order of sections, and that their counts agree.
    fn section(&mut self, section: Payload<'_>) -> Done {
        match section {
            Payload::ImportSection(imports) => self.each(imports.range(), limits::IMPORTS, Self::import),
            Payload::FunctionSection(funcs) => self.each(funcs.range(), limits::FUNCTIONS, Self::func),
            Payload::TableSection(tables) => self.each(tables.range(), limits::TABLES, Self::table),
            Payload::MemorySection(memories) => self.each(memories.range(), limits::MEMORIES, Self::memory),
            Payload::TagSection(tags) => {
                self.require(true, WasmFeatures::EXCEPTIONS, tags.range().start)?;
                self.each(tags.range(), limits::TAGS, Self::tag)
            }
            Payload::GlobalSection(globals) => self.each(globals.range(), limits::GLOBALS, Self::global),
            Payload::ExportSection(exports) => {
                let mut names = FxHashSet::default();
                self.each(exports.range(), limits::EXPORTS, |checker, export: ExportEntry<'a>, offset| {
                    if !names.insert(export.name) {
                        return Err(Error::invalid(
                            format!("duplicate export name `{}`", export.name),
                            offset,
                        ));
                    }
                    checker.export(export, offset)
                })
            }
            Payload::StartSection { func, range } => {
                let ty = known(self.module.type_index_of_function(func), "function", func, range.start)?;
                let ty = self.func_type(ty, range.start)?;
                ensure(
                    ty.params().is_empty() && ty.results().is_empty(),
                    "invalid start function type",
                    range.start,
                )
            }
            Payload::ElementSection(elems) => self.each(elems.range(), limits::ELEMS, Self::elem),
            Payload::DataCountSection { count, range } => {
                self.require(true, WasmFeatures::BULK_MEMORY, range.start)?;
                self.declare().data_count = Some(count);
                check_count(count as usize, limits::DATA, range.start)
            }
            Payload::DataSection(segments) => self.each(segments.range(), limits::DATA, Self::data),
            Payload::UnknownSection { id, range, .. } => {
                Err(Error::invalid(format!("malformed section id: {id}"), range.start))
            }
            _ => Ok(()),
        }
    }

    fn constant(&mut self, expr: &ConstExpr<'_>, expected: ValType) -> Done {
        self.constants.check(&mut self.module, expr, expected)
    }

    fn func_type(&self, index: u32, offset: u64) -> Result<&FuncType, Error> {
        known(self.module.func_type(index), "function type", index, offset)
    }

    /// `ty` with an id in place of a type index.
    fn value_type(&self, mut ty: ValType, offset: u64) -> Result<ValType, Error> {
        self.module.check_value_type(&mut ty, &self.features, offset)?;
        Ok(ty)
    }

    fn ref_type(&self, ty: RefType, offset: u64) -> Result<RefType, Error> {
        Ok(self.value_type(ty.into(), offset)?.as_reference_type().expect("only its index has changed"))
    }

    fn import(&mut self, import: ImportEntry<'_>, offset: u64) -> Done {
        match import.ty {
            TypeRef::Func(ty) => {
                self.declare().imported_funcs += 1;
                self.func(ty, offset)
            }
            TypeRef::FuncExact(_) => self.require(true, WasmFeatures::CUSTOM_DESCRIPTORS, offset),
            TypeRef::Tag(ty) => self.tag(ty, offset),
            TypeRef::Memory(ty) => self.memory(ty, offset),
            TypeRef::Table(ty) => self.table_type(ty, offset).map(|ty| self.declare().tables.push(ty)),
            TypeRef::Global(ty) => {
                self.require(ty.mutable, WasmFeatures::MUTABLE_GLOBAL, offset)?;
                self.constants.imported_globals += 1;
                self.global_type(ty, offset).map(|ty| self.declare().globals.push(ty))
            }
        }
    }

    fn func(&mut self, ty: u32, offset: u64) -> Done {
        self.func_type(ty, offset)?;
        self.declare().funcs.push(ty);
        Ok(())
    }

    fn tag(&mut self, TagType { func_type_idx: ty, .. }: TagType, offset: u64) -> Done {
        self.require(true, WasmFeatures::EXCEPTIONS, offset)?;
        self.require(
            !self.func_type(ty, offset)?.results().is_empty(),
            WasmFeatures::STACK_SWITCHING,
            offset,
        )?;
        self.declare().tags.push(ty);
        Ok(())
    }

    /// A memory's type depends on nothing else, so the library can check it in a module of its own.
    fn memory(&mut self, ty: MemoryType, offset: u64) -> Done {
        self.require(!self.module.memories.is_empty(), WasmFeatures::MULTI_MEMORY, offset)?;
        self.declare().memories.push(ty);
        check_count(self.module.memories.len(), limits::MEMORIES, offset)?;
        let mut section = vec![1];
        wasm_encoder::Encode::encode(&wasm_encoder::MemoryType::from(ty), &mut section);
        let section = SectionLimited::new(BinaryReader::new(&section, offset - 1))?;
        Ok(started(self.features)?.memory_section(&section)?)
    }

    fn table_type(&self, mut ty: TableType, offset: u64) -> Result<TableType, Error> {
        self.require(!self.module.tables.is_empty(), WasmFeatures::REFERENCE_TYPES, offset)?;
        self.require(ty.table64, WasmFeatures::MEMORY64, offset)?;
        self.require(ty.shared, WasmFeatures::SHARED_EVERYTHING_THREADS, offset)?;
        let largest = ty.maximum.unwrap_or(ty.initial);
        ensure(ty.initial <= largest, "size minimum must not be greater than maximum", offset)?;
        ensure(ty.table64 || u32::try_from(largest).is_ok(), "table size must fit in 32 bits", offset)?;
        // Tables had this type before values could.
        if ty.element_type != RefType::FUNCREF {
            ty.element_type = self.ref_type(ty.element_type, offset)?;
        }
        Ok(ty)
    }

    fn table(&mut self, table: Table<'_>, offset: u64) -> Done {
        let ty = self.table_type(table.ty, offset)?;
        if let TableInit::Expr(init) = &table.init {
            self.require(true, WasmFeatures::FUNCTION_REFERENCES, offset)?;
            self.constant(init, ty.element_type.into())?;
        } else {
            ensure(ty.element_type.is_nullable(), "type mismatch: the table needs an initial value", offset)?;
        }
        self.declare().tables.push(ty);
        Ok(())
    }

    fn global_type(&self, ty: GlobalType, offset: u64) -> Result<GlobalType, Error> {
        self.require(ty.shared, WasmFeatures::SHARED_EVERYTHING_THREADS, offset)?;
        Ok(GlobalType { content_type: self.value_type(ty.content_type, offset)?, ..ty })
    }

    fn global(&mut self, global: Global<'_>, offset: u64) -> Done {
        let ty = self.global_type(global.ty, offset)?;
        self.constant(&global.init_expr, ty.content_type)?;
        self.declare().globals.push(ty);
        Ok(())
    }

    fn reference(&mut self, func: u32, offset: u64) -> Done {
        known(self.module.type_index_of_function(func), "function", func, offset)?;
        self.declare().referenced_funcs.insert(func);
        Ok(())
    }

    fn export(&mut self, ExportEntry { kind, index, .. }: ExportEntry<'_>, offset: u64) -> Done {
        match kind {
            ExternalKind::Func => self.reference(index, offset),
            ExternalKind::Table => known(self.module.table_at(index), "table", index, offset).map(drop),
            ExternalKind::Memory => known(self.module.memory_at(index), "memory", index, offset).map(drop),
            ExternalKind::Tag => known(self.module.tag_at(index), "tag", index, offset).map(drop),
            ExternalKind::Global => {
                let global = known(self.module.global_at(index), "global", index, offset)?;
                self.require(global.mutable, WasmFeatures::MUTABLE_GLOBAL, offset)
            }
            ExternalKind::FuncExact => Err(Error::invalid("malformed export kind", offset)),
        }
    }

    fn elem(&mut self, elem: Element<'_>, offset: u64) -> Done {
        let ty = match elem.items {
            ElementItems::Functions(funcs) => {
                self.each(funcs.range(), limits::ELEM_ITEMS, Self::reference)?;
                RefType::FUNC
            }
            ElementItems::Expressions(ty, exprs) => {
                let ty = self.ref_type(ty, offset)?;
                self.each(exprs.range(), limits::ELEM_ITEMS, |checker, expr, _| {
                    checker.constant(&expr, ty.into())
                })?;
                ty
            }
        };
        self.declare().elems.push(ty);
        let ElementKind::Active { table_index, offset_expr } = elem.kind else {
            return self.require(true, WasmFeatures::BULK_MEMORY, offset);
        };
        let index = table_index.unwrap_or(0);
        let table = known(self.module.table_at(index), "table", index, offset)?;
        let fits = self.module.is_subtype(ty.into(), table.element_type.into());
        ensure(fits, "type mismatch: the elements are not of the table's type", offset)?;
        self.constant(&offset_expr, table.index_type())
    }

    fn data(&mut self, segment: Data<'_>, offset: u64) -> Done {
        let DataKind::Active { memory_index, offset_expr } = segment.kind else {
            return self.require(true, WasmFeatures::BULK_MEMORY, offset);
        };
        let memory = known(self.module.memory_at(memory_index), "memory", memory_index, offset)?;
        self.constant(&offset_expr, memory.index_type())
    }
}
