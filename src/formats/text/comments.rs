//! `;;@ file:line:column` comments. One holds until the next or the end of its function, in the order
//! of the text. `;;@` alone says that what follows has no location.

use wasm_hone_debuginfo::{Location, SourceMap};
use wasm_hone_ir::Features;
use wast::core::{FuncKind, ModuleField};
use wast::lexer::TokenKind;

use super::{Attempt, StandardText, encode, encoding, tokens};
use crate::{Error, validate};
use crate::{operators, outline};

pub(super) const PREFIX: &str = ";;@";

/// Text as a binary, with where its instructions come from.
#[derive(Debug)]
#[non_exhaustive]
pub struct LocatedText {
    /// What [`parse_text`](crate::parse_text) gives.
    pub binary: Vec<u8>,
    /// What the `;;@` comments say, if there are any.
    pub comments: Option<SourceMap>,
    /// The line and column of each instruction in the text itself. The file's name is empty.
    pub positions: SourceMap,
    /// Which comments could not be read.
    pub warnings: Vec<String>,
}

/// The offsets in the binary and in the source of a function, and then of its instructions.
type Places = Vec<(u32, usize)>;

/// Translates text to binary, and keeps track of places in the source.
pub fn parse_located_text(input: &[u8]) -> Result<LocatedText, Error> {
    let source = encoding::decode(input)?;
    let text = StandardText::rewrite(&source, true)?;
    let attempt = |attempt| encode(&text, attempt, |fields, encoded| locate(&text, fields, encoded));
    let is_valid = |(binary, _): &(Vec<u8>, _)| validate(binary, Features::all()).is_ok();
    let first = attempt(Attempt::Located)?;
    let (binary, funcs) = if is_valid(&first) {
        first
    } else {
        Some(attempt(Attempt::Lenient)?).filter(is_valid).unwrap_or(first)
    };

    let line_starts: Vec<usize> =
        [0].into_iter().chain(source.match_indices('\n').map(|(at, _)| at + 1)).collect();
    let position = |at: usize| {
        let line = line_starts.partition_point(|&start| start <= at);
        Location::new("", line as u32, (at - line_starts[line - 1]) as u32)
    };
    let positions =
        SourceMap::from_locations(funcs.iter().flatten().map(|&(offset, at)| (offset, Some(position(at)))));

    let comments = find_comments(&source);
    let mut unreadable =
        comments.iter().filter(|comment| !comment.text.is_empty() && comment.location.is_none());
    let warning = unreadable.next().map(|comment| {
        let line = position(comment.end).line;
        format!(
            "comments that are not `{PREFIX} file:line:column` give no location; the first is on line {line}"
        )
    });
    let locations = funcs.iter().flat_map(|places| {
        let func = places[0].1;
        let comments = &comments;
        places.iter().map(move |&(offset, at)| {
            let latest = comments[..comments.partition_point(|comment| comment.end <= at)].last();
            (offset, latest.filter(|comment| comment.next_word >= func).and_then(|comment| comment.location))
        })
    });
    let comments = (!comments.is_empty()).then(|| SourceMap::from_locations(locations));
    Ok(LocatedText { binary, comments, positions, warnings: warning.into_iter().collect() })
}

struct Comment<'a> {
    text: &'a str,
    location: Option<Location<'a>>,
    end: usize,
    /// Where the first token after it starts that is not `(`.
    next_word: usize,
}

fn find_comments(source: &str) -> Vec<Comment<'_>> {
    let (mut comments, mut settled) = (Vec::<Comment<'_>>::new(), 0);
    for token in tokens::lexer(source).iter(0).map_while(Result::ok) {
        match token.kind {
            TokenKind::LineComment => comments.extend(token.src(source).strip_prefix(PREFIX).map(|text| {
                let end = token.offset + PREFIX.len();
                Comment { text: text.trim(), location: Location::parse(text.trim()), end, next_word: end }
            })),
            TokenKind::Whitespace | TokenKind::BlockComment | TokenKind::LParen => {}
            _ => {
                comments[settled..].iter_mut().for_each(|comment| comment.next_word = token.offset);
                settled = comments.len();
            }
        }
    }
    comments
}

/// The finished binary, and the places of each function in it.
fn locate(text: &StandardText<'_>, fields: &[ModuleField<'_>], encoded: Vec<u8>) -> (Vec<u8>, Vec<Places>) {
    let (finished, back) = text.finish_with_map(&encoded).unzip();
    let forth = back.unwrap_or_default().inverse();
    let funcs = fields.iter().filter_map(|field| match field {
        ModuleField::Func(func) => Some(func),
        _ => None,
    });
    let places = funcs.zip(outline::bodies(&encoded)).map(|(func, body)| {
        let spans = match &func.kind {
            FuncKind::Inline { expression, .. } => expression.instr_spans.as_deref().unwrap_or_default(),
            _ => &[],
        };
        let offsets = operators::of(&body).map(|(offset, _)| offset);
        let all = [(body.range().start, &func.span)].into_iter().chain(offsets.zip(spans));
        all.map(|(offset, span)| (forth.original(offset as usize) as u32, text.source_offset(span.offset())))
            .collect()
    });
    let places = places.collect();
    (finished.unwrap_or(encoded), places)
}
