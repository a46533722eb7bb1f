//! The custom sections in which toolchains tell wasm-opt about a function.
//!
//! Each is a list of functions, and for each a list of code offsets with a payload. Offset 0 is the
//! function itself. Hints on single calls are not kept.

use wasm_encoder::Encode;
use wasm_hone_ir::{FuncHints, FuncId, Id, Module};
use wasmparser::BinaryReader;

/// The sections, with the hint that each becomes. Those with none are dropped.
const SECTIONS: &[(&str, FuncHints)] = &[
    ("binaryen.removable.if.unused", FuncHints::REMOVABLE_IF_UNUSED),
    ("binaryen.js.called", FuncHints::CALLED_BY_HOST),
    ("binaryen.idempotent", FuncHints::empty()),
    ("binaryen.inline", FuncHints::empty()),
];

fn hint_of(section: &str) -> Option<FuncHints> {
    SECTIONS.iter().find(|(name, _)| *name == section).map(|&(_, hint)| hint)
}

pub(crate) fn is_kept(section: &str) -> bool {
    hint_of(section).is_some_and(|hint| !hint.is_empty())
}

/// Moves the hints from the module's custom sections to its functions, and returns warnings.
pub(crate) fn read(module: &mut Module) -> Vec<String> {
    let sections: Vec<_> = module.customs.extract_if(.., |custom| hint_of(&custom.name).is_some()).collect();
    let mut warnings = Vec::new();
    for section in sections {
        match decode(&mut BinaryReader::new(&section.data, 0)) {
            Ok(places) => {
                for (func, offset, _) in places {
                    if offset == 0 && module.funcs.get(func).is_some() {
                        module.funcs[func].hints |= hint_of(&section.name).unwrap_or_default();
                    }
                }
            }
            Err(error) => {
                warnings.push(format!("the {} section is malformed and was left out: {error}", section.name))
            }
        }
    }
    warnings
}

/// The function, offset and payload of each hint.
pub(crate) fn decode<'a>(reader: &mut BinaryReader<'a>) -> wasmparser::Result<Vec<(FuncId, u32, &'a [u8])>> {
    let mut places = Vec::new();
    for _ in 0..reader.read_var_u32()? {
        let func = FuncId::new(reader.read_var_u32()? as usize);
        for _ in 0..reader.read_var_u32()? {
            let (offset, length) = (reader.read_var_u32()?, reader.read_var_u32()?);
            places.push((func, offset, reader.read_bytes(length as usize)?));
        }
    }
    Ok(places)
}

/// The contents of a section that marks the functions with these indices.
pub(crate) fn encode(indices: &[u32]) -> Vec<u8> {
    let mut data = Vec::new();
    indices.len().encode(&mut data);
    for index in indices {
        index.encode(&mut data);
        data.extend([1, 0, 0]);
    }
    data
}

/// The sections to write for a module whose functions are in this `order`.
pub(crate) fn sections(module: &Module, order: &[FuncId]) -> Vec<(&'static str, Vec<u8>)> {
    let section = |&(name, hint): &(&'static str, FuncHints)| {
        let marked = (0..).zip(order).filter(|&(_, &func)| module.funcs[func].hints.intersects(hint));
        let indices: Vec<u32> = marked.map(|(index, _)| index).collect();
        (!indices.is_empty()).then(|| (name, encode(&indices)))
    };
    SECTIONS.iter().filter_map(section).collect()
}
