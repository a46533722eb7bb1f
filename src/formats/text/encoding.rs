//! Text as editors and shells save it: UTF-8 or UTF-16, with or without a byte-order mark.

use std::borrow::Cow;

use wast::lexer::{Token, TokenKind};

use super::{comments, locate, tokens};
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
    let text = String::from_utf8_lossy(bytes);
    let Cow::Owned(lossy) = &text else { return Ok(text) };
    // A code page does no harm in a comment. Anywhere else its meaning would be a guess.
    let is_prose = |token: &Token| match token.kind {
        TokenKind::LineComment => !token.src(lossy).starts_with(comments::PREFIX),
        kind => kind == TokenKind::BlockComment,
    };
    let mut start = 0;
    let prose = tokens::lexer(lossy).iter(0).map_while(Result::ok).filter(is_prose).collect::<Vec<_>>();
    for (end, length) in
        prose.iter().map(|token| (token.offset, token.len as usize)).chain([(lossy.len(), 0)])
    {
        if let Some(at) = lossy[start..end].find(char::REPLACEMENT_CHARACTER) {
            let message = "neither a wasm binary nor UTF-8 text; if it is text, save it as UTF-8";
            return Err(locate::error(lossy, start + at, message));
        }
        start = end + length;
    }
    Ok(text)
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<Cow<'_, str>, Error> {
    let (pairs, odd) = bytes.as_chunks();
    let text: Option<String> = char::decode_utf16(pairs.iter().copied().map(unit)).map(Result::ok).collect();
    let damaged =
        || Error::Text("this starts as UTF-16 text, but is not valid UTF-16; save it as UTF-8".into());
    text.filter(|_| odd.is_empty()).map(Cow::from).ok_or_else(damaged)
}
