//! Listings of what a module has. Only [`features`] decodes all the code.

use std::collections::HashMap;

use wasm_hone_formats::{self as formats, Loaded};
use wasm_hone_ir::{HeapType, Id, Item, Limits, Memory, Module, Type, TypeId};

use super::sections::{self, Section};
use super::text::{function_lines, hex};
use super::{Cell, Error, Listing, outline};
use crate::Features;

/// The columns `id`, `kind`, `offset`, `size` and `name`. The offset and the size take in the
/// section's own id and length, so the sizes add up to the file's, less its 8-byte header.
pub fn sections(binary: &[u8]) -> Result<Listing, Error> {
    let row = |section: Section<'_>| {
        let (id, range) = (Cell::Number(section.id().into()), section.range());
        let offset = Cell::Offset(range.start as u64);
        [id, Cell::text(section.kind()), offset, Cell::number(range.len()), Cell::text(section.name())]
    };
    Ok(Listing::new(&["id", "kind", "offset", "size", "name"], sections::list(binary)?.into_iter().map(row)))
}

/// The columns `id`, which counts custom sections from 0, `name`, and the `size` of the data.
pub fn customs(binary: &[u8]) -> Result<Listing, Error> {
    let customs = sections::list(binary)?.into_iter().filter(|section| section.id() == 0);
    let row = |(id, section): (usize, Section<'_>)| {
        [Cell::number(id), Cell::text(section.name()), Cell::number(section.data().len())]
    };
    Ok(Listing::new(&["id", "name", "size"], customs.enumerate().map(row)))
}

/// The columns `kind`, `index`, `module`, `name` and `type`. Kinds are named as in JavaScript.
pub fn imports(binary: &[u8]) -> Result<Listing, Error> {
    let interface = Interface::read(binary)?;
    let rows = interface.module.imports().into_iter().map(|(import, item)| {
        let [kind, index, ty] = interface.describe(item);
        [kind, index, Cell::text(&import.module), Cell::text(&import.name), ty]
    });
    Ok(Listing::new(&["kind", "index", "module", "name", "type"], rows))
}

/// The columns `kind`, `index`, `name` and `type`. Kinds are named as in JavaScript.
pub fn exports(binary: &[u8]) -> Result<Listing, Error> {
    let interface = Interface::read(binary)?;
    let rows = interface.module.exports.iter().map(|export| {
        let [kind, index, ty] = interface.describe(export.item);
        [kind, index, Cell::text(&export.name), ty]
    });
    Ok(Listing::new(&["kind", "index", "name", "type"], rows))
}

/// The columns `name`, `used`, and `declared` (in the `target_features` section), for each feature
/// that is either. A feature that a used one builds on counts as used.
pub fn features(binary: &[u8]) -> Result<Listing, Error> {
    let mut used = outline::without_customs(binary)?.features;
    // This one is a matter of encoding, of which the IR keeps no trace.
    let is_valid_with = |features| formats::validate(binary, features).is_ok();
    let overlong = Features::CALL_INDIRECT_OVERLONG;
    if !used.contains(overlong) && !is_valid_with(used) && is_valid_with(used | overlong) {
        used |= overlong;
    }
    feature_listing(binary, used, Cell::Flag(false))
}

/// Like [`features`], but quick, since the code is not read. `used` is empty for a feature that no
/// type, item or segment uses, and one that only the code uses is listed only if it is declared.
pub fn features_outside_code(binary: &[u8]) -> Result<Listing, Error> {
    feature_listing(binary, outline::declarations(binary)?.module.used_features(), Cell::Empty)
}

/// `otherwise` stands in the column `used` for what is not among `used`.
fn feature_listing(binary: &[u8], used: Features, otherwise: Cell) -> Result<Listing, Error> {
    let mut declared = Vec::new();
    for section in sections::list(binary)? {
        if section.custom_name() == Some("target_features") {
            declared.extend(formats::declared_features(section.data()));
        }
    }
    let mut spellings: Vec<_> = Features::spellings().collect();
    spellings.dedup_by_key(|&mut (_, feature)| feature);
    let known = spellings.into_iter().map(|(name, feature)| {
        (name, used.intersects(feature), declared.iter().any(|name| Features::named(name) == Some(feature)))
    });
    let unknown =
        declared.iter().filter(|name| Features::named(name).is_none()).map(|&name| (name, false, true));
    let rows = known.chain(unknown).filter(|&(_, used, declared)| used || declared);
    let row = |(name, used, declared): (&str, bool, bool)| {
        [Cell::text(name), if used { Cell::Flag(true) } else { otherwise.clone() }, Cell::Flag(declared)]
    };
    Ok(Listing::new(&["name", "used", "declared"], rows.map(row)))
}

/// The columns `offset`, `bytes` and `text`, for each line of the function that has this name,
/// export or index.
pub fn function(binary: &[u8], name: &str) -> Result<Listing, Error> {
    let (lines, body) = function_lines(binary, name, false, true)?;
    let starts: Vec<usize> = lines.iter().filter_map(|(offset, _)| *offset).chain([body.end]).collect();
    let mut ends = starts[1..].iter();
    let rows =
        lines.into_iter().map(|(offset, text)| match offset.and_then(|start| Some(start..*ends.next()?)) {
            Some(range) => {
                let offset = Cell::Offset(range.start as u64);
                [offset, Cell::Text(hex(binary.get(range).unwrap_or_default())), Cell::Text(text)]
            }
            None => [Cell::Empty, Cell::Empty, Cell::Text(text)],
        });
    Ok(Listing::new(&["offset", "bytes", "text"], rows))
}

/// What JavaScript, or else the specification, calls the kind of `item`, and its index.
pub(super) fn kind_and_index(item: Item) -> (&'static str, usize) {
    match item {
        Item::Func(id) => ("function", id.index()),
        Item::Table(id) => ("table", id.index()),
        Item::Memory(id) => ("memory", id.index()),
        Item::Global(id) => ("global", id.index()),
        Item::Tag(id) => ("tag", id.index()),
        Item::Data(id) => ("data", id.index()),
        Item::Elem(id) => ("element", id.index()),
        other => unreachable!("{other:?} is not read from a binary"),
    }
}

struct Interface {
    module: Module,
    /// The first index that each type has in the file.
    type_indices: HashMap<TypeId, usize>,
}

impl Interface {
    fn read(binary: &[u8]) -> Result<Self, Error> {
        let Loaded { module, type_ids, .. } = outline::declarations(binary)?;
        let ids = type_ids.into_iter().enumerate().rev();
        Ok(Self { module, type_indices: ids.map(|(index, id)| (id, index)).collect() })
    }

    /// The kind, the index and the type, as the text format spells it.
    fn describe(&self, item: Item) -> [Cell; 3] {
        let module = &self.module;
        let ty = match item {
            Item::Func(id) => self.signature(module.funcs[id].ty),
            Item::Tag(id) => self.signature(module.tags[id].ty),
            Item::Table(id) => {
                format!("{} {}", limits(module.tables[id].limits), self.value(module.tables[id].element))
            }
            Item::Memory(id) => memory(&module.memories[id]),
            Item::Global(id) if module.globals[id].mutable => {
                format!("(mut {})", self.value(module.globals[id].ty))
            }
            Item::Global(id) => self.value(module.globals[id].ty),
            _ => String::new(),
        };
        let (kind, index) = kind_and_index(item);
        [Cell::text(kind), Cell::number(index), Cell::Text(ty)]
    }

    fn signature(&self, ty: TypeId) -> String {
        let func = self.module.types.func(ty);
        let list = |keyword: &str, types: &[Type]| match types {
            [] => String::new(),
            _ => format!(
                " ({keyword} {})",
                types.iter().map(|&ty| self.value(ty)).collect::<Vec<_>>().join(" ")
            ),
        };
        format!("(func{}{})", list("param", &func.params), list("result", &func.results))
    }

    fn value(&self, ty: Type) -> String {
        match ty.heap() {
            Some(HeapType::Defined(id)) => {
                let index = self.type_indices.get(&id).map_or("?".into(), usize::to_string);
                format!("(ref {}{index})", if ty.is_nullable() { "null " } else { "" })
            }
            _ if ty == Type::FUNCREF => "funcref".into(),
            _ if ty == Type::EXTERNREF => "externref".into(),
            _ => format!("{ty:?}"),
        }
    }
}

fn limits(limits: Limits) -> String {
    let max = limits.max.map_or(String::new(), |max| format!(" {max}"));
    format!("{}{}{max}", if limits.is_64 { "i64 " } else { "" }, limits.min)
}

fn memory(memory: &Memory) -> String {
    let pages = match memory.page_size_log2 {
        Memory::DEFAULT_PAGE_SIZE_LOG2 => String::new(),
        log2 => format!(" (pagesize {})", 1_u64 << log2),
    };
    format!("{}{}{pages}", limits(memory.limits), if memory.shared { " shared" } else { "" })
}
