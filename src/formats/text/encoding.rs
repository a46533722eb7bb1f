//! Text as editors and shells save it: UTF-8 or UTF-16, with or without a byte-order mark.

use std::borrow::Cow;

use crate::Error;

pub(super) fn decode(input: &[u8]) -> Result<Cow<'_, str>, Error> {
    match input {
        [0xef, 0xbb, 0xbf, rest @ ..] => utf8(rest),
        [0xff, 0xfe, rest @ ..] => utf16(rest, u16::from_le_bytes),
        [0xfe, 0xff, rest @ ..] => utf16(rest, u16::from_be_bytes),
        [b'\t'..=b';', 0, ..] => utf16(input, u16::from_le_bytes),
        [0, b'\t'..=b';', ..] => utf16(input, u16::from_be_bytes),
        _ => utf8(input),
    }
}

fn utf8(bytes: &[u8]) -> Result<Cow<'_, str>, Error> {
    std::str::from_utf8(bytes).map(Cow::from).map_err(|error| {
        let message = "neither a wasm binary nor UTF-8 text; if it is text, save it as UTF-8";
        super::locate::error(&String::from_utf8_lossy(bytes), error.valid_up_to(), message)
    })
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<Cow<'_, str>, Error> {
    let (pairs, odd) = bytes.as_chunks();
    let text: Option<String> = char::decode_utf16(pairs.iter().copied().map(unit)).map(Result::ok).collect();
    let damaged =
        || Error::Text("this starts as UTF-16 text, but is not valid UTF-16; save it as UTF-8".into());
    text.filter(|_| odd.is_empty()).map(Cow::from).ok_or_else(damaged)
}
