//! From bytes to a module with the features that passes may use.

use wasm_hone_formats::{self as formats, ReadOptions};
use wasm_hone_ir::{self as ir, Module};

use super::{Optimized, debug};
use crate::{Error, Features, Options, identify};

pub(super) fn read(
    input: &[u8],
    debug: Option<&debug::Input<'_>>,
    options: &Options,
    optimized: &mut Optimized,
) -> Result<Module, Error> {
    let mut how = ReadOptions::default();
    how.inner_names = super::write::encoding(options).names;
    // Linkers pad the table index of `call_indirect`, and the writer never does.
    how.allowed = options.allowed_features() | Features::CALL_INDIRECT_OVERLONG;
    how.origins = debug.is_some();
    let mut loaded = formats::read(input, &how).map_err(|error| identify::explain(input, error))?;
    optimized.warn(loaded.warnings);
    // Text has now been checked. Origins must be offsets in the binary that has its debug information.
    if let Some(debug) = debug.filter(|_| !formats::is_binary(input)) {
        loaded = formats::read_binary(&debug.binary, &how)?;
    }

    let mut module = loaded.module;
    module.features |= options.enabled.with_implied() & how.allowed;
    if options.settings.verify_each {
        ir::verify(&module).map_err(|error| Error::internal(format!("after reading: {error}")))?;
    }
    Ok(module)
}
