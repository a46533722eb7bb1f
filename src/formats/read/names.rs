//! From the name section to the names of items. No fault in it may stop an optimization.

use rustc_hash::FxHashMap;
use wasm_hone_ir::{FuncId, Id, Items, Module};
use wasmparser::{BinaryReader, Result};

use super::types::TypeIds;
use crate::name_maps::{NameList, list, nested};

/// The names of locals and labels, by index, which wait for their body to be decoded.
#[derive(Default)]
pub(super) struct InnerNames<'a> {
    pub(super) locals: FxHashMap<FuncId, NameList<'a>>,
    pub(super) labels: FxHashMap<FuncId, NameList<'a>>,
}

/// Names the module's items, and returns the first fault. A fault loses only its own subsection.
pub(super) fn read<'a>(
    mut section: BinaryReader<'a>,
    module: &mut Module,
    type_ids: &TypeIds,
    mut inner: Option<&mut InnerNames<'a>>,
) -> Option<wasmparser::Error> {
    let mut fault = None;
    while !section.eof() {
        match section.read_u8().and_then(|id| Ok((id, section.read_reader()?))) {
            Ok((id, reader)) => {
                fault = fault.or(subsection(id, reader, module, type_ids, inner.as_deref_mut()).err())
            }
            Err(error) => return fault.or(Some(error)),
        }
    }
    fault
}

fn subsection<'a>(
    id: u8,
    mut reader: BinaryReader<'a>,
    module: &mut Module,
    type_ids: &TypeIds,
    inner: Option<&mut InnerNames<'a>>,
) -> Result<()> {
    let reader = &mut reader;
    let by_func = |(index, names): (u32, NameList<'a>)| (FuncId::new(index as usize), names);
    match (id, inner) {
        (0, _) => module.name = Some(reader.read_unlimited_string()?.into()),
        (1, _) => assign(&mut module.funcs, list(reader)?, |func| &mut func.name),
        (2, Some(inner)) => inner.locals.extend(nested(reader)?.into_iter().map(by_func)),
        (3, Some(inner)) => inner.labels.extend(nested(reader)?.into_iter().map(by_func)),
        (4, _) => {
            for (index, name) in list(reader)? {
                if let Some(ty) = type_ids.get(index).filter(|&ty| module.types.name(ty).is_none()) {
                    module.types.set_name(ty, Some(name.into()));
                }
            }
        }
        (5, _) => assign(&mut module.tables, list(reader)?, |table| &mut table.name),
        (6, _) => assign(&mut module.memories, list(reader)?, |memory| &mut memory.name),
        (7, _) => assign(&mut module.globals, list(reader)?, |global| &mut global.name),
        (8, _) => assign(&mut module.elems, list(reader)?, |elem| &mut elem.name),
        (9, _) => assign(&mut module.data, list(reader)?, |data| &mut data.name),
        (10, _) => {
            for (index, names) in nested(reader)? {
                let Some(ty) = type_ids.get(index) else { continue };
                let count = module.types.fields(ty).len() as u32;
                for (field, name) in names.into_iter().filter(|&(field, _)| field < count) {
                    module.types.field_names_mut(ty).entry(field).or_insert_with(|| name.into());
                }
            }
        }
        (11, _) => assign(&mut module.tags, list(reader)?, |tag| &mut tag.name),
        _ => {}
    }
    Ok(())
}

fn assign<I: Id, T>(items: &mut Items<I, T>, names: NameList<'_>, slot: fn(&mut T) -> &mut Option<String>) {
    for (index, name) in names {
        let id = I::new(index as usize);
        if items.get(id).is_some() {
            *slot(&mut items[id]) = Some(name.into());
        }
    }
}
