//! The finished module as bytes.

use wasm_encoder::{CustomSection, Encode, Module, NameMap, NameSection, RawSection, SectionId};
use wasm_hone_ir::{Features, Field, Id, Storage, Type, TypeDef, TypeKind};

use super::Generator;
use super::constants::ARRAY_LEN;
use super::emit::{END, encode_type};
use super::items::{Entries, Global, Linkage, Memory, Placement, Purpose, Table, Tag};
use super::rules::STRINGS;
use super::shelves::Shelf;
use crate::observe::protocol;

const STRINGS_SECTION: u8 = 14;
const KINDS: [&str; 5] = ["func", "table", "memory", "global", "tag"];

/// The entries of a section.
#[derive(Default)]
struct List {
    count: usize,
    bytes: Vec<u8>,
}

impl List {
    /// Starts an entry.
    fn entry(&mut self) -> &mut Vec<u8> {
        self.count += 1;
        &mut self.bytes
    }

    fn add_to(&self, module: &mut Module, id: impl Into<u8>, prefix: &[u8]) {
        if self.count > 0 {
            let mut data = prefix.to_vec();
            self.count.encode(&mut data);
            data.extend(&self.bytes);
            module.section(&RawSection { id: id.into(), data: &data });
        }
    }
}

/// The sections that declare items, which are imported or defined, and perhaps exported.
#[derive(Default)]
struct Declarations {
    imports: List,
    defined: [List; KINDS.len()],
    counts: [usize; KINDS.len()],
    exports: List,
}

impl Declarations {
    /// Starts the entry of the next item of `kind`.
    fn item(&mut self, kind: u8, linkage: Linkage, name: Option<&str>) -> &mut Vec<u8> {
        let index = self.counts[kind as usize];
        self.counts[kind as usize] += 1;
        let name = name.map_or_else(|| format!("{}{index}", KINDS[kind as usize]), str::to_owned);
        if linkage == Linkage::Imported {
            let out = self.imports.entry();
            protocol::MODULE.encode(out);
            name.encode(out);
            out.push(kind);
            return out;
        }
        if linkage == Linkage::Exported {
            let out = self.exports.entry();
            name.encode(out);
            out.push(kind);
            index.encode(out);
        }
        self.defined[kind as usize].entry()
    }
}

fn linkage(is_imported: bool, is_exported: bool) -> Linkage {
    match (is_imported, is_exported) {
        (true, _) => Linkage::Imported,
        (_, true) => Linkage::Exported,
        _ => Linkage::Private,
    }
}

fn encode_field(field: Field, out: &mut Vec<u8>) {
    match field.storage {
        Storage::I8 => out.push(0x78),
        Storage::I16 => out.push(0x77),
        Storage::Value(ty) => encode_type(ty, out),
    }
    out.push(field.mutable.into());
}

fn encode_definition(def: &TypeDef, out: &mut Vec<u8>) {
    if def.supertype.is_some() || !def.is_final {
        out.extend([if def.is_final { 0x4f } else { 0x50 }, def.supertype.is_some().into()]);
        def.supertype.iter().for_each(|id| id.index().encode(out));
    }
    match &def.kind {
        TypeKind::Func(func) => {
            out.push(0x60);
            for types in [&func.params, &func.results] {
                types.len().encode(out);
                types.iter().for_each(|&ty| encode_type(ty, out));
            }
        }
        TypeKind::Struct(fields) => {
            out.push(0x5f);
            fields.len().encode(out);
            fields.iter().for_each(|&field| encode_field(field, out));
        }
        TypeKind::Array(field) => {
            out.push(0x5e);
            encode_field(*field, out);
        }
        _ => unreachable!("no other kind of type is declared"),
    }
}

/// Encodes how a segment is placed, and returns whether it is in the short form of index zero.
/// That form implies `funcref`, so other expressions do without it.
fn encode_placement(placement: &Placement, exprs: Option<Type>, out: &mut Vec<u8>) -> bool {
    let flags = if exprs.is_some() { 4 } else { 0 };
    let Some((index, offset)) = placement else {
        out.push(flags | 1);
        return false;
    };
    let is_short = *index == 0 && exprs.is_none_or(|ty| ty == Type::FUNCREF);
    out.extend(if is_short { vec![flags] } else { vec![flags | 2, *index as u8] });
    out.extend(offset);
    out.push(END);
    is_short
}

fn limits_flag(index_type: Type, is_shared: bool) -> u8 {
    1 | u8::from(is_shared) << 1 | u8::from(index_type == Type::I64) << 2
}

impl Generator {
    pub(super) fn encode(&self) -> Vec<u8> {
        let mut module = Module::new();
        let Declarations { imports, defined: [funcs, tables, memories, globals, tags], exports, .. } =
            self.declarations();
        self.type_section().add_to(&mut module, SectionId::Type, &[]);
        imports.add_to(&mut module, SectionId::Import, &[]);
        funcs.add_to(&mut module, SectionId::Function, &[]);
        tables.add_to(&mut module, SectionId::Table, &[]);
        memories.add_to(&mut module, SectionId::Memory, &[]);
        tags.add_to(&mut module, SectionId::Tag, &[]);
        if self.has(Features::STRINGS) {
            let mut strings = List::default();
            STRINGS.iter().for_each(|string| string.encode(strings.entry()));
            strings.add_to(&mut module, STRINGS_SECTION, &[0]);
        }
        globals.add_to(&mut module, SectionId::Global, &[]);
        exports.add_to(&mut module, SectionId::Export, &[]);
        if let Some(start) = self.start {
            module.section(&wasm_encoder::StartSection { function_index: start as u32 });
        }
        self.elem_section().add_to(&mut module, SectionId::Element, &[]);
        if self.has(Features::BULK_MEMORY) {
            module.section(&wasm_encoder::DataCountSection { count: self.data.len() as u32 });
        }
        let (mut code, mut data) = <(List, List)>::default();
        self.funcs
            .iter()
            .filter(|func| !func.code.is_empty())
            .for_each(|func| func.code.encode(code.entry()));
        code.add_to(&mut module, SectionId::Code, &[]);
        for segment in &self.data {
            encode_placement(&segment.placement, None, data.entry());
            segment.bytes.encode(&mut data.bytes);
        }
        data.add_to(&mut module, SectionId::Data, &[]);
        if self.dice.percent(10) {
            self.add_custom_sections(&mut module);
        }
        module.finish()
    }

    fn add_custom_sections(&self, module: &mut Module) {
        let (mut names, mut funcs) = (NameSection::new(), NameMap::new());
        (0..self.funcs.len() as u32)
            .for_each(|func| funcs.append(func, &format!("f{:x}", self.dice.bits() as u16)));
        names.functions(&funcs);
        module.section(&names);
        // One hint, at offset zero and with no payload, on the last function.
        let mut hints = vec![1];
        (self.funcs.len() - 1).encode(&mut hints);
        hints.extend([1, 0, 0]);
        module.section(&CustomSection { name: "binaryen.js.called".into(), data: hints.into() });
        for name in ["producers", "target_features", ".debug_str"] {
            module.section(&CustomSection { name: name.into(), data: [0].as_slice().into() });
        }
    }

    fn type_section(&self) -> List {
        let mut list = List::default();
        for id in self.types.ids().filter(|&id| self.types.group(id).next() == Some(id)) {
            let (group, out) = (self.types.group(id), list.entry());
            if group.len() > 1 {
                out.push(0x4e);
                group.len().encode(out);
            }
            group.for_each(|member| encode_definition(&self.types[member], out));
        }
        list
    }

    fn declarations(&self) -> Declarations {
        let mut sections = Declarations::default();
        for func in &self.funcs {
            let (is_imported, name) = match func.purpose {
                Purpose::Import(name) => (true, Some(name)),
                purpose => (false, (purpose == Purpose::Callback).then_some(protocol::CALLBACK)),
            };
            let out = sections.item(0, linkage(is_imported, func.is_exported), name);
            self.signatures[func.signature].ty.index().encode(out);
        }
        for Table { index_type, pairs, linkage, .. } in &self.tables {
            let len = 2 * pairs.len() as u8 + 2;
            sections.item(1, *linkage, None).extend([0x70, limits_flag(*index_type, false), len, len + 3]);
        }
        for Shelf { index_type, slot, init, .. } in &self.shelves {
            let out = sections.item(1, Linkage::Private, None);
            out.extend(init.iter().flat_map(|_| [0x40, 0]));
            encode_type(slot.declared, out);
            out.extend([limits_flag(*index_type, false), ARRAY_LEN as u8, ARRAY_LEN as u8 + 3]);
            init.iter().for_each(|init| out.extend(init.iter().chain(&[END])));
        }
        for &Memory { index_type, is_shared, linkage } in &self.memories {
            sections.item(2, linkage, None).extend([limits_flag(index_type, is_shared), 1, 3]);
        }
        for Global { slot, mutable, init, is_exported, .. } in &self.globals {
            let out = sections.item(3, linkage(init.is_none(), *is_exported), None);
            encode_field(Field { storage: Storage::Value(slot.declared), mutable: *mutable }, out);
            init.iter().for_each(|init| out.extend(init.iter().chain(&[END])));
        }
        for &Tag { ty, linkage } in &self.tags {
            let out = sections.item(4, linkage, None);
            out.push(0);
            ty.index().encode(out);
        }
        sections
    }

    fn elem_section(&self) -> List {
        let mut list = List::default();
        for elem in &self.elems {
            let out = list.entry();
            match &elem.entries {
                Entries::Funcs(funcs) => {
                    if !encode_placement(&elem.placement, None, out) {
                        out.push(0);
                    }
                    funcs.iter().map(|func| func.index()).collect::<Vec<_>>().encode(out);
                }
                Entries::Exprs(ty, exprs) => {
                    if !encode_placement(&elem.placement, Some(*ty), out) {
                        encode_type(*ty, out);
                    }
                    exprs.len().encode(out);
                    exprs.iter().for_each(|expr| out.extend(expr.iter().chain(&[END])));
                }
            }
        }
        let referenced: Vec<usize> =
            (0..self.funcs.len()).filter(|&func| self.funcs[func].is_referenced).collect();
        if !referenced.is_empty() {
            list.entry().extend([3, 0]);
            referenced.encode(&mut list.bytes);
        }
        list
    }
}
