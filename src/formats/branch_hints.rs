//! Branch hints follow their branch by its origin, and flip with its condition.

use wasm_encoder::Encode;
use wasm_hone_ir::{CustomSection, FuncId, Module, Origin};
use wasmparser::BinaryReader;

use crate::hints::decode;

const SECTION: &str = "metadata.code.branch_hint";

/// Holds the hints between reading and writing, when their functions may have gone. It lists in
/// rising order the offset in the input of each branch, in four bytes, and whether it is likely.
pub(crate) const BY_ORIGIN: &str = "metadata.code.branch_hint.by_origin";

type Record = [u8; 5];

/// Turns the module's section of hints into [`BY_ORIGIN`], or drops it and returns a warning. `code`
/// gives the body of a function.
pub(crate) fn read<'a>(
    module: &mut Module,
    code: impl Fn(FuncId) -> Option<BinaryReader<'a>>,
) -> Option<String> {
    const IF: u8 = 0x04;
    const BR_IF: u8 = 0x0d;
    let is_hints = |custom: &mut CustomSection| matches!(custom.name.as_str(), SECTION | BY_ORIGIN);
    let sections: Vec<_> = module.customs.extract_if(.., is_hints).collect();
    let section = sections.into_iter().find(|section| section.name == SECTION)?;
    let record = |(func, offset, payload): (FuncId, u32, &[u8])| {
        let mut code = code(func)?;
        code.read_bytes(offset as usize).ok()?;
        let [a, b, c, d] = (code.original_position() as u32).to_be_bytes();
        match (code.read_u8(), payload) {
            (Ok(IF | BR_IF), &[is_likely @ (0 | 1)]) => Some([a, b, c, d, is_likely]),
            _ => None,
        }
    };
    let hints = decode(&mut BinaryReader::new(&section.data, 0)).ok();
    let Some(mut records) =
        hints.and_then(|hints| hints.into_iter().map(record).collect::<Option<Vec<Record>>>())
    else {
        return Some(format!(
            "the {SECTION} section is malformed, or has a hint that is not on `if` or `br_if`, and was left out"
        ));
    };
    records.sort_unstable();
    module.customs.push(CustomSection::new(BY_ORIGIN, records.into_flattened()));
    None
}

/// The section to write. `funcs` gives the index of each function, and the offset and origin of its
/// conditional branches.
pub(crate) fn section(
    module: &Module,
    funcs: impl Iterator<Item = (u32, Vec<(u32, Origin)>)>,
) -> Option<(&'static str, Vec<u8>)> {
    let records: &[Record] = module.custom(BY_ORIGIN)?.data.as_chunks().0;
    let hint = |(offset, origin): (u32, Origin)| {
        let key = origin.offset()?.to_be_bytes();
        let found = records.binary_search_by(|record| record[..4].cmp(&key)).ok()?;
        Some((offset, records[found][4] ^ u8::from(origin.is_inverted())))
    };
    let hinted =
        funcs.map(|(index, branches)| (index, branches.into_iter().filter_map(hint).collect::<Vec<_>>()));
    let hinted: Vec<_> = hinted.filter(|(_, hints)| !hints.is_empty()).collect();
    let mut data = Vec::new();
    hinted.len().encode(&mut data);
    for (index, hints) in &hinted {
        index.encode(&mut data);
        hints.len().encode(&mut data);
        for &(offset, is_likely) in hints {
            offset.encode(&mut data);
            data.extend([1, is_likely]);
        }
    }
    (!hinted.is_empty()).then_some((SECTION, data))
}
