//! Optimizes each core module of a component.

use wasm_hone_formats::{self as formats, map_core_modules, validate_component};

use super::{Optimized, optimize_module};
use crate::{Error, Options};

pub(super) fn optimize_component(
    input: &[u8],
    options: &Options,
    optimized: &mut Optimized,
) -> Result<Vec<u8>, Error> {
    if let Some(flag) = options.debug.flag_for_one_module() {
        return Err(Error::argument(format!("{flag} works on a core module, and this is a component")));
    }
    let parsed;
    let binary = if formats::is_binary(input) {
        input
    } else {
        parsed = formats::parse_text(input)?;
        &parsed
    };
    validate_component(binary)?;
    let output = map_core_modules(binary, |offset, module| {
        let earlier_files = std::mem::take(&mut optimized.files);
        let (output, _) =
            optimize_module(module, options, optimized).map_err(|error| at_offset(error, offset))?;
        if let Some((path, _)) = optimized.files.first().filter(|_| !earlier_files.is_empty()) {
            let path = path.display();
            return Err(Error::argument(format!("each core module of this component would write {path}")));
        }
        optimized.files.extend(earlier_files);
        Ok(output)
    })?;
    validate_component(&output).map_err(|error| broken_by(options, &error))?;
    Ok(output)
}

/// Makes an offset in a core module one in the component.
pub(crate) fn at_offset(mut error: Error, start: u64) -> Error {
    use formats::Error::{Disabled, Invalid, Unsupported};
    if let Error::Input(Invalid { offset, .. } | Disabled { offset, .. } | Unsupported { offset, .. }) =
        &mut error
    {
        *offset += start;
    }
    error
}

/// The error for modules that do not fit their component. Only a pass that changes interfaces may
/// cause that.
fn broken_by(options: &Options, error: &formats::Error) -> Error {
    match options.passes_changing_behaviour().collect::<Vec<_>>().as_slice() {
        [] => Error::internal(format!("the output is not a valid component: {error}")),
        suspects => Error::Refused {
            pass: suspects.join(" or --"),
            message: format!("it changed an import or export that the component relies on: {error}"),
        },
    }
}
