//! Every section but the code, from validated bytes to items.

use wasm_hone_ir::{
    Body, CustomSection, Data, Elem, ElemItems, ElemMode, Export, Func, FuncId, Global, GlobalId, Id, Import,
    Item, Limits, Memory, MemoryId, Module, Section, Table, TableId, Tag, TagId,
};
use wasmparser::{
    BinaryReader, DataKind, ElementItems, ElementKind, ExternalKind, FromReader, SectionLimited, TableInit,
    TagType, TypeRef,
};

use super::code::{Scratch, decode_constant};
use super::types::TypeIds;
use crate::Error;
use crate::outline::{ExportEntry, ImportEntry, id};

#[derive(Default)]
pub(super) struct SectionReader<'a> {
    pub(super) module: Module,
    pub(super) type_ids: TypeIds,
    pub(super) name_section: Option<BinaryReader<'a>>,
    last_section: Option<Section>,
    scratch: Scratch,
}

impl<'a> SectionReader<'a> {
    pub(super) fn read_all(
        mut self,
        sections: impl Iterator<Item = (usize, u8, BinaryReader<'a>)>,
    ) -> Result<Self, Error> {
        for (_, id, contents) in sections {
            match id {
                id::CUSTOM => self.custom(contents)?,
                _ => self.last_section = Some(self.read(id, contents)?),
            }
        }
        self.pin_trailing_customs();
        Ok(self)
    }

    fn read(&mut self, id: u8, mut contents: BinaryReader<'a>) -> Result<Section, Error> {
        Ok(match id {
            id::TYPE => {
                for group in SectionLimited::new(contents)? {
                    self.type_ids.add_group(&mut self.module.types, &group?);
                }
                Section::Type
            }
            id::IMPORT => {
                for (position, import) in (0..).zip(SectionLimited::new(contents)?) {
                    self.import(import?, position);
                }
                Section::Import
            }
            id::FUNCTION => {
                for ty in SectionLimited::new(contents)? {
                    self.module.funcs.add(Func::declared(self.type_ids.id(ty?), None));
                }
                Section::Function
            }
            id::TABLE => self.each(contents, Self::defined_table, Section::Table)?,
            id::MEMORY => {
                for ty in SectionLimited::new(contents)? {
                    self.module.memories.add(memory(ty?));
                }
                Section::Memory
            }
            id::TAG => {
                for tag in SectionLimited::<TagType>::new(contents)? {
                    self.module.tags.add(Tag::new(self.type_ids.id(tag?.func_type_idx)));
                }
                Section::Tag
            }
            id::GLOBAL => self.each(contents, Self::global, Section::Global)?,
            id::EXPORT => {
                for export in SectionLimited::new(contents)? {
                    let ExportEntry { name, kind, index } = export?;
                    self.module.exports.push(Export::new(name, item(kind, index as usize)));
                }
                Section::Export
            }
            id::START => {
                self.module.start = Some(FuncId::new(contents.read_var_u32()? as usize));
                Section::Start
            }
            id::ELEM => self.each(contents, Self::elem, Section::Elem)?,
            id::DATA_COUNT => Section::DataCount,
            id::CODE => Section::Code,
            id::DATA => self.each(contents, Self::data, Section::Data)?,
            _ => unreachable!("a valid module has no section {id}"),
        })
    }

    fn each<T: FromReader<'a>>(
        &mut self,
        contents: BinaryReader<'a>,
        read: fn(&mut Self, T) -> Result<(), Error>,
        section: Section,
    ) -> Result<Section, Error> {
        SectionLimited::new(contents)?.into_iter().try_for_each(|entry| read(self, entry?)).map(|()| section)
    }

    fn constant(&mut self, expr: &wasmparser::ConstExpr<'_>) -> Result<Body, Error> {
        decode_constant(&self.module, &self.type_ids, expr.get_binary_reader(), &mut self.scratch)
    }

    fn import(&mut self, entry: ImportEntry<'_>, position: u32) {
        let mut import = Import::new(entry.module, entry.name);
        import.position = position;
        match entry.ty {
            TypeRef::Func(ty) | TypeRef::FuncExact(ty) => {
                self.module.funcs.add(Func::imported(self.type_ids.id(ty), import));
            }
            TypeRef::Global(ty) => {
                self.module.globals.add(Global::imported(
                    self.type_ids.value(ty.content_type),
                    ty.mutable,
                    import,
                ));
            }
            TypeRef::Table(ty) => {
                let id = self.module.tables.add(self.table(ty));
                self.module.tables[id].import = Some(import);
            }
            TypeRef::Memory(ty) => {
                let id = self.module.memories.add(memory(ty));
                self.module.memories[id].import = Some(import);
            }
            TypeRef::Tag(ty) => {
                let id = self.module.tags.add(Tag::new(self.type_ids.id(ty.func_type_idx)));
                self.module.tags[id].import = Some(import);
            }
        }
    }

    fn table(&self, ty: wasmparser::TableType) -> Table {
        Table::new(self.type_ids.reference(ty.element_type), limits(ty.initial, ty.maximum, ty.table64))
    }

    fn defined_table(&mut self, entry: wasmparser::Table<'_>) -> Result<(), Error> {
        let mut table = self.table(entry.ty);
        if let TableInit::Expr(init) = &entry.init {
            table.init = Some(self.constant(init)?);
        }
        self.module.tables.add(table);
        Ok(())
    }

    fn global(&mut self, entry: wasmparser::Global<'_>) -> Result<(), Error> {
        let init = self.constant(&entry.init_expr)?;
        self.module.globals.add(Global::new(
            self.type_ids.value(entry.ty.content_type),
            entry.ty.mutable,
            init,
        ));
        Ok(())
    }

    fn elem(&mut self, entry: wasmparser::Element<'_>) -> Result<(), Error> {
        let mode = match entry.kind {
            ElementKind::Passive => ElemMode::Passive,
            ElementKind::Declared => ElemMode::Declared,
            ElementKind::Active { table_index, offset_expr } => ElemMode::Active(
                TableId::new(table_index.unwrap_or(0) as usize),
                Box::new(self.constant(&offset_expr)?),
            ),
        };
        let items = match entry.items {
            ElementItems::Functions(funcs) => {
                let ids = funcs.into_iter().map(|index| Ok(FuncId::new(index? as usize)));
                ElemItems::Funcs(ids.collect::<Result<_, Error>>()?)
            }
            ElementItems::Expressions(ty, exprs) => {
                let items = exprs.into_iter().map(|expr| self.constant(&expr?)).collect::<Result<_, _>>()?;
                ElemItems::Exprs(self.type_ids.reference(ty), items)
            }
        };
        self.module.elems.add(Elem::new(mode, items));
        Ok(())
    }

    fn data(&mut self, entry: wasmparser::Data<'_>) -> Result<(), Error> {
        let active = match entry.kind {
            DataKind::Passive => None,
            DataKind::Active { memory_index, offset_expr } => {
                Some((MemoryId::new(memory_index as usize), self.constant(&offset_expr)?))
            }
        };
        self.module.data.add(Data::new(active, entry.data.to_vec()));
        Ok(())
    }

    fn custom(&mut self, mut contents: BinaryReader<'a>) -> Result<(), Error> {
        let name = contents.read_unlimited_string()?;
        let data = match name {
            "name" if self.name_section.is_some() => return Ok(()),
            "name" => {
                self.name_section = Some(contents);
                &[]
            }
            _ => contents.read_bytes(contents.bytes_remaining())?,
        };
        let mut section = CustomSection::new(name, data.to_vec());
        section.after = self.last_section.unwrap_or(Section::Header);
        self.module.customs.push(section);
        Ok(())
    }

    /// What ends the module still does when a pass adds a section that the input lacks.
    fn pin_trailing_customs(&mut self) {
        for custom in self.module.customs.iter_mut().filter(|custom| Some(custom.after) == self.last_section)
        {
            custom.after = Section::Data;
        }
    }
}

fn limits(min: u64, max: Option<u64>, is_64: bool) -> Limits {
    let mut limits = Limits::new(min, max);
    limits.is_64 = is_64;
    limits
}

fn memory(ty: wasmparser::MemoryType) -> Memory {
    let mut memory = Memory::new(limits(ty.initial, ty.maximum, ty.memory64));
    memory.shared = ty.shared;
    memory.page_size_log2 = ty.page_size_log2.unwrap_or(Memory::DEFAULT_PAGE_SIZE_LOG2);
    memory
}

fn item(kind: ExternalKind, index: usize) -> Item {
    match kind {
        ExternalKind::Func | ExternalKind::FuncExact => Item::Func(FuncId::new(index)),
        ExternalKind::Table => Item::Table(TableId::new(index)),
        ExternalKind::Memory => Item::Memory(MemoryId::new(index)),
        ExternalKind::Global => Item::Global(GlobalId::new(index)),
        ExternalKind::Tag => Item::Tag(TagId::new(index)),
    }
}
