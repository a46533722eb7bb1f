//! From an offset to the functions and lines that it stands for.

use std::fmt;

use rustc_hash::FxHashMap;

use crate::dwarf::{self, Slice};
use crate::{Binary, Error, Result, SourceMap};

/// One function at an offset, and the place in it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Frame {
    /// The function's name, demangled.
    pub function: Option<String>,
    /// The source file.
    pub file: Option<String>,
    /// The line, from 1.
    pub line: Option<u32>,
    /// The column, from 1.
    pub column: Option<u32>,
}

impl fmt::Display for Frame {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.function.as_deref().unwrap_or("??"))?;
        let Some(file) = &self.file else { return Ok(()) };
        write!(f, " at {file}")?;
        [self.line, self.column].into_iter().map_while(|number| number).try_for_each(|n| write!(f, ":{n}"))
    }
}

/// Looks offsets up in DWARF, then in a source map, then in the name section.
///
/// ```
/// use wasm_hone_debuginfo::{Binary, Location, SourceMap, Symbolizer};
///
/// // One function, with `unreachable` at offset 23.
/// let module = b"\0asm\x01\0\0\0\x01\x04\x01\x60\0\0\x03\x02\x01\0\x0a\x05\x01\x03\0\0\x0b";
/// let mut symbolizer = Symbolizer::new(Binary::new(module)?);
/// symbolizer.use_source_map(SourceMap::from_locations([(23, Some(Location::new("a.c", 7, 2)))]));
/// assert_eq!(symbolizer.frames(23)?[0].to_string(), "wasm-function[0] at a.c:7:3");
/// # Ok::<(), wasm_hone_debuginfo::Error>(())
/// ```
pub struct Symbolizer<'a> {
    module: Binary<'a>,
    names: FxHashMap<usize, &'a str>,
    dwarf: Option<addr2line::Context<Slice<'a>>>,
    source_map: Option<SourceMap>,
}

impl<'a> Symbolizer<'a> {
    /// A symbolizer that knows the name section of `module`.
    pub fn new(module: Binary<'a>) -> Self {
        Self { names: module.body_names(), module, dwarf: None, source_map: None }
    }

    /// Adds the DWARF of `holder`: the module itself, or the file that was split from it.
    pub fn use_dwarf(&mut self, holder: &Binary<'a>) -> Result<()> {
        let lengths = |binary: &Binary<'_>| binary.bodies.iter().map(|body| body.len()).collect::<Vec<_>>();
        if !holder.bodies.is_empty() && lengths(holder) != lengths(&self.module) {
            return Err(Error::new("it describes other code"));
        }
        self.dwarf = Some(addr2line::Context::from_dwarf(dwarf::load(holder)).map_err(Error::new)?);
        Ok(())
    }

    /// Adds the module's source map.
    pub fn use_source_map(&mut self, map: SourceMap) {
        self.source_map = Some(map);
    }

    /// The frames at `offset`, innermost first; none if it is not in a function.
    pub fn frames(&self, offset: u32) -> Result<Vec<Frame>> {
        let Some(body) = self.module.body_at(offset) else { return Ok(Vec::new()) };
        let mut frames = self.dwarf_frames(offset - self.module.code_start()).map_err(Error::new)?;
        if frames.is_empty() {
            frames.push(Frame::default());
        }
        let mapped = self.source_map.as_ref().and_then(|map| map.location(&self.module, offset));
        if let (Some(location), None) = (mapped, frames[0].line) {
            let frame = &mut frames[0];
            (frame.file, frame.line) = (Some(location.file.into()), Some(location.line));
            frame.column = location.column.checked_add(1);
            frame.function = frame.function.take().or(location.name.map(demangle));
        }
        let outermost = frames.len() - 1;
        frames[outermost].function.get_or_insert_with(|| match self.names.get(&body) {
            Some(name) => demangle(name),
            None => format!("wasm-function[{}]", self.module.imported_funcs as usize + body),
        });
        Ok(frames)
    }

    fn dwarf_frames(&self, address: u32) -> gimli::Result<Vec<Frame>> {
        let mut frames = Vec::new();
        let Some(context) = &self.dwarf else { return Ok(frames) };
        let mut found = context.find_frames(address.into()).skip_all_loads()?;
        while let Some(frame) = found.next()? {
            let function =
                frame.function.map(|name| name.raw_name().map(|name| demangle(&name))).transpose()?;
            let location = frame.location.filter(|location| location.line.is_some_and(|line| line > 0));
            frames.push(Frame {
                function,
                file: location.as_ref().and_then(|location| location.file).map(Into::into),
                line: location.as_ref().and_then(|location| location.line),
                column: location.and_then(|location| location.column).filter(|&column| column > 0),
            });
        }
        Ok(frames)
    }
}

fn demangle(name: &str) -> String {
    // Without a prefix, a C function called `f` would be read as the C++ type `float`.
    let is_mangled = name.starts_with("_Z") || name.starts_with("_R");
    if is_mangled { addr2line::demangle_auto(name.into(), None).into() } else { name.into() }
}
