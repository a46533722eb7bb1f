//! Components, as far as it takes to replace the core modules in them.

use wasm_encoder::{ComponentSectionId, Encode};
use wasmparser::{Parser, Payload, Validator, WasmFeatures};

use crate::Error;

/// Checks a component, but for the function bodies of its core modules.
pub fn validate_component(bytes: &[u8]) -> Result<(), Error> {
    let mut validator = Validator::new_with_features(WasmFeatures::all());
    Parser::new(0).parse_all(bytes).try_for_each(|payload| Ok(validator.payload(&payload?).map(drop)?))
}

/// Copies a component, with each core module, at any depth, replaced by what `map` gives for its
/// offset and its bytes. The contents of all other sections stay byte for byte.
pub fn map_core_modules<E: From<Error>>(
    component: &[u8],
    mut map: impl FnMut(u64, &[u8]) -> Result<Vec<u8>, E>,
) -> Result<Vec<u8>, E> {
    let slice = |range: std::ops::Range<u64>| {
        let bytes = component.get(range.start as usize..range.end as usize);
        bytes.ok_or_else(|| Error::cut_short(component.len() as u64))
    };
    let add_section = |out: &mut Vec<u8>, id: u8, contents: &[u8]| {
        out.push(id);
        contents.encode(out);
    };
    // The component that is being copied, and those around it.
    let (mut current, mut outer) = (Vec::new(), Vec::new());
    let mut is_in_module = false;
    for payload in Parser::new(0).parse_all(component) {
        match payload.map_err(Error::from)? {
            Payload::End(_) if is_in_module => is_in_module = false,
            _ if is_in_module => {}
            Payload::Version { range, .. } => current.extend(slice(range)?),
            Payload::ModuleSection { unchecked_range, .. } => {
                let module = map(unchecked_range.start, slice(unchecked_range)?)?;
                add_section(&mut current, ComponentSectionId::CoreModule.into(), &module);
                is_in_module = true;
            }
            Payload::ComponentSection { .. } => outer.push(std::mem::take(&mut current)),
            Payload::End(_) => {
                if let Some(parent) = outer.pop() {
                    let nested = std::mem::replace(&mut current, parent);
                    add_section(&mut current, ComponentSectionId::Component.into(), &nested);
                }
            }
            other => {
                if let Some((id, range)) = other.as_section() {
                    add_section(&mut current, id, slice(range)?);
                }
            }
        }
    }
    Ok(current)
}
