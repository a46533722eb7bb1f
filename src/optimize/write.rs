//! From a module to validated bytes.

use wasm_encoder::{NameSection, Section};

use super::Optimized;
use crate::formats::{self, Stackify, WriteOptions};
use crate::ir::Module;
use crate::{Error, Format, Options};

/// How the writer encodes the module under `options`.
pub(crate) fn encoding(options: &Options) -> WriteOptions {
    let levels = options.settings.levels;
    let by_levels =
        if levels.optimize >= 2 || levels.shrink >= 1 { Stackify::Full } else { Stackify::default() };
    let mut encoding = WriteOptions::default();
    encoding.names = options.debug_info || options.format != Format::Binary;
    encoding.stackify = options.stackify.unwrap_or(by_levels);
    encoding.align_locals = options.settings.favours_compression();
    encoding
}

pub(super) fn write(module: Module, options: &Options, optimized: &mut Optimized) -> Result<Vec<u8>, Error> {
    let encoding = encoding(options);
    optimized.warn(stale_sections_warning(&module));
    let mut bytes = formats::write_binary(&module, &encoding);
    if let Some(name) = module.name.as_ref().filter(|_| options.module_name && !encoding.names) {
        let mut names = NameSection::new();
        names.module(name);
        names.append_to(&mut bytes);
    }
    let features = module.features;
    drop(module);
    formats::validate(&bytes, features)
        .map_err(|error| Error::internal(format!("the output is not valid: {error}")))?;
    Ok(bytes)
}

fn stale_sections_warning(module: &Module) -> Option<String> {
    let names = module.customs.iter().map(|section| section.name.as_str());
    let (dwarf, mut dropped): (Vec<&str>, Vec<&str>) =
        names.filter(|name| formats::is_stale_section(name)).partition(|name| name.starts_with(".debug_"));
    if !dwarf.is_empty() {
        dropped.insert(0, "DWARF");
    }
    (!dropped.is_empty()).then(|| {
        format!("dropped sections whose code offsets would be stale: {}", dropped.join(", ").escape_debug())
    })
}
