//! Rewrites DWARF for optimized code.
//!
//! `index` finds the row and the subprogram of each address of the input. For each function of the
//! output, `instances` works out which functions of the input it is made of, and `locals` where
//! their locals went. Then `lines` and `entries` write each unit anew, and `buffer` links the units.
//! All of it runs in parallel. Strings and entries without addresses are copied as they are.

mod buffer;
mod cursor;
mod entries;
mod expression;
mod generate;
mod index;
mod instances;
mod lines;
mod locals;
mod ranges;
mod scan;
mod scopes;
mod variables;

use gimli::{EndianSlice, LittleEndian};
use rayon::prelude::*;

use crate::{Binary, Error, Layout, Location, Result, SourceMap};
pub use generate::generate_dwarf;
use index::Index;

pub(crate) type Slice<'a> = EndianSlice<'a, LittleEndian>;

/// The name and contents of a custom section.
pub type Section = (&'static str, Vec<u8>);

/// Sections that hold no code address that the new entries refer to.
const UNCHANGED: [&str; 4] = [".debug_str", ".debug_str_offsets", ".debug_line_str", ".debug_addr"];

/// Whether a custom section of this name is part of DWARF.
pub fn is_dwarf_section(name: &str) -> bool {
    name.starts_with(".debug_")
}

/// A reason to give up, which errors of `gimli` convert to without being part of the interface.
struct Damage(String);

impl From<gimli::Error> for Damage {
    fn from(error: gimli::Error) -> Self {
        Self(error.to_string())
    }
}

impl From<gimli::write::Error> for Damage {
    fn from(error: gimli::write::Error) -> Self {
        Self(error.to_string())
    }
}

impl From<Damage> for Error {
    fn from(damage: Damage) -> Self {
        Self(damage.0)
    }
}

/// Collects in order, so that the error is the same for any number of threads.
fn try_collect<T: Send>(results: impl ParallelIterator<Item = Result<T, Damage>>) -> Result<Vec<T>, Damage> {
    results.collect::<Vec<_>>().into_iter().collect()
}

pub(crate) fn load<'a>(module: &Binary<'a>) -> gimli::Dwarf<Slice<'a>> {
    let section = |id: gimli::SectionId| {
        Ok::<_, std::convert::Infallible>(Slice::new(
            module.custom(id.name()).unwrap_or_default(),
            LittleEndian,
        ))
    };
    let Ok(dwarf) = gimli::Dwarf::load(section);
    dwarf
}

/// What the writers of all units share.
struct Rewrite<'a> {
    index: Index<'a>,
    output: &'a Binary<'a>,
    output_scanner: scan::Scanner<'a>,
    layout: &'a Layout,
    /// By body of the input, the body of the output that its subprogram now describes.
    successors: Vec<Option<usize>>,
}

/// The DWARF sections for `output`, which has this `layout` and was made from `input`.
///
/// # Errors
/// If the DWARF is damaged, is not version 4 or 5, or has type units or split units.
pub fn rewrite_dwarf(input: &Binary<'_>, output: &Binary<'_>, layout: &Layout) -> Result<Vec<Section>> {
    let index = Index::new(input)?;
    let successors = instances::successors(input, layout);
    let rewrite = Rewrite { index, output, output_scanner: scan::Scanner::new(output), layout, successors };
    let functions: Vec<_> = (0..layout.funcs.len())
        .into_par_iter()
        .map(|body| instances::Function::new(&rewrite, body))
        .collect();
    let mut by_unit = vec![Vec::new(); rewrite.index.units.len()];
    functions.iter().flatten().for_each(|function| by_unit[function.unit].push(function));
    let names = output.body_names();
    let write = |(unit, functions): (usize, &Vec<_>)| entries::write_unit(&rewrite, unit, functions, &names);
    let mut sections = buffer::link(try_collect(by_unit.par_iter().enumerate().map(write))?)?;
    sections.extend(UNCHANGED.into_iter().filter_map(|name| Some((name, input.custom(name)?.to_vec()))));
    sections.retain(|(_, contents)| !contents.is_empty());
    Ok(sections)
}

pub(crate) fn to_source_map(module: &Binary<'_>) -> Result<SourceMap> {
    let index = Index::new(module)?;
    let paths = |unit: &index::Unit<'_>| -> Vec<Option<String>> {
        unit.files.iter().map(|file| Some(unit.path(file.as_ref()?))).collect()
    };
    let paths: Vec<_> = index.units.iter().map(paths).collect();
    let rows = index.rows.chunk_by(|a, b| a.offset == b.offset).filter_map(<[_]>::last);
    Ok(SourceMap::from_locations(rows.map(|row| {
        let path = paths[row.unit as usize].get(row.file as usize).and_then(Option::as_deref);
        let path = path.filter(|_| !row.is_end && row.line > 0);
        (row.offset, path.map(|path| Location::new(path, row.line, row.column.saturating_sub(1))))
    })))
}
