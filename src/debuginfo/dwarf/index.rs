//! What the input's DWARF says of each offset.

use std::sync::OnceLock;

use gimli::{AttributeValue, ColumnType, UnitOffset, UnitRef};
use rayon::prelude::*;

use super::scan::{Scan, Scanner};
use super::{Damage, Slice, load, try_collect};
use crate::{Binary, Result};

/// A row of a line table.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Row {
    pub(super) offset: u32,
    pub(super) unit: u32,
    pub(super) file: u32,
    pub(super) line: u32,
    pub(super) column: u32,
    pub(super) is_statement: bool,
    pub(super) ends_prologue: bool,
    pub(super) is_end: bool,
}

pub(super) struct File<'a> {
    /// Empty for the unit's own directory.
    pub(super) directory: &'a [u8],
    pub(super) name: &'a [u8],
    pub(super) md5: Option<[u8; 16]>,
    pub(super) source: Option<&'a [u8]>,
}

pub(super) struct Unit<'a> {
    pub(super) parsed: gimli::Unit<Slice<'a>>,
    /// By the index that rows and entries use.
    pub(super) files: Vec<Option<File<'a>>>,
}

impl<'a> Unit<'a> {
    pub(super) fn directory(&self) -> &'a [u8] {
        self.parsed.comp_dir.map_or(&[], |directory| directory.slice())
    }

    /// The whole path of one of its files.
    pub(super) fn path(&self, file: &File<'_>) -> String {
        let parts = [self.directory(), file.directory, file.name];
        let is_absolute = |part: &&[u8]| matches!(part, [b'/' | b'\\', ..] | [_, b':', b'/' | b'\\', ..]);
        let parts = parts[parts.iter().rposition(is_absolute).unwrap_or(0)..].iter();
        let parts: Vec<_> =
            parts.filter(|part| !part.is_empty()).map(|part| String::from_utf8_lossy(part)).collect();
        parts.join("/")
    }
}

pub(super) struct Index<'a> {
    pub(super) input: &'a Binary<'a>,
    dwarf: gimli::Dwarf<Slice<'a>>,
    pub(super) units: Vec<Unit<'a>>,
    /// The rows of all units, by offset.
    pub(super) rows: Vec<Row>,
    /// By body, the unit and the entry that describe it.
    pub(super) subprograms: Vec<Option<(usize, UnitOffset)>>,
    scanner: Scanner<'a>,
    scans: Vec<OnceLock<Scan>>,
}

impl<'a> Index<'a> {
    pub(super) fn new(input: &'a Binary<'a>) -> Result<Self, Damage> {
        let dwarf = load(input);
        if input.custom(".debug_types").is_some() {
            return Err(Damage("type units are not supported".into()));
        }
        let (mut headers, mut list) = (Vec::new(), dwarf.units());
        while let Some(header) = list.next()? {
            check_supported(&header)?;
            headers.push(header);
        }
        if headers.is_empty() {
            return Err(Damage("there is no unit in .debug_info".into()));
        }
        let read = try_collect(headers.into_par_iter().enumerate().map(|(number, header)| {
            let parsed = dwarf.unit(header)?;
            if parsed.dwo_id.is_some() {
                return Err(Damage("split units (-gsplit-dwarf) are not supported".into()));
            }
            let unit = parsed.unit_ref(&dwarf);
            let (files, rows) = (read_files(unit)?, read_rows(input, unit, number as u32)?);
            let subprograms = find_subprograms(input, unit)?;
            Ok((Unit { parsed, files }, rows, subprograms))
        }))?;

        let (mut units, mut rows, mut subprograms) = (Vec::new(), Vec::new(), vec![None; input.bodies.len()]);
        for (unit, its_rows, its_subprograms) in read {
            for (body, entry) in its_subprograms {
                subprograms[body].get_or_insert((units.len(), entry));
            }
            rows.extend(its_rows);
            units.push(unit);
        }
        rows.par_sort_by_key(|row| (row.offset, !row.is_end));
        let scans = input.bodies.iter().map(|_| OnceLock::new()).collect();
        Ok(Self { input, dwarf, units, rows, subprograms, scanner: Scanner::new(input), scans })
    }

    pub(super) fn unit(&self, number: usize) -> UnitRef<'_, Slice<'a>> {
        self.units[number].parsed.unit_ref(&self.dwarf)
    }

    /// The row in force at `offset`. A row never reaches into the next function.
    pub(super) fn row_at(&self, offset: u32) -> Option<&Row> {
        let row = self.rows[..self.rows.partition_point(|row| row.offset <= offset)].last()?;
        (!row.is_end && row.offset >= self.input.entry_start(self.input.body_at(offset)?)).then_some(row)
    }

    /// The unit that has a subprogram or rows for `body`.
    pub(super) fn unit_of(&self, body: usize) -> Option<usize> {
        self.subprograms[body].map(|(unit, _)| unit).or_else(|| {
            let rest =
                &self.rows[self.rows.partition_point(|row| row.offset < self.input.entry_start(body))..];
            let mut inside = rest.iter().take_while(|row| row.offset < self.input.bodies[body].end);
            inside.find(|row| !row.is_end).map(|row| row.unit as usize)
        })
    }

    pub(super) fn scan(&self, body: usize) -> &Scan {
        self.scans[body].get_or_init(|| self.scanner.scan(body))
    }
}

/// The offset in `module` of an address. Linkers give removed code the address 0, or a huge one.
pub(super) fn offset_of(module: &Binary<'_>, address: u64) -> Option<u32> {
    let offset = u32::try_from(address).ok()?.checked_add(module.code_start())?;
    (address != 0 && offset <= module.bodies.last()?.end).then_some(offset)
}

fn check_supported(header: &gimli::UnitHeader<Slice<'_>>) -> Result<(), Damage> {
    let problem = match header.type_() {
        _ if header.version() < 4 => format!("version {} is", header.version()),
        _ if header.format() == gimli::Format::Dwarf64 => "the 64-bit format is".into(),
        _ if !matches!(header.address_size(), 4 | 8) => {
            format!("an address size of {} is", header.address_size())
        }
        gimli::UnitType::Compilation => return Ok(()),
        gimli::UnitType::Type { .. } => "type units are".into(),
        _ => "split and partial units are".into(),
    };
    Err(Damage(format!("{problem} not supported")))
}

fn read_files<'a>(unit: UnitRef<'_, Slice<'a>>) -> Result<Vec<Option<File<'a>>>, Damage> {
    let Some(header) = unit.line_program.as_ref().map(|program| program.header()) else {
        return Ok(Vec::new());
    };
    let string = |value: AttributeValue<Slice<'a>>| unit.attr_string(value).map(|string| string.slice());
    let mut files = if header.version() < 5 { vec![None] } else { Vec::new() };
    for file in header.file_names() {
        let directory = file.directory(header).filter(|_| file.directory_index() != 0);
        files.push(Some(File {
            directory: directory.map(string).transpose()?.unwrap_or_default(),
            name: string(file.path_name())?,
            md5: header.file_has_md5().then(|| *file.md5()),
            source: file.source().map(string).transpose()?,
        }));
    }
    Ok(files)
}

fn read_rows(input: &Binary<'_>, unit: UnitRef<'_, Slice<'_>>, number: u32) -> Result<Vec<Row>, Damage> {
    let mut rows = Vec::new();
    let Some(mut program) = unit.line_program.clone().map(|program| program.rows()) else { return Ok(rows) };
    let mut is_sequence_live = None;
    while let Some((_, row)) = program.next_row()? {
        let offset = offset_of(input, row.address());
        if let (true, Some(offset)) = (*is_sequence_live.get_or_insert(offset.is_some()), offset) {
            rows.push(Row {
                offset,
                unit: number,
                file: row.file_index() as u32,
                line: row.line().map_or(0, |line| line.get() as u32),
                column: if let ColumnType::Column(column) = row.column() { column.get() as u32 } else { 0 },
                is_statement: row.is_stmt(),
                ends_prologue: row.prologue_end(),
                is_end: row.end_sequence(),
            });
        }
        if row.end_sequence() {
            is_sequence_live = None;
        }
    }
    Ok(rows)
}

/// The subprograms that cover one body, with that body.
fn find_subprograms(
    input: &Binary<'_>,
    unit: UnitRef<'_, Slice<'_>>,
) -> Result<Vec<(usize, UnitOffset)>, Damage> {
    let (mut found, mut entries) = (Vec::new(), unit.entries_raw(None)?);
    while !entries.is_empty() {
        let offset = entries.next_offset();
        let Some(abbreviation) = entries.read_abbreviation()? else { continue };
        entries.skip_attributes(abbreviation.attributes())?;
        let has_code = |spec: &gimli::AttributeSpecification| {
            matches!(spec.name(), gimli::DW_AT_low_pc | gimli::DW_AT_ranges)
        };
        if abbreviation.tag() == gimli::DW_TAG_subprogram && abbreviation.attributes().iter().any(has_code) {
            let body = code_ranges(input, unit, offset)?.first().and_then(|range| {
                input.body_at(range.end - 1).filter(|&body| range.start >= input.entry_start(body))
            });
            found.extend(body.map(|body| (body, offset)));
        }
    }
    Ok(found)
}

/// The code that an entry covers, but for ranges that lie outside the code section.
pub(super) fn code_ranges(
    input: &Binary<'_>,
    unit: UnitRef<'_, Slice<'_>>,
    entry: UnitOffset,
) -> Result<Vec<std::ops::Range<u32>>, Damage> {
    let mut ranges = Vec::new();
    let mut list = match unit.die_ranges(&unit.entry(entry)?) {
        // A length was added to the address that marks removed code.
        Err(gimli::Error::AddressOverflow) => return Ok(ranges),
        list => list?,
    };
    while let Some(range) = list.next()? {
        let ends = offset_of(input, range.begin).zip(offset_of(input, range.end));
        ranges.extend(ends.map(|(start, end)| start..end).filter(|range| !range.is_empty()));
    }
    Ok(ranges)
}
