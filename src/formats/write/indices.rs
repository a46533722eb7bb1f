//! The index that each item is written with.

use wasm_hone_ir::{
    DataId, ElemId, Features, FuncId, GlobalId, Id, IdVec, Item, MemoryId, Module, Op, StringId, TableId,
    TagId,
};

/// One index space.
#[derive(Debug)]
pub(super) struct Space<I> {
    indices: IdVec<I, u32>,
    /// Imports first, then definitions.
    pub(super) order: Vec<I>,
    imports: usize,
}

impl<I: Id> Space<I> {
    fn new(ids: &[I], bound: usize, imported: impl Iterator<Item = I>) -> Self {
        const UNSET: u32 = u32::MAX;
        let mut order: Vec<I> = imported.collect();
        let imports = order.len();
        let mut indices = IdVec::filled(UNSET, bound);
        (0..).zip(&order).for_each(|(index, &id)| indices[id] = index);
        for &id in ids {
            if indices[id] == UNSET {
                indices[id] = order.len() as u32;
                order.push(id);
            }
        }
        Self { indices, order, imports }
    }

    #[inline]
    pub(super) fn index(&self, id: I) -> u32 {
        self.indices.get(id).copied().unwrap_or(id.index() as u32)
    }

    pub(super) fn defined(&self) -> &[I] {
        &self.order[self.imports..]
    }
}

#[derive(Debug)]
pub(super) struct Indices {
    pub(super) funcs: Space<FuncId>,
    pub(super) tables: Space<TableId>,
    pub(super) memories: Space<MemoryId>,
    pub(super) globals: Space<GlobalId>,
    pub(super) tags: Space<TagId>,
    pub(super) data: Space<DataId>,
    pub(super) elems: Space<ElemId>,
    pub(super) strings: Space<StringId>,
}

impl Indices {
    pub(super) fn new(module: &Module) -> Self {
        let imports = module.imports();
        macro_rules! space {
            ($items:ident, $kind:ident) => {{
                let imported = imports.iter().filter_map(|(_, item)| match item {
                    Item::$kind(id) => Some(*id),
                    _ => None,
                });
                Space::new(module.$items.ids(), module.$items.id_bound(), imported)
            }};
        }
        Self {
            funcs: space!(funcs, Func),
            tables: space!(tables, Table),
            memories: space!(memories, Memory),
            globals: space!(globals, Global),
            tags: space!(tags, Tag),
            data: space!(data, Data),
            elems: space!(elems, Elem),
            strings: used_strings(module),
        }
    }
}

fn used_strings(module: &Module) -> Space<StringId> {
    let mut used = Vec::new();
    if module.features.contains(Features::STRINGS) {
        for body in module.const_exprs().map(|(_, body)| body).chain(module.bodies().map(|(_, body)| body)) {
            body.for_each(|_, expr| {
                if let Op::StringConst(id) = expr.op {
                    used.push(id);
                }
            });
        }
    }
    let bound = used.iter().map(|id| id.index() + 1).max().unwrap_or(0);
    Space::new(&used, bound, std::iter::empty())
}
