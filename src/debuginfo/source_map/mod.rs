//! Source maps. For WebAssembly, all mappings are on the first line, and a column is an offset.

mod repair;

use std::borrow::Cow;
use std::fmt;

use rayon::prelude::*;
use sourcemap::{DecodedMap, RawToken, SourceMapBuilder, Token};

use crate::{Binary, Error, Layout, Result, dwarf};

/// The id that a token has for no source or no name.
const NONE: u32 = !0;

const UNMAPPED: RawToken = RawToken {
    dst_line: 0,
    dst_col: 0,
    src_line: 0,
    src_col: 0,
    src_id: NONE,
    name_id: NONE,
    is_range: false,
};

/// A place in a source file. It is written, and [parsed](Self::parse), as `file:line:column[:name]`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Location<'a> {
    /// The file's path or URL.
    pub file: &'a str,
    /// The line, from 1.
    pub line: u32,
    /// The column, from 0.
    pub column: u32,
    /// The name of the symbol there.
    pub name: Option<&'a str>,
}

impl<'a> Location<'a> {
    /// A location with no name.
    pub fn new(file: &'a str, line: u32, column: u32) -> Self {
        Self { file, line, column, name: None }
    }

    /// Reads `file:line:column[:name]`. The file and the name may have colons of their own.
    pub fn parse(text: &'a str) -> Option<Self> {
        text.match_indices(':').find_map(|(colon, _)| {
            let mut fields = text[colon + 1..].splitn(3, ':');
            let (line, column) = (fields.next()?.parse().ok()?, fields.next()?.parse().ok()?);
            Some(Self { file: &text[..colon], line, column, name: fields.next() })
        })
    }
}

impl fmt::Display for Location<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}:{}", self.file, self.line, self.column)?;
        self.name.map_or(Ok(()), |name| write!(f, ":{name}"))
    }
}

/// A source map of a module.
#[derive(Clone, Debug)]
pub struct SourceMap {
    map: sourcemap::SourceMap,
    bad_mappings: usize,
}

impl Default for SourceMap {
    fn default() -> Self {
        Self::from_locations([])
    }
}

impl SourceMap {
    /// Reads a map, or an index of maps, with or without a byte-order mark. Some of its mappings may be
    /// [bad](Self::bad_mappings).
    pub fn parse(json: &[u8]) -> Result<Self> {
        let json = &*without_mark(json);
        let (decoded, bad_mappings) = match sourcemap::decode_slice(json) {
            Ok(decoded) => (decoded, 0),
            Err(error) => repair::repair(json)
                .and_then(|(json, count)| Some((sourcemap::decode_slice(&json).ok()?, count)))
                .ok_or_else(|| Error::new(error))?,
        };
        let map = match decoded {
            DecodedMap::Regular(map) => map,
            DecodedMap::Index(index) => index.flatten().map_err(Error::new)?,
            DecodedMap::Hermes(_) => return Err(Error::new("it is a map of Hermes bytecode")),
        };
        if map.tokens().any(|token| token.get_dst_line() != 0) {
            return Err(Error::new("it maps several lines of text, so it is not a map of WebAssembly"));
        }
        Ok(Self { map, bad_mappings })
    }

    /// How many mappings lost their location or their name in [`parse`](Self::parse), because the map
    /// does not list that source or name.
    pub fn bad_mappings(&self) -> usize {
        self.bad_mappings
    }

    /// A map in which each location, or the lack of one, holds from its offset to the next.
    pub fn from_locations<'a>(locations: impl IntoIterator<Item = (u32, Option<Location<'a>>)>) -> Self {
        let mut builder = SourceMapBuilder::new(None);
        for (offset, location) in locations {
            match location {
                Some(Location { file, line, column, name }) => {
                    builder.add(0, offset, line.saturating_sub(1), column, Some(file), name, false)
                }
                None => builder.add(0, offset, 0, 0, None, None, false),
            };
        }
        Self { map: builder.into_sourcemap(), bad_mappings: 0 }
    }

    /// The map that says what the line tables of `module` do.
    pub fn from_dwarf(module: &Binary<'_>) -> Result<Self> {
        dwarf::to_source_map(module)
    }

    /// The location of the instruction at `offset` in `module`.
    pub fn location(&self, module: &Binary<'_>, offset: u32) -> Option<Location<'_>> {
        let token = self.token(module, offset)?;
        let (line, column) = (token.get_src_line().saturating_add(1), token.get_src_col());
        Some(Location { file: token.get_source()?, line, column, name: token.get_name() })
    }

    /// A mapping never reaches into the next function.
    fn token(&self, module: &Binary<'_>, offset: u32) -> Option<Token<'_>> {
        let start = module.entry_start(module.body_at(offset)?);
        self.map.lookup_token(0, offset).filter(|token| token.has_source() && token.get_dst_col() >= start)
    }

    /// This map of `input`, for the output that has this `layout`.
    pub fn moved(&self, input: &Binary<'_>, layout: &Layout) -> Self {
        let is_same = |a: &RawToken, b: &RawToken| RawToken { dst_col: b.dst_col, ..*a } == *b;
        let tokens = layout.funcs.par_iter().flat_map_iter(|func| {
            let spans = func.spans().chain([(func.range.end..func.range.end, None)]);
            let mut previous = UNMAPPED;
            spans.filter_map(move |(range, origin)| {
                let found = origin.and_then(|origin| self.token(input, origin));
                let token = found.map_or(UNMAPPED, |token| token.get_raw_token());
                let token = RawToken { dst_col: range.start, is_range: false, ..token };
                (!is_same(&std::mem::replace(&mut previous, token), &token)).then_some(token)
            })
        });

        // The crate gives sources only with the root before them.
        let mut old = self.map.clone();
        old.set_source_root(None::<&str>);
        let contents: Vec<_> = old.source_contents().map(|text| text.map(Into::into)).collect();
        let (names, sources) =
            (old.names().map(Into::into).collect(), old.sources().map(Into::into).collect());
        let mut new = sourcemap::SourceMap::new(None, tokens.collect(), names, sources, Some(contents));
        new.set_source_root(self.map.get_source_root());
        new.set_file(old.get_file());
        old.ignore_list().for_each(|&source| new.add_to_ignore_list(source));
        Self { map: new, bad_mappings: 0 }
    }

    /// The map as the contents of a `.map` file.
    pub fn to_json(&self) -> Vec<u8> {
        let mut json = Vec::new();
        self.map.to_writer(&mut json).expect("writing to memory does not fail");
        json
    }
}

/// `json` in UTF-8, without a byte-order mark.
fn without_mark(json: &[u8]) -> Cow<'_, [u8]> {
    let (rest, unit): (_, fn([u8; 2]) -> u16) = match json {
        [0xff, 0xfe, rest @ ..] => (rest, u16::from_le_bytes),
        [0xfe, 0xff, rest @ ..] => (rest, u16::from_be_bytes),
        [0xef, 0xbb, 0xbf, rest @ ..] | rest => return rest.into(),
    };
    let units: Vec<u16> = rest.as_chunks().0.iter().copied().map(unit).collect();
    String::from_utf16_lossy(&units).into_bytes().into()
}
