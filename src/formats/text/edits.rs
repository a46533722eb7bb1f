//! Changes to a source, token by token. Line breaks are never touched, so lines keep their numbers.

use std::borrow::Cow;
use std::ops::{Range, RangeInclusive};

use super::tokens::{At, Tokens};
use crate::offsets::OffsetMap;

pub(super) struct Edits<'a> {
    tokens: &'a Tokens<'a>,
    list: Vec<(Range<usize>, String)>,
}

impl<'a> Edits<'a> {
    pub(super) fn new(tokens: &'a Tokens<'a>) -> Self {
        Self { tokens, list: Vec::new() }
    }

    pub(super) fn replace(&mut self, at: At, text: impl Into<String>) {
        self.replace_all(at..=at, text.into());
    }

    /// Replaces several tokens of one line, and the spaces between them.
    pub(super) fn replace_all(&mut self, tokens: RangeInclusive<At>, text: String) {
        self.list.push((self.tokens.start(*tokens.start())..self.tokens.end(*tokens.end()), text));
    }

    pub(super) fn remove(&mut self, tokens: impl IntoIterator<Item = At>) {
        tokens.into_iter().for_each(|at| self.replace(at, " "));
    }

    pub(super) fn insert_before(&mut self, at: At, text: &str) {
        let start = self.tokens.start(at);
        self.list.push((start..start, format!(" {text} ")));
    }

    /// Replaces the flat or folded instruction in the tokens `at..end` by a sequence.
    ///
    /// `wast` allows flat instructions among the operands of a folded one, so the last of the
    /// sequence becomes the head and the others follow the operands.
    pub(super) fn instruction(&mut self, Range { start: at, end }: Range<At>, sequence: &[String]) {
        self.remove(at + 1..end);
        match (self.tokens.list_of(at), sequence.split_last()) {
            (None, _) => self.replace(at, sequence.join(" ")),
            (Some(list), None) => self.remove([list, at, self.tokens.last(list)]),
            (Some(list), Some((last, others))) => {
                self.replace(at, last);
                self.insert_before(self.tokens.last(list), &others.join(" "));
            }
        }
    }

    /// The edited source. Of two edits to one token the first counts.
    pub(super) fn apply(mut self, source: &str) -> (Cow<'_, str>, OffsetMap) {
        let mut map = OffsetMap::default();
        if self.list.is_empty() {
            return (source.into(), map);
        }
        self.list.sort_by_key(|(range, _)| (range.start, range.end));
        let (mut text, mut copied) = (String::with_capacity(source.len()), 0);
        for (range, replacement) in &self.list {
            if range.start >= copied {
                text += &source[copied..range.start];
                map.note(text.len(), range.start);
                text += replacement;
                map.note(text.len(), range.end);
                copied = range.end;
            }
        }
        ((text + &source[copied..]).into(), map)
    }
}
