//! The `target_features` section, in which a toolchain lists the features that a module may use.

use wasm_encoder::Encode;
use wasm_hone_ir::{Features, Module};
use wasmparser::BinaryReader;

pub(crate) const SECTION: &str = "target_features";

/// The prefix of a feature that must not be used.
const FORBIDDEN: u8 = b'-';

/// The prefix and name of each entry, up to and including the first that is malformed.
fn entries(section: &[u8]) -> impl Iterator<Item = wasmparser::Result<(u8, &str)>> {
    let mut reader = BinaryReader::new(section, 0);
    let mut left = reader.read_var_u32().unwrap_or(0);
    std::iter::from_fn(move || {
        left = left.checked_sub(1)?;
        Some(
            reader.read_u8().and_then(|prefix| Ok((prefix, reader.read_string()?))).inspect_err(|_| left = 0),
        )
    })
}

/// The names that the contents of a `target_features` section list as used, as far as they can be read.
pub fn declared_features(section: &[u8]) -> impl Iterator<Item = &str> {
    entries(section).flatten().filter(|&(prefix, _)| prefix != FORBIDDEN).map(|(_, name)| name)
}

/// Takes `features` out of those that passes may use and out of the `target_features` section, so that
/// neither a later pass nor a later tool brings them back. Returns whether the module had any of them.
pub fn withdraw_features(module: &mut Module, features: Features) -> bool {
    let had_any = module.features.intersects(features);
    module.features -= features;
    let is_withdrawn = |&(prefix, name): &(u8, &str)| {
        prefix != FORBIDDEN && Features::named(name).is_some_and(|named| named.intersects(features))
    };
    for section in module.customs.iter_mut().filter(|section| section.name == SECTION) {
        let Ok(mut kept) = entries(&section.data).collect::<Result<Vec<_>, _>>() else { continue };
        if kept.extract_if(.., |entry| is_withdrawn(entry)).count() > 0 {
            let mut data = Vec::new();
            kept.len().encode(&mut data);
            for (prefix, name) in kept {
                data.push(prefix);
                name.encode(&mut data);
            }
            section.data = data;
        }
    }
    had_any
}
