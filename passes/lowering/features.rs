//! Withdrawing a feature, so that neither a later pass nor a later tool brings it back.

use wasm_hone_ir::{Features, Module};

/// Takes `features` out of those that passes may use and out of the `target_features` section.
/// Returns whether the module had any of them.
pub(super) fn withdraw(module: &mut Module, features: Features) -> bool {
    let had_any = module.features.intersects(features);
    module.features -= features;
    for section in module.customs.iter_mut().filter(|section| section.name == "target_features") {
        if let Some(data) = without(&section.data, features) {
            section.data = data;
        }
    }
    had_any
}

/// The section without its entries that declare a use of `features`, unless it is malformed.
fn without(mut section: &[u8], features: Features) -> Option<Vec<u8>> {
    let mut kept = Vec::new();
    for _ in 0..take_count(&mut section)? {
        let entry = section;
        let is_forbidden = *section.split_off_first()? == b'-';
        let length = take_count(&mut section)?;
        let name = str::from_utf8(section.split_off(..length)?).ok()?;
        if is_forbidden || !Features::named(name).is_some_and(|named| named.intersects(features)) {
            kept.push(&entry[..entry.len() - section.len()]);
        }
    }
    let (mut data, mut count) = (Vec::new(), kept.len());
    while count >= 0x80 {
        data.push(count as u8 | 0x80);
        count >>= 7;
    }
    data.push(count as u8);
    data.extend(kept.concat());
    Some(data)
}

fn take_count(bytes: &mut &[u8]) -> Option<usize> {
    let length = bytes.iter().take(5).position(|byte| byte & 0x80 == 0)? + 1;
    let digits = bytes.split_off(..length)?.iter().rev();
    Some(digits.fold(0, |count, byte| count << 7 | usize::from(byte & 0x7f)))
}
