//! One walk over the tokens that rewrites what `wast` does not read into what it does.

use std::borrow::Cow;

use indexmap::IndexSet;
use wast::lexer::TokenKind;

use super::edits::Edits;
use super::tokens::{At, Tokens, literal};
use super::tuples::Tuples;
use super::{legacy_try, locate, spellings};
use crate::offsets::OffsetMap;
use crate::{Error, hints, strings};

/// A module or a whole script, rewritten so that the `wast` crate parses it.
///
/// That covers folded legacy `try`, strings, and wasm-opt's `pop`, tuples and annotations. Every
/// line keeps its number. Pass each module that `wast` encodes from it through
/// [`finish`](Self::finish).
#[derive(Debug)]
pub struct StandardText<'a> {
    source: &'a str,
    text: Cow<'a, str>,
    map: OffsetMap,
    /// The string constants, if strings are used at all.
    literals: Option<IndexSet<Vec<u8>>>,
    /// Where the first old spelling is, and what it is now.
    old_spelling: Option<(usize, String)>,
}

impl<'a> StandardText<'a> {
    /// Rewrites `source`. Spellings that the specification has dropped are left as they are.
    pub fn new(source: &'a str) -> Result<Self, Error> {
        Self::rewrite(source, false)
    }

    pub(super) fn rewrite(source: &'a str, accepts_old: bool) -> Result<Self, Error> {
        let located = |error: wast::Error| locate::error(source, error.span().offset(), &error.message());
        let tokens = &Tokens::new(source).map_err(located)?;
        let mut walk = Walk {
            tokens,
            edits: Edits::new(tokens),
            tuples: Tuples::new(tokens),
            lists: Vec::new(),
            func_count: 0,
            literals: None,
            accepts_old,
            old_spelling: None,
        };
        walk.run().map_err(located)?;
        let (text, map) = walk.edits.apply(source);
        Ok(Self { source, text, map, literals: walk.literals, old_spelling: walk.old_spelling })
    }

    /// What to tell the author of a text with old spellings.
    pub(super) fn warning(&self) -> Option<String> {
        let (offset, modern) = self.old_spelling.as_ref()?;
        let line = locate::line_number(self.source, *offset);
        Some(format!(
            "the text has outdated spellings, which were accepted; the first, on line {line}, is now `{modern}`"
        ))
    }

    /// The text for `wast`.
    pub fn as_str(&self) -> &str {
        &self.text
    }

    /// The offset in the source that `offset` in [`as_str`](Self::as_str) comes from.
    pub fn source_offset(&self, offset: usize) -> usize {
        self.map.original(offset)
    }

    /// An error at `offset` in [`as_str`](Self::as_str), which shows the line of the source.
    pub fn error(&self, offset: usize, message: &str) -> Error {
        locate::error(self.source, self.source_offset(offset), message)
    }

    /// Turns a module that `wast` encoded into the one that the source means.
    pub fn finish(&self, encoded: Vec<u8>) -> Vec<u8> {
        self.finish_with_map(&encoded).map_or(encoded, |(binary, _)| binary)
    }

    /// The finished module and the way back to `encoded`, unless the two are the same.
    pub(super) fn finish_with_map(&self, encoded: &[u8]) -> Option<(Vec<u8>, OffsetMap)> {
        strings::unmark(encoded, self.literals.as_ref()?)
    }
}

struct Walk<'a> {
    tokens: &'a Tokens<'a>,
    edits: Edits<'a>,
    tuples: Tuples<'a>,
    /// The lists that are open.
    lists: Vec<At>,
    /// How many functions the module has had so far.
    func_count: u32,
    literals: Option<IndexSet<Vec<u8>>>,
    accepts_old: bool,
    old_spelling: Option<(usize, String)>,
}

impl Walk<'_> {
    fn run(&mut self) -> Result<(), wast::Error> {
        let tokens = self.tokens;
        self.tuples.enter_module(0, &mut self.edits)?;
        let mut at = 0;
        while at < tokens.len() {
            if tokens.is(at, TokenKind::LParen) && tokens.is(at + 1, TokenKind::Annotation) {
                self.annotation(at);
                at = tokens.last(at);
            } else if tokens.is(at, TokenKind::LParen) {
                self.list(at)?;
                self.lists.push(at);
            } else if tokens.is(at, TokenKind::RParen) {
                self.lists.pop().into_iter().for_each(|list| self.tuples.leave(list, &mut self.edits));
            } else if tokens.is(at, TokenKind::Keyword) {
                self.word(at)?;
            } else if self.accepts_old && tokens.text(at) == "$\"\"" {
                // wasm-opt prints an empty name, which the standard forbids.
                self.edits.replace(at, "$#empty");
            }
            at += 1;
        }
        Ok(())
    }

    /// The head of the innermost open list. Fields may stand with no `(module ..)` around them.
    fn parent(&self) -> &str {
        self.lists.last().map_or("module", |&list| self.tokens.head(list))
    }

    /// A hint before a function becomes the custom section that holds it in a binary.
    fn annotation(&mut self, list: At) {
        let name = &self.tokens.head(list)[1..];
        if self.parent() == "module" && hints::is_kept(name) {
            let contents = literal(&hints::encode(&[self.func_count]));
            self.edits.replace(list + 1, format!("@custom \"{name}\" {contents}"));
        }
    }

    fn list(&mut self, list: At) -> Result<(), wast::Error> {
        let tokens = self.tokens;
        match (self.parent(), tokens.head(list)) {
            (_, "module") => {
                self.func_count = 0;
                self.tuples.enter_module(list + 2, &mut self.edits)?;
            }
            ("module" | "import", "func") => {
                self.func_count += 1;
                self.tuples.enter_func(list);
            }
            (_, "try") => legacy_try::flatten(tokens, list, &mut self.edits)?,
            // wasm-opt prints the exact type that it infers for a block, whatever the features.
            ("ref", "exact") if self.accepts_old && self.is_in_block_result() => {
                self.edits.remove([list, list + 1, tokens.last(list)]);
            }
            ("try" | "try_table", _) => {}
            (_, "catch" | "catch_all" | "delegate") if !self.follows_flat_try_table(list) => {
                return Err(legacy_try::misplaced(tokens, list));
            }
            ("local", "tuple") => {
                self.tuples.declare_local(self.lists[self.lists.len() - 1], list, &mut self.edits)?
            }
            _ => {}
        }
        Ok(())
    }

    fn is_in_block_result(&self) -> bool {
        let head = |list: At| self.tokens.head(list);
        matches!(self.lists[..], [.., block, result, _] if head(block) == "block" && head(result) == "result")
    }

    /// Whether the last word before `at`, outside the lists in between, is `try_table`.
    fn follows_flat_try_table(&self, at: At) -> bool {
        let (tokens, mut depth) = (self.tokens, 0);
        let word = (0..at).rev().find(|&at| {
            depth +=
                i32::from(tokens.is(at, TokenKind::RParen)) - i32::from(tokens.is(at, TokenKind::LParen));
            depth <= 0 && tokens.is(at, TokenKind::Keyword)
        });
        word.is_some_and(|at| tokens.text(at) == "try_table")
    }

    fn word(&mut self, at: At) -> Result<(), wast::Error> {
        let (tokens, edits) = (self.tokens, &mut self.edits);
        match tokens.text(at) {
            "local.get" | "local.set" | "local.tee" | "global.get" | "global.set" => {
                self.tuples.access(at, edits)
            }
            "tuple.make" | "tuple.drop" | "tuple.extract" => self.tuples.operator(at, edits)?,
            // The payload is on the stack already.
            "pop" if !tokens.is(at + 1, TokenKind::RParen) => {
                edits.instruction(at..tokens.last(at + 1) + 1, &[])
            }
            "if" if self.accepts_old
                && tokens.list_of(at).is_some_and(|list| spellings::name_arms(tokens, list, edits)) =>
            {
                self.old_spelling
                    .get_or_insert_with(|| (tokens.start(at), "(if .. (then ..) (else ..))".into()));
            }
            word if word.starts_with("string") => self.string_word(at)?,
            word if self.accepts_old => {
                if let Some(modern) = spellings::modern(word) {
                    edits.replace(at, &modern);
                    self.old_spelling.get_or_insert((tokens.start(at), modern));
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn string_word(&mut self, at: At) -> Result<(), wast::Error> {
        let tokens = self.tokens;
        let marked = match tokens.text(at) {
            // In a component, `string` alone is a value type.
            "string" if self.parent() == "ref" || tokens.text(at.saturating_sub(1)) == "ref.null" => {
                strings::MARKED_HEAP_TYPE.into()
            }
            "stringref" => format!("(ref null {})", strings::MARKED_HEAP_TYPE),
            "string.const" => {
                let bytes = tokens.string(at + 1).filter(|bytes| strings::decode_wtf8(bytes).is_some());
                let bytes = bytes.ok_or_else(|| tokens.error(at + 1, "expected a string in WTF-8"))?;
                self.edits.remove([at + 1]);
                strings::Instruction::Const(self.literals.get_or_insert_default().insert_full(bytes).0 as u32)
                    .mark_text()
            }
            word => match strings::Instruction::named(word) {
                Some(instruction) => instruction.mark_text(),
                None => return Ok(()),
            },
        };
        self.literals.get_or_insert_default();
        self.edits.replace(at, marked);
        Ok(())
    }
}
