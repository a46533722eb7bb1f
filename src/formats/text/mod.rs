//! The text format, by way of the binary one. `wast` parses and `wasmprinter` prints; the files
//! here add what they lack.

mod blocks;
mod comments;
mod dialect;
mod edits;
mod encoding;
mod fold;
mod legacy_try;
mod lines;
mod locate;
mod oversized;
mod print;
mod spellings;
mod tokens;
mod tuples;

use wasm_hone_ir::Features;
use wast::Wat;
use wast::core::{Func, FuncKind, Module, ModuleField, ModuleKind};

use crate::{Error, Loaded, ReadOptions, read_binary, validate};
pub use comments::{LocatedText, parse_located_text};
pub use dialect::StandardText;
pub use print::{print_lines, print_located_text, print_text};

/// Translates text to binary. The result may be invalid: [`read`](crate::read) tells on which line.
pub fn parse_text(input: &[u8]) -> Result<Vec<u8>, Error> {
    parse_text_with_warning(input).map(|(binary, _)| binary)
}

/// Like [`parse_text`], with the warning for outdated spellings if the text has any.
pub fn parse_text_with_warning(input: &[u8]) -> Result<(Vec<u8>, Option<String>), Error> {
    let source = encoding::decode(input)?;
    let text = StandardText::rewrite(&source, true)?;
    let is_valid = |binary: &[u8]| validate(binary, Features::all()).is_ok();
    let binary = text.finish(encode(&text, Attempt::Plain, |_, binary| binary)?);
    if is_valid(&binary) {
        return Ok((binary, text.warning()));
    }
    let marked = text.finish(encode(&text, Attempt::Lenient, |_, binary| binary)?);
    Ok((if is_valid(&marked) { marked } else { binary }, text.warning()))
}

pub(crate) fn read_text(input: &[u8], options: &ReadOptions) -> Result<Loaded, Error> {
    let source = encoding::decode(input)?;
    let text = StandardText::rewrite(&source, true)?;
    let mut loaded =
        match read_binary(&text.finish(encode(&text, Attempt::Plain, |_, binary| binary)?), options) {
            Err(error) if error.offset().is_some() => encode(&text, Attempt::Lenient, |fields, binary| {
                read_located(&text, fields, &binary, options)
            })??,
            read => read?,
        };
    loaded.warnings.extend(text.warning());
    Ok(loaded)
}

/// Reads the encoding of `fields`, and gives an error its place in the source.
fn read_located(
    text: &StandardText<'_>,
    fields: &[ModuleField<'_>],
    encoded: &[u8],
    options: &ReadOptions,
) -> Result<Loaded, Error> {
    let (binary, map) =
        text.finish_with_map(encoded).unwrap_or_else(|| (encoded.to_vec(), Default::default()));
    read_binary(&binary, options).map_err(|error| {
        let span = error
            .offset()
            .and_then(|offset| locate::span_of(fields, encoded, map.original(offset as usize) as u64));
        match span {
            Some(span) => text.error(span.offset(), &error.cause()),
            None => error,
        }
    })
}

#[derive(Clone, Copy, PartialEq)]
enum Attempt {
    Plain,
    /// Records where instructions are.
    Located,
    /// Also follows wasm-opt's rules for blocks, for a module that was invalid as it stood.
    Lenient,
}

/// Hands the module's resolved fields and its encoding to `then`.
fn encode<T>(
    text: &StandardText<'_>,
    attempt: Attempt,
    then: impl FnOnce(&[ModuleField<'_>], Vec<u8>) -> T,
) -> Result<T, Error> {
    let located = |error: wast::Error| text.error(error.span().offset(), &error.message());
    let mut buffer =
        wast::parser::ParseBuffer::new_with_lexer(tokens::lexer(text.as_str())).map_err(located)?;
    let mut wat: Wat<'_> =
        wast::parser::parse(buffer.track_instr_spans(attempt != Attempt::Plain)).map_err(located)?;
    if let (Attempt::Lenient, Wat::Module(module)) = (attempt, &mut wat) {
        module.resolve().map_err(located)?;
        for field in fields(&mut wat) {
            if let ModuleField::Func(Func { kind: FuncKind::Inline { locals, expression }, .. }) = field {
                blocks::adjust(locals, expression);
            }
        }
    }
    let binary = wat.encode().map_err(located)?;
    Ok(then(fields(&mut wat), binary))
}

fn fields<'m, 'a>(wat: &'m mut Wat<'a>) -> &'m mut [ModuleField<'a>] {
    match wat {
        Wat::Module(Module { kind: ModuleKind::Text(fields), .. }) => fields,
        _ => &mut [],
    }
}
