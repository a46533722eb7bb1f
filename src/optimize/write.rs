//! From a module to validated bytes.

use wasm_encoder::{NameSection, Section};
use wasm_hone_debuginfo::SourceMap;
use wasm_hone_formats::{self as formats, Stackify, WriteOptions};
use wasm_hone_ir::Module;

use super::{Optimized, debug};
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

/// The output, and its source map if it has one.
pub(super) fn write(
    module: Module,
    input: Option<&debug::Input<'_>>,
    options: &Options,
    optimized: &mut Optimized,
) -> Result<(Vec<u8>, Option<SourceMap>), Error> {
    let encoding = encoding(options);
    let keeps_dwarf = debug::check_sections(&module, options, optimized);
    let (mut bytes, moved) = match input {
        Some(input) => {
            let (bytes, layout) = formats::write_binary_with_layout(&module, &encoding);
            (bytes, Some((input, layout)))
        }
        None => (formats::write_binary(&module, &encoding), None),
    };
    if let Some(name) = module.name.as_ref().filter(|_| options.module_name && !encoding.names) {
        let mut names = NameSection::new();
        names.module(name);
        names.append_to(&mut bytes);
    }
    let features = module.features;
    let (validity, ()) = rayon::join(|| formats::validate(&bytes, features), move || drop(module));
    validity.map_err(|error| match error {
        formats::Error::Invalid { is_past_limit: true, .. } => Error::TooLarge { message: error.to_string() },
        _ => Error::internal(format!("the output is not valid: {error}")),
    })?;
    let source_map = debug::write(&mut bytes, moved, keeps_dwarf, options, optimized)?;
    Ok((bytes, source_map))
}
