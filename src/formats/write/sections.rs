//! Every standard section but the types and the code.

use wasm_encoder::ExportKind;
use wasm_hone_ir::{
    Body, DataId, ElemId, ElemItems, ElemMode, Export, FuncId, GlobalId, IdVec, Import, Item, Limits, Memory,
    MemoryId, Module, Op, Section, TableId, TagId, Type,
};

use super::code::{EncodedBody, encode_constant};
use super::indices::Indices;
use super::sink::{Gap, Sink};
use crate::strings;

/// The sections that are not empty, in file order, each with its id.
pub(super) fn encode(module: &Module, indices: &Indices, code: &[EncodedBody]) -> Vec<(Section, u8, Sink)> {
    let mut out = Sections { module, indices, sink: Sink::default(), done: Vec::new() };
    out.list(Section::Import, 2, &module.imports(), Sections::import);
    out.list(Section::Function, 3, indices.funcs.defined(), Sections::func_type);
    out.list(Section::Table, 4, indices.tables.defined(), Sections::table);
    out.list(Section::Memory, 5, indices.memories.defined(), Sections::memory_type);
    out.list(Section::Tag, 13, indices.tags.defined(), Sections::tag_type);
    if !indices.strings.order.is_empty() {
        out.sink.raw(&strings::section(module, &indices.strings.order));
        out.end(Section::Strings, crate::outline::id::STRINGS);
    }
    out.list(Section::Global, 6, indices.globals.defined(), Sections::global);
    out.list(Section::Export, 7, &module.exports.iter().collect::<Vec<_>>(), Sections::export);
    if let Some(start) = module.start {
        out.sink.index(indices.funcs.index(start));
        out.end(Section::Start, 8);
    }
    out.elems(&undeclared_funcs(module, code));
    if code.iter().any(|body| body.names_data) {
        out.sink.put(&module.data.len());
        out.end(Section::DataCount, 12);
    }
    out.list(Section::Data, 11, module.data.ids(), Sections::data);
    out.done
}

/// The functions that code takes a reference to, and that nothing outside the code mentions.
fn undeclared_funcs(module: &Module, code: &[EncodedBody]) -> Vec<FuncId> {
    let mut is_needed = IdVec::filled(false, module.funcs.id_bound());
    code.iter().flat_map(|body| &body.referenced_funcs).for_each(|&func| is_needed[func] = true);
    for export in &module.exports {
        if let Item::Func(func) = export.item {
            is_needed[func] = false;
        }
    }
    for (_, elem) in module.elems.iter() {
        if let ElemItems::Funcs(funcs) = &elem.items {
            funcs.iter().for_each(|&func| is_needed[func] = false);
        }
    }
    for (_, constant) in module.const_exprs() {
        constant.for_each(|_, expr| {
            if let Op::RefFunc(func) = expr.op {
                is_needed[func] = false;
            }
        });
    }
    module.funcs.ids().iter().copied().filter(|&func| is_needed[func]).collect()
}

struct Sections<'a> {
    module: &'a Module,
    indices: &'a Indices,
    sink: Sink,
    done: Vec<(Section, u8, Sink)>,
}

impl Sections<'_> {
    fn end(&mut self, section: Section, id: u8) {
        self.done.push((section, id, std::mem::take(&mut self.sink)));
    }

    fn list<T: Copy>(&mut self, section: Section, id: u8, entries: &[T], write: fn(&mut Self, T)) {
        if !entries.is_empty() {
            self.sink.put(&entries.len());
            entries.iter().for_each(|&entry| write(self, entry));
            self.end(section, id);
        }
    }

    fn constant(&mut self, constant: &Body) {
        encode_constant(self.module, self.indices, constant, &mut self.sink);
    }

    fn kind_and_index(&self, item: Item) -> (ExportKind, u32) {
        match item {
            Item::Func(id) => (ExportKind::Func, self.indices.funcs.index(id)),
            Item::Table(id) => (ExportKind::Table, self.indices.tables.index(id)),
            Item::Memory(id) => (ExportKind::Memory, self.indices.memories.index(id)),
            Item::Global(id) => (ExportKind::Global, self.indices.globals.index(id)),
            Item::Tag(id) => (ExportKind::Tag, self.indices.tags.index(id)),
            _ => panic!("{item:?} cannot be imported or exported"),
        }
    }

    fn import(&mut self, (import, item): (&Import, Item)) {
        self.sink.put(import.module.as_str());
        self.sink.put(import.name.as_str());
        self.sink.put(&self.kind_and_index(item).0);
        match item {
            Item::Func(id) => self.func_type(id),
            Item::Table(id) => self.table_type(id),
            Item::Memory(id) => self.memory_type(id),
            Item::Global(id) => self.global_type(id),
            Item::Tag(id) => self.tag_type(id),
            _ => {}
        }
    }

    fn export(&mut self, export: &Export) {
        let (kind, index) = self.kind_and_index(export.item);
        self.sink.put(export.name.as_str());
        self.sink.put(&kind);
        self.sink.index(index);
    }

    fn func_type(&mut self, id: FuncId) {
        self.sink.gap(Gap::Index(self.module.funcs[id].ty));
    }

    fn tag_type(&mut self, id: TagId) {
        self.sink.byte(0);
        self.sink.gap(Gap::Index(self.module.tags[id].ty));
    }

    /// A table's limits are encoded as those of a plain memory.
    fn limits(&mut self, limits: Limits, shared: bool, page_size_log2: Option<u32>) {
        let (minimum, maximum, memory64) = (limits.min, limits.max, limits.is_64);
        self.sink.put(&wasm_encoder::MemoryType { minimum, maximum, memory64, shared, page_size_log2 });
    }

    fn memory_type(&mut self, id: MemoryId) {
        let memory = &self.module.memories[id];
        let page_size = Some(memory.page_size_log2).filter(|&size| size != Memory::DEFAULT_PAGE_SIZE_LOG2);
        self.limits(memory.limits, memory.shared, page_size);
    }

    fn table_type(&mut self, id: TableId) {
        let table = &self.module.tables[id];
        self.sink.value_type(self.module, table.element);
        self.limits(table.limits, false, None);
    }

    fn table(&mut self, id: TableId) {
        let init = &self.module.tables[id].init;
        if init.is_some() {
            self.sink.raw(&[0x40, 0]);
        }
        self.table_type(id);
        init.iter().for_each(|init| self.constant(init));
    }

    fn global_type(&mut self, id: GlobalId) {
        let global = &self.module.globals[id];
        self.sink.value_type(self.module, global.ty);
        self.sink.byte(global.mutable.into());
    }

    fn global(&mut self, id: GlobalId) {
        self.global_type(id);
        self.module.globals[id].init.iter().for_each(|init| self.constant(init));
    }

    fn elems(&mut self, undeclared: &[FuncId]) {
        let count = self.module.elems.len() + usize::from(!undeclared.is_empty());
        if count == 0 {
            return;
        }
        self.sink.put(&count);
        self.module.elems.ids().iter().for_each(|&id| self.elem(id));
        if !undeclared.is_empty() {
            self.sink.raw(&[3, 0]);
            self.func_list(undeclared);
        }
        self.end(Section::Elem, 9);
    }

    fn func_list(&mut self, funcs: &[FuncId]) {
        self.sink.put(&funcs.len());
        funcs.iter().for_each(|&func| self.sink.index(self.indices.funcs.index(func)));
    }

    fn elem(&mut self, id: ElemId) {
        let elem = &self.module.elems[id];
        let (expression_bit, has_default_type) = match elem.items {
            ElemItems::Funcs(_) => (0, true),
            ElemItems::Exprs(ty, _) => (4, ty == Type::FUNCREF),
        };
        let mode = match elem.mode {
            ElemMode::Active(table, _) if self.indices.tables.index(table) == 0 && has_default_type => 0,
            ElemMode::Passive => 1,
            ElemMode::Active(..) => 2,
            ElemMode::Declared => 3,
        };
        self.sink.byte(mode | expression_bit);
        if let ElemMode::Active(table, offset) = &elem.mode {
            if mode == 2 {
                self.sink.index(self.indices.tables.index(*table));
            }
            self.constant(offset);
        }
        match &elem.items {
            ElemItems::Funcs(funcs) => {
                if mode != 0 {
                    self.sink.byte(0);
                }
                self.func_list(funcs);
            }
            ElemItems::Exprs(ty, items) => {
                if mode != 0 {
                    self.sink.value_type(self.module, *ty);
                }
                self.sink.put(&items.len());
                items.iter().for_each(|item| self.constant(item));
            }
        }
    }

    fn data(&mut self, id: DataId) {
        let data = &self.module.data[id];
        match &data.active {
            None => self.sink.byte(1),
            Some((memory, offset)) => {
                match self.indices.memories.index(*memory) {
                    0 => self.sink.byte(0),
                    index => {
                        self.sink.byte(2);
                        self.sink.index(index);
                    }
                }
                self.constant(offset);
            }
        }
        self.sink.put(data.bytes.as_slice());
    }
}
