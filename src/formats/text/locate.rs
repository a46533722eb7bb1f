//! Errors that show a line of the source, also when it is the binary that failed validation.

use wasmparser::{FromReader, Parser, Payload, SectionLimited};
use wast::core::{FuncKind, ModuleField};
use wast::token::Span;

use crate::{Error, operators};

/// How many characters of a line are shown on each side of the caret.
const CONTEXT: usize = 60;

pub(super) fn line_number(source: &str, offset: usize) -> usize {
    source.bytes().take(offset).filter(|&byte| byte == b'\n').count() + 1
}

pub(super) fn error(source: &str, offset: usize, message: &str) -> Error {
    let (before, after) = source.split_at(source.floor_char_boundary(offset));
    let before = before.rsplit('\n').next().unwrap_or_default();
    let (line, column) = (line_number(source, offset), before.chars().count() + 1);
    let shown = |c: char| if c.is_control() { ' ' } else { c };
    let left: String = before.chars().skip(column.saturating_sub(CONTEXT + 1)).map(shown).collect();
    let right: String = after.lines().next().unwrap_or_default().chars().take(CONTEXT).map(shown).collect();
    let (gutter, indent) = (" ".repeat(line.to_string().len()), " ".repeat(left.chars().count()));
    let advice = after.chars().next().and_then(advice).map_or(String::new(), |advice| format!("; {advice}"));
    Error::Text(format!(
        "{message}{advice} (at line {line}, column {column})\n {line} | {left}{right}\n {gutter} | {indent}^"
    ))
}

/// What to do about a character that the shown line hides, or that passes for another.
fn advice(character: char) -> Option<&'static str> {
    Some(match character {
        '\0' => "save the text as UTF-8",
        '\x1b' => "remove the terminal's colour codes",
        '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}' => "remove this invisible character",
        '\u{2018}'..='\u{201f}' => "write a plain \" in place of this typographic quote",
        '\u{2010}'..='\u{2015}' | '\u{2212}' => "write a plain - in place of this typographic dash",
        _ if character.is_whitespace() && !character.is_ascii() => "write a plain space in place of this one",
        _ => return None,
    })
}

/// Where the resolved `fields` have what is at `offset` in their encoding `binary`.
pub(super) fn span_of(fields: &[ModuleField<'_>], binary: &[u8], offset: u64) -> Option<Span> {
    let mut funcs = fields.iter().filter_map(|field| match field {
        ModuleField::Func(func) => Some(func),
        _ => None,
    });
    macro_rules! nth {
        ($section:expr, $($field:pat => $span:expr),+) => {{
            let index = entry_at($section, offset)?;
            return fields.iter().filter_map(|field| match field { $($field => Some($span),)+ _ => None }).nth(index);
        }};
    }
    for payload in Parser::new(0).parse_all(binary) {
        match payload.ok()? {
            Payload::CodeSectionStart { .. } => {}
            Payload::CodeSectionEntry(body) => {
                let func = funcs.next()?;
                if let (true, FuncKind::Inline { expression, .. }) = (offset < body.range().end, &func.kind) {
                    let reached = operators::of(&body).take_while(|&(start, _)| start <= offset).count();
                    let spans = expression.instr_spans.as_deref().unwrap_or_default();
                    return Some(
                        reached
                            .checked_sub(1)
                            .and_then(|index| spans.get(index).copied())
                            .unwrap_or(func.span),
                    );
                }
            }
            payload if payload.as_section().is_none_or(|(_, range)| !range.contains(&offset)) => {}
            Payload::TypeSection(types) => {
                nth!(types, ModuleField::Type(ty) => ty.span, ModuleField::Rec(group) => group.span)
            }
            Payload::ImportSection(imports) => nth!(imports, ModuleField::Import(import) => import.span),
            Payload::FunctionSection(types) => nth!(types, ModuleField::Func(func) => func.span),
            Payload::TableSection(tables) => nth!(tables, ModuleField::Table(table) => table.span),
            Payload::MemorySection(memories) => nth!(memories, ModuleField::Memory(memory) => memory.span),
            Payload::TagSection(tags) => nth!(tags, ModuleField::Tag(tag) => tag.span),
            Payload::GlobalSection(globals) => nth!(globals, ModuleField::Global(global) => global.span),
            Payload::ExportSection(exports) => nth!(exports, ModuleField::Export(export) => export.span),
            Payload::ElementSection(elems) => nth!(elems, ModuleField::Elem(elem) => elem.span),
            Payload::DataSection(segments) => nth!(segments, ModuleField::Data(data) => data.span),
            _ => break,
        }
    }
    fields.iter().find_map(|field| match field {
        ModuleField::Start(func) => Some(func.span()),
        _ => None,
    })
}

/// The index of the entry that `offset` is in.
fn entry_at<'a, T: FromReader<'a>>(section: SectionLimited<'a, T>, offset: u64) -> Option<usize> {
    let starts = section.into_iter_with_offsets().map_while(Result::ok);
    Some(starts.take_while(|&(start, _)| start <= offset).count().saturating_sub(1))
}
