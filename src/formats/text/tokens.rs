//! Source text as tokens, with each list's extent.

use wast::lexer::{Lexer, TokenKind};

/// The position of a token in [`Tokens`].
pub(super) type At = usize;

#[derive(Clone, Copy)]
struct Token {
    kind: TokenKind,
    start: u32,
    len: u32,
    /// For a `(`, its `)`; otherwise the token itself.
    last: u32,
}

/// The tokens of a source, without white space and comments.
pub(super) struct Tokens<'a> {
    source: &'a str,
    tokens: Vec<Token>,
}

pub(super) fn lexer(source: &str) -> Lexer<'_> {
    let mut lexer = Lexer::new(source);
    lexer.allow_confusing_unicode(true);
    lexer
}

impl<'a> Tokens<'a> {
    pub(super) fn new(source: &'a str) -> Result<Self, wast::Error> {
        if u32::try_from(source.len()).is_err() {
            return Err(error_at(0, "text of 4 GiB or more is not supported"));
        }
        let (mut tokens, mut open) = (Vec::<Token>::new(), Vec::new());
        for token in lexer(source).iter(0) {
            let (token, at) = (token?, tokens.len());
            match token.kind {
                TokenKind::Whitespace | TokenKind::LineComment | TokenKind::BlockComment => continue,
                TokenKind::LParen => open.push(at),
                TokenKind::RParen => {
                    let list = open.pop().ok_or_else(|| error_at(token.offset, "this `)` closes nothing"))?;
                    tokens[list].last = at as u32;
                }
                _ => {}
            }
            tokens.push(Token {
                kind: token.kind,
                start: token.offset as u32,
                len: token.len,
                last: at as u32,
            });
        }
        match open.pop() {
            Some(list) => {
                Err(error_at(tokens[list].start as usize, "expected `)`: this `(` is never closed"))
            }
            None => Ok(Self { source, tokens }),
        }
    }

    pub(super) fn len(&self) -> usize {
        self.tokens.len()
    }

    pub(super) fn is(&self, at: At, kind: TokenKind) -> bool {
        self.tokens.get(at).is_some_and(|token| token.kind == kind)
    }

    pub(super) fn start(&self, at: At) -> usize {
        self.tokens.get(at).map_or(self.source.len(), |token| token.start as usize)
    }

    pub(super) fn end(&self, at: At) -> usize {
        self.start(at) + self.tokens.get(at).map_or(0, |token| token.len as usize)
    }

    /// The token's text, which is empty past the end.
    pub(super) fn text(&self, at: At) -> &'a str {
        &self.source[self.start(at)..self.end(at)]
    }

    /// The last token of the atom or list that starts at `at`.
    pub(super) fn last(&self, at: At) -> At {
        self.tokens.get(at).map_or(at, |token| token.last as usize)
    }

    /// The atom or list that starts at `at`, on one line.
    pub(super) fn quote(&self, at: At) -> String {
        (at..=self.last(at)).map(|at| self.text(at)).collect::<Vec<_>>().join(" ")
    }

    /// The first word of the list at `at`, or nothing if no list starts there.
    pub(super) fn head(&self, at: At) -> &'a str {
        if self.is(at, TokenKind::LParen) { self.text(at + 1) } else { "" }
    }

    /// The list that the word at `at` is the head of.
    pub(super) fn list_of(&self, at: At) -> Option<At> {
        at.checked_sub(1).filter(|&before| self.is(before, TokenKind::LParen))
    }

    /// The atoms and lists from `at` to the end of the list around them.
    pub(super) fn siblings(&self, at: At) -> impl Iterator<Item = At> {
        std::iter::successors(Some(at), |&at| Some(self.last(at) + 1))
            .take_while(|&at| at < self.len() && !self.is(at, TokenKind::RParen))
    }

    /// What follows the head of the list at `list`.
    pub(super) fn children(&self, list: At) -> impl Iterator<Item = At> {
        self.siblings(list + 1).skip(1)
    }

    /// The children of `list` that are lists with this head.
    pub(super) fn children_named(&self, list: At, head: &str) -> impl Iterator<Item = At> {
        self.children(list).filter(move |&child| self.head(child) == head)
    }

    /// The bytes that the string literal at `at` stands for.
    pub(super) fn string(&self, at: At) -> Option<Vec<u8>> {
        let token = self.tokens.get(at).filter(|token| token.kind == TokenKind::String)?;
        let token = wast::lexer::Token { kind: token.kind, offset: token.start as usize, len: token.len };
        Some(token.string(self.source).into_owned())
    }

    pub(super) fn error(&self, at: At, message: &str) -> wast::Error {
        error_at(self.start(at), message)
    }
}

fn error_at(offset: usize, message: &str) -> wast::Error {
    wast::Error::new(wast::token::Span::from_offset(offset), message.into())
}

/// A string literal for `bytes`.
pub(super) fn literal(bytes: &[u8]) -> String {
    let mut text = String::from('"');
    for &byte in bytes {
        match byte {
            b' '..=b'~' if byte != b'"' && byte != b'\\' => text.push(byte.into()),
            _ => text += &format!("\\{byte:02x}"),
        }
    }
    text + "\""
}
