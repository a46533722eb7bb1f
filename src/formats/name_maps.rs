//! The lists in a name section, read leniently: dart2wasm writes names out of order, which
//! `wasmparser` rejects.

use std::borrow::Cow;
use std::collections::BTreeMap;

use wasm_encoder::{CustomSection, Encode, Section};
use wasmparser::{BinaryReader, Result};

use crate::outline::{id, parts, sections};

/// Names by index, in the order of the input.
pub(crate) type NameList<'a> = Vec<(u32, &'a str)>;

/// A count, then that many indexed entries. The count is not trusted with an allocation.
fn indexed<'a, T>(
    reader: &mut BinaryReader<'a>,
    entry: impl Fn(&mut BinaryReader<'a>) -> Result<T>,
) -> Result<Vec<(u32, T)>> {
    let mut entries = Vec::new();
    for _ in 0..reader.read_var_u32()? {
        entries.push((reader.read_var_u32()?, entry(reader)?));
    }
    Ok(entries)
}

pub(crate) fn list<'a>(reader: &mut BinaryReader<'a>) -> Result<NameList<'a>> {
    indexed(reader, BinaryReader::read_unlimited_string)
}

pub(crate) fn nested<'a>(reader: &mut BinaryReader<'a>) -> Result<Vec<(u32, NameList<'a>)>> {
    indexed(reader, list)
}

/// `module` with its names in order, and without the subsections that are malformed. All code keeps
/// its offset, so a name section before the code stays as it is.
pub(crate) fn with_sorted_names(module: &[u8]) -> Cow<'_, [u8]> {
    let mut found = None;
    for (start, id, mut contents) in sections(module) {
        if id == id::CODE {
            found = None;
        } else if id == id::CUSTOM && contents.read_string().is_ok_and(|name| name == "name") {
            found.get_or_insert((start, contents));
        }
    }
    let Some((start, names)) = found else { return module.into() };
    let end = names.range().end as usize;
    let subsections = parts(names).filter_map(|(_, id, reader)| Some((id, sorted(id, reader).ok()?)));
    let mut data = Vec::new();
    for (id, contents) in subsections.collect::<BTreeMap<_, _>>() {
        data.push(id);
        contents.as_slice().encode(&mut data);
    }
    let mut copy = module[..start].to_vec();
    CustomSection { name: "name".into(), data: data.into() }.append_to(&mut copy);
    copy.extend(&module[end..]);
    copy.into()
}

/// The contents of subsection `id`, in order. Of two names for one index the later counts.
fn sorted(id: u8, mut reader: BinaryReader<'_>) -> Result<Vec<u8>> {
    fn encode<T>(entries: Vec<(u32, T)>, bytes: &mut Vec<u8>, entry: fn(T, &mut Vec<u8>)) {
        let entries: BTreeMap<u32, T> = entries.into_iter().collect();
        entries.len().encode(bytes);
        for (index, value) in entries {
            index.encode(bytes);
            entry(value, bytes);
        }
    }
    let names =
        |names: NameList<'_>, bytes: &mut Vec<u8>| encode(names, bytes, |name, bytes| name.encode(bytes));
    let mut bytes = Vec::new();
    match id {
        0 => reader.read_unlimited_string()?.encode(&mut bytes),
        // Locals, labels, fields, and the parameters of types and of tags.
        2 | 3 | 10 | 12 | 13 => encode(nested(&mut reader)?, &mut bytes, names),
        _ => names(list(&mut reader)?, &mut bytes),
    }
    Ok(bytes)
}
