//! From bytes to a module with the features that passes may use.

use super::Optimized;
use crate::formats::{self, ReadOptions};
use crate::ir::{self, Module};
use crate::{Error, Features, Options, identify};

pub(super) fn read(input: &[u8], options: &Options, optimized: &mut Optimized) -> Result<Module, Error> {
    let mut how = ReadOptions::default();
    how.inner_names = super::write::encoding(options).names;
    // Linkers pad the table index of `call_indirect`, and the writer never does.
    how.allowed = options.disabled.complement() | Features::CALL_INDIRECT_OVERLONG;
    let loaded = formats::read(input, &how).map_err(|error| identify::explain(input, error))?;
    optimized.warn(loaded.warnings);

    let mut module = loaded.module;
    module.features |= options.enabled.with_implied() & how.allowed;
    if options.settings.verify_each {
        ir::verify(&module).map_err(|error| Error::internal(format!("after reading: {error}")))?;
    }
    Ok(module)
}
