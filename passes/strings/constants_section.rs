//! The `string.consts` section: a JSON array of the strings that the host supplies as the imported
//! globals `"string.const" "0"`, `"1"` and so on.

use wasm_hone_interp::parse_json_strings;
use wasm_hone_ir::{CustomSection, Module};

use crate::{Error, ModuleContext};

pub(super) const IMPORT_MODULE: &str = "string.const";
const NAME: &str = "string.consts";

/// Removes the section, and returns its strings.
pub(super) fn take(cx: &ModuleContext<'_>, module: &mut Module) -> Result<Vec<Vec<u16>>, Error> {
    let Some(section) = module.custom(NAME) else { return Ok(Vec::new()) };
    let strings = std::str::from_utf8(&section.data).ok().and_then(parse_json_strings);
    let strings =
        strings.ok_or_else(|| cx.refuse(format!("the {NAME} section is not a JSON array of strings")))?;
    module.customs.retain(|custom| custom.name != NAME);
    Ok(strings)
}

pub(super) fn put(module: &mut Module, strings: &[Vec<u16>]) {
    let quoted: Vec<String> = strings.iter().map(|units| quote(units)).collect();
    module.customs.push(CustomSection::new(NAME, format!("[{}]", quoted.join(",")).into_bytes()));
}

/// A JSON string, all in ASCII.
pub(super) fn quote(units: &[u16]) -> String {
    let mut text = String::from('"');
    for &unit in units {
        match u8::try_from(unit) {
            Ok(byte @ (b'"' | b'\\')) => text.extend(['\\', byte.into()]),
            Ok(b'\n') => text += "\\n",
            Ok(byte @ b' '..=b'~') => text.push(byte.into()),
            _ => text += &format!("\\u{unit:04x}"),
        }
    }
    text + "\""
}
