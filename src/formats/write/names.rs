//! The name section.

use wasm_encoder::{IndirectNameMap, NameMap, NameSection};
use wasm_hone_ir::{Id, Module};

use super::code::EncodedBody;
use super::indices::{Indices, Space};
use super::types::TypeSection;

fn name_map<'a>(names: impl IntoIterator<Item = (u32, &'a str)>) -> Option<NameMap> {
    let mut map = NameMap::new();
    names.into_iter().for_each(|(index, name)| map.append(index, name));
    (!map.is_empty()).then_some(map)
}

fn nested_map(maps: impl Iterator<Item = (u32, Option<NameMap>)>) -> Option<IndirectNameMap> {
    let mut nested: Option<IndirectNameMap> = None;
    for (index, map) in maps {
        map.into_iter().for_each(|map| nested.get_or_insert_default().append(index, &map));
    }
    nested
}

fn of_space<'a, I: Id>(space: &Space<I>, name: impl Fn(I) -> &'a Option<String>) -> Option<NameMap> {
    name_map((0..).zip(&space.order).filter_map(|(index, &id)| Some((index, name(id).as_deref()?))))
}

/// The contents of the section, unless nothing has a name.
pub(super) fn encode(
    module: &Module,
    indices: &Indices,
    types: &TypeSection<'_>,
    code: &[EncodedBody],
) -> Option<Vec<u8>> {
    let of_bodies = |names: fn(&EncodedBody) -> &[(u32, String)]| {
        let map = |body| name_map(names(body).iter().map(|(index, name)| (*index, name.as_str())));
        nested_map(code.iter().map(|body| (indices.funcs.index(body.func), map(body))))
    };
    let type_names =
        (0..).zip(types.written()).filter_map(|(index, id)| Some((index, module.types.name(id)?)));
    let field_names = (0..).zip(types.written()).map(|(index, id)| {
        (index, name_map(module.types.field_names(id).iter().map(|(&field, name)| (field, name.as_str()))))
    });

    let mut section = NameSection::new();
    module.name.iter().for_each(|name| section.module(name));
    of_space(&indices.funcs, |id| &module.funcs[id].name).iter().for_each(|map| section.functions(map));
    of_bodies(|body| &body.local_names).iter().for_each(|map| section.locals(map));
    of_bodies(|body| &body.label_names).iter().for_each(|map| section.labels(map));
    name_map(type_names).iter().for_each(|map| section.types(map));
    of_space(&indices.tables, |id| &module.tables[id].name).iter().for_each(|map| section.tables(map));
    of_space(&indices.memories, |id| &module.memories[id].name).iter().for_each(|map| section.memories(map));
    of_space(&indices.globals, |id| &module.globals[id].name).iter().for_each(|map| section.globals(map));
    of_space(&indices.elems, |id| &module.elems[id].name).iter().for_each(|map| section.elements(map));
    of_space(&indices.data, |id| &module.data[id].name).iter().for_each(|map| section.data(map));
    nested_map(field_names).iter().for_each(|map| section.fields(map));
    of_space(&indices.tags, |id| &module.tags[id].name).iter().for_each(|map| section.tags(map));
    Some(section.as_custom().data.into_owned()).filter(|data| !data.is_empty())
}
