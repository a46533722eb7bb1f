//! Where a module's bytes go. Each byte of the file is in exactly one row; rows that are not
//! functions have their names in brackets.
//!
//! ```
//! use wasm_hone::toolbox::size::{By, Profile};
//!
//! let binary = wasm_hone::toolbox::to_binary(b"(module (func $shop::total) (func $shop::tax))")?;
//! let profile = Profile::new(&binary, By::Crates)?;
//! assert_eq!(profile.rows().map(|(_, bytes)| bytes).sum::<usize>(), binary.len());
//! assert!(profile.rows().any(|row| row == ("shop", 6)));
//! # Ok::<(), wasm_hone::toolbox::Error>(())
//! ```

mod dominators;
mod graph;
mod treemap;
mod units;

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::functions::Functions;
use super::sections::{self, HEADER};
use super::{Cell, Error, Listing, names};
pub use graph::{retained, why};
pub use treemap::treemap;

/// What the rows of a [`Profile`] are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum By {
    /// Sections. Only this works for a component.
    Sections,
    /// Functions, under demangled names.
    Functions,
    /// Rust crates, C++ namespaces or packages, from the functions' names.
    Crates,
    /// The compile units of the module's DWARF.
    CompileUnits,
}

#[derive(Clone, Debug)]
struct Row {
    name: String,
    bytes: usize,
    /// The function's index, if the row is one function.
    index: Option<usize>,
}

impl Row {
    fn new(name: impl Into<String>, bytes: usize) -> Self {
        Self { name: name.into(), bytes, index: None }
    }

    fn index_cell(&self) -> Cell {
        self.index.map_or(Cell::Empty, Cell::number)
    }
}

/// The bytes of a file, shared out among rows.
#[derive(Clone, Debug)]
pub struct Profile {
    by: By,
    /// Largest first.
    rows: Vec<Row>,
    total: usize,
}

impl Profile {
    /// Measures a binary. Its code is not decoded.
    pub fn new(binary: &[u8], by: By) -> Result<Self, Error> {
        let mut rows = if by == By::Sections {
            let sections = sections::list(binary)?
                .into_iter()
                .map(|section| Row::new(section.name(), section.range().len()));
            [Row::new("[header]", HEADER)].into_iter().chain(sections).collect()
        } else {
            let functions = Functions::read(binary)?;
            let mut rows = function_rows(&functions, functions.labels());
            if by != By::Functions {
                let row = |(name, members): (String, Vec<Row>)| Row::new(name, sum(&members));
                rows = grouped(binary, &functions, rows, by)?.into_iter().map(row).collect();
            }
            rows.extend(other_rows(binary, sum(&rows))?);
            rows
        };
        rows.sort_by_key(|row| Reverse(row.bytes));
        Ok(Self { by, rows, total: binary.len() })
    }

    /// The name and the bytes of each row, largest first.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = (&str, usize)> {
        self.rows.iter().map(|row| (row.name.as_str(), row.bytes))
    }

    /// The columns `bytes`, `percent`, for functions `index`, and `name`. Rows after the first `top`
    /// are summed in one.
    pub fn listing(&self, top: Option<usize>) -> Listing {
        let (shown, hidden) = split(&self.rows, top);
        let more = more_rows(hidden.len()).map(|name| Row::new(name, sum(hidden)));
        let (rows, total) = (shown.iter().chain(&more), Row::new("total", self.total));
        let percent = |row: &Row| Cell::Percent(100.0 * row.bytes as f64 / self.total as f64);
        if self.by == By::Functions {
            let cells =
                |row: &Row| [Cell::number(row.bytes), percent(row), row.index_cell(), Cell::text(&row.name)];
            return Listing::new(&["bytes", "percent", "index", "name"], rows.map(cells))
                .with_total(cells(&total));
        }
        let cells = |row: &Row| [Cell::number(row.bytes), percent(row), Cell::text(&row.name)];
        Listing::new(&["bytes", "percent", "name"], rows.map(cells)).with_total(cells(&total))
    }

    /// The columns `change`, `old`, `bytes` and `name`, for each name whose size differs from that in
    /// `old`, largest change first. The rest, and rows after the first `top`, are summed in one.
    pub fn diff(&self, old: &Self, top: Option<usize>) -> Listing {
        let mut sizes: BTreeMap<&str, [usize; 2]> = BTreeMap::new();
        for (side, profile) in [old, self].into_iter().enumerate() {
            profile.rows().for_each(|(name, bytes)| sizes.entry(name).or_default()[side] += bytes);
        }
        let mut rows: Vec<_> = sizes.into_iter().collect();
        rows.sort_by_key(|(_, [old, new])| Reverse(old.abs_diff(*new)));
        let changed = rows.partition_point(|(_, [old, new])| old != new);
        let (shown, hidden) = rows.split_at(changed.min(top.unwrap_or(changed)));
        let cells = |(name, [old, new]): (&str, [usize; 2])| {
            [Cell::Change(new as i64 - old as i64), Cell::number(old), Cell::number(new), Cell::text(name)]
        };
        let hidden_sizes = [0, 1].map(|side| hidden.iter().map(|(_, sizes)| sizes[side]).sum());
        let more = more_rows(hidden.len()).map(|name| cells((&name, hidden_sizes)));
        Listing::new(&["change", "old", "bytes", "name"], shown.iter().copied().map(cells).chain(more))
            .with_total(cells(("total", [old.total, self.total])))
    }
}

fn sum(rows: &[Row]) -> usize {
    rows.iter().map(|row| row.bytes).sum()
}

fn split<T>(rows: &[T], top: Option<usize>) -> (&[T], &[T]) {
    rows.split_at(top.unwrap_or(usize::MAX).min(rows.len()))
}

/// The name of the row that stands for `count` others.
fn more_rows(count: usize) -> Option<String> {
    (count > 0).then(|| format!("[{count} more]"))
}

/// A row for each defined function, in file order.
fn function_rows(functions: &Functions<'_>, labels: Vec<String>) -> Vec<Row> {
    let defined = labels.into_iter().enumerate().skip(functions.import_count());
    defined
        .zip(&functions.code)
        .map(|((index, name), code)| Row { name, bytes: code.size(), index: Some(index) })
        .collect()
}

/// Rows for all but the function bodies, which take `code_bytes`.
fn other_rows(binary: &[u8], code_bytes: usize) -> Result<Vec<Row>, Error> {
    let rows =
        sections::list(binary)?.into_iter().map(|section| match (section.custom_name(), section.kind()) {
            (Some(name), _) => Row::new(format!("[custom section {name}]"), section.range().len()),
            (_, "code") => Row::new("[code section header]", section.range().len() - code_bytes),
            (_, kind) => Row::new(format!("[{kind} section]"), section.range().len()),
        });
    Ok(rows.chain([Row::new("[header]", HEADER)]).collect())
}

/// The [`function_rows`] under their compile units if `by` says so, and else under their crates.
fn grouped(
    binary: &[u8],
    functions: &Functions<'_>,
    rows: Vec<Row>,
    by: By,
) -> Result<BTreeMap<String, Vec<Row>>, Error> {
    let units = (by == By::CompileUnits).then(|| units::Units::read(binary)).transpose()?;
    let mut groups: BTreeMap<String, Vec<Row>> = BTreeMap::new();
    for (row, code) in rows.into_iter().zip(&functions.code) {
        let group = match &units {
            Some(units) => units.name_of(code).unwrap_or("[no compile unit]"),
            None => names::crate_of(&row.name).unwrap_or("[no crate]"),
        };
        groups.entry(group.to_owned()).or_default().push(row);
    }
    Ok(groups)
}
