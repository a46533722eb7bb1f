//! The text format, by way of the binary one.

use crate::Error;

/// Translates text to binary, without validating it.
pub fn parse_text(input: &[u8]) -> Result<Vec<u8>, Error> {
    let text = std::str::from_utf8(input).map_err(|error| {
        Error::Text(format!("neither a wasm binary nor UTF-8 text (at offset {:#x})", error.valid_up_to()))
    })?;
    let located = |mut error: wast::Error| {
        error.set_text(text);
        Error::Text(error.to_string())
    };
    let mut lexer = wast::lexer::Lexer::new(text);
    lexer.allow_confusing_unicode(true);
    let buffer = wast::parser::ParseBuffer::new_with_lexer(lexer).map_err(located)?;
    wast::parser::parse::<wast::Wat<'_>>(&buffer).and_then(|mut wat| wat.encode()).map_err(located)
}

/// Translates binary to text, with instructions in a flat list or `folded` into trees.
pub fn print_text(binary: &[u8], folded: bool) -> Result<String, Error> {
    let mut text = String::new();
    wasmprinter::Config::new()
        .fold_instructions(folded)
        .print(binary, &mut wasmprinter::PrintFmtWrite(&mut text))
        .map_err(|error| Error::Text(error.to_string()))?;
    Ok(text)
}
