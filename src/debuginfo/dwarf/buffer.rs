//! The bytes of one unit, written apart from all others, and the step that joins them.
//!
//! `gimli`'s writer holds all units in one tree, which only one thread can fill.

use std::ops::Range;

use gimli::{DwAt, DwForm, DwTag, Encoding};
use rustc_hash::FxHashMap;
use wasm_encoder::Encode;

use super::ranges::Ranges;
use super::variables::Places;
use super::{Damage, Section};
use crate::Result;

/// The sections that each unit has a part of.
#[derive(Clone, Copy)]
enum Part {
    Info,
    Abbrev,
    Line,
    Ranges,
    Locations,
}

/// The section of each [`Part`], and then those that version 5 has for the last two.
const NAMES: [&str; 7] = [
    ".debug_info",
    ".debug_abbrev",
    ".debug_line",
    ".debug_ranges",
    ".debug_loc",
    ".debug_rnglists",
    ".debug_loclists",
];

/// Four bytes of `.debug_info` that are known only when all units are written.
#[derive(Clone, Copy)]
enum Fixup {
    /// An offset into the unit's own part of a section.
    Offset(Part, usize),
    /// The entry that was at this offset of the input's section, from the start of this unit.
    InUnit(usize),
    /// The same, from the start of the section.
    Anywhere(usize),
}

pub(super) struct UnitBuffer {
    encoding: Encoding,
    /// Where the unit was in the input's section.
    old_extent: Range<usize>,
    code_start: u32,
    parts: [Vec<u8>; 5],
    codes: FxHashMap<Vec<u8>, u32>,
    /// The old offset in the section and the new offset in the unit of each entry, in rising order.
    moves: Vec<(usize, usize)>,
    fixups: Vec<(usize, Fixup)>,
    /// The attributes of the next entry.
    next: Attributes,
    /// The last entry's tag and old offset, while it is not known whether a child follows.
    held: Option<(DwTag, Option<usize>)>,
    held_attributes: Attributes,
}

#[derive(Default)]
struct Attributes {
    /// Their names and forms.
    shape: Vec<u8>,
    values: Vec<u8>,
    fixups: Vec<(usize, Fixup)>,
}

impl UnitBuffer {
    pub(super) fn new(encoding: Encoding, old_extent: Range<usize>, code_start: u32) -> Self {
        let (size, mut parts): (u8, [Vec<u8>; 5]) = (encoding.address_size, Default::default());
        let abbrev_at = if encoding.version < 5 {
            parts[Part::Info as usize] = vec![0, 0, 0, 0, 4, 0, 0, 0, 0, 0, size];
            6
        } else {
            parts[Part::Info as usize] = vec![0, 0, 0, 0, 5, 0, gimli::DW_UT_compile.0, size, 0, 0, 0, 0];
            // Length, version, address size, no segments, and no table of offsets.
            let list_header = vec![0, 0, 0, 0, 5, 0, size, 0, 0, 0, 0, 0];
            (parts[Part::Ranges as usize], parts[Part::Locations as usize]) =
                (list_header.clone(), list_header);
            8
        };
        let fixups = vec![(abbrev_at, Fixup::Offset(Part::Abbrev, 0))];
        let (codes, moves, next, held, held_attributes) = Default::default();
        Self { encoding, old_extent, code_start, parts, codes, moves, fixups, next, held, held_attributes }
    }

    /// Adds an attribute to the next entry, with its value as it is encoded.
    pub(super) fn attribute(&mut self, name: DwAt, form: DwForm, value: &[u8]) {
        u32::from(name.0).encode(&mut self.next.shape);
        u32::from(form.0).encode(&mut self.next.shape);
        self.next.values.extend_from_slice(value);
    }

    pub(super) fn implicit_constant(&mut self, name: DwAt, value: i64) {
        self.attribute(name, gimli::DW_FORM_implicit_const, &[]);
        value.encode(&mut self.next.shape);
    }

    pub(super) fn number(&mut self, name: DwAt, value: u64) {
        self.attribute(name, gimli::DW_FORM_udata, &[]);
        value.encode(&mut self.next.values);
    }

    pub(super) fn expression(&mut self, name: DwAt, bytes: &[u8]) {
        self.attribute(name, gimli::DW_FORM_exprloc, &[]);
        bytes.encode(&mut self.next.values);
    }

    fn fixed_later(&mut self, name: DwAt, form: DwForm, fixup: Fixup) {
        self.next.fixups.push((self.next.values.len(), fixup));
        self.attribute(name, form, &[0; 4]);
    }

    /// Refers to the entry that was at `old` in the input's section.
    pub(super) fn reference(&mut self, name: DwAt, old: usize) {
        if self.old_extent.contains(&old) {
            self.fixed_later(name, gimli::DW_FORM_ref4, Fixup::InUnit(old));
        } else {
            self.fixed_later(name, gimli::DW_FORM_ref_addr, Fixup::Anywhere(old));
        }
    }

    fn section_offset(&mut self, name: DwAt, part: Part) {
        self.fixed_later(
            name,
            gimli::DW_FORM_sec_offset,
            Fixup::Offset(part, self.parts[part as usize].len()),
        );
    }

    fn low_pc(&mut self, address: u64) {
        let bytes = &address.to_le_bytes()[..self.encoding.address_size.into()];
        self.attribute(gimli::DW_AT_low_pc, gimli::DW_FORM_addr, bytes);
    }

    /// Says where a label is.
    pub(super) fn point(&mut self, offset: u32) {
        self.low_pc((offset - self.code_start).into());
    }

    /// Says which code a scope covers. For none, that is the tombstone address.
    pub(super) fn code(&mut self, ranges: &Ranges) {
        match &ranges[..] {
            [] => self.low_pc(u64::MAX),
            [only] => self.point(only.start),
            _ => return self.range_list(ranges),
        }
        let length = ranges.first().map_or(0, |only| only.end - only.start);
        self.attribute(gimli::DW_AT_high_pc, gimli::DW_FORM_data4, &length.to_le_bytes());
    }

    /// Says which code the unit covers and where its line table is. Lists count from address 0.
    pub(super) fn unit_code(&mut self, ranges: &Ranges) {
        self.section_offset(gimli::DW_AT_stmt_list, Part::Line);
        if !ranges.is_empty() {
            self.low_pc(0);
            self.range_list(ranges);
        }
    }

    fn range_list(&mut self, ranges: &Ranges) {
        self.section_offset(gimli::DW_AT_ranges, Part::Ranges);
        ranges.iter().for_each(|range| self.list_entry(Part::Ranges, range));
        self.end_list(Part::Ranges);
    }

    pub(super) fn location_list(&mut self, name: DwAt, places: &Places) {
        self.section_offset(name, Part::Locations);
        let entries =
            places.iter().flat_map(|(ranges, bytes)| ranges.iter().map(move |range| (range, bytes)));
        let mut entries: Vec<_> = entries.collect();
        entries.sort_by_key(|(range, _)| range.start);
        for (range, bytes) in entries {
            let Ok(length) = u16::try_from(bytes.len()) else { continue };
            self.list_entry(Part::Locations, range);
            let list = &mut self.parts[Part::Locations as usize];
            if self.encoding.version < 5 {
                list.extend(length.to_le_bytes())
            } else {
                bytes.len().encode(list)
            }
            list.extend(bytes);
        }
        self.end_list(Part::Locations);
    }

    fn list_entry(&mut self, part: Part, range: &Range<u32>) {
        let list = &mut self.parts[part as usize];
        let ends = [range.start, range.end].map(|offset| u64::from(offset - self.code_start));
        if self.encoding.version < 5 {
            ends.iter().for_each(|end| list.extend(&end.to_le_bytes()[..self.encoding.address_size.into()]));
        } else {
            const _: () = assert!(gimli::DW_RLE_offset_pair.0 == gimli::DW_LLE_offset_pair.0);
            list.push(gimli::DW_RLE_offset_pair.0);
            ends.iter().for_each(|end| end.encode(list));
        }
    }

    fn end_list(&mut self, part: Part) {
        let zeros = if self.encoding.version < 5 { 2 * self.encoding.address_size } else { 1 };
        self.parts[part as usize].extend(std::iter::repeat_n(0, zeros.into()));
    }

    /// Starts an entry with the attributes since the last one, in place of the entry at `old`. The
    /// entries from here to [`close`](Self::close) are its children.
    pub(super) fn open(&mut self, tag: DwTag, old: Option<usize>) {
        self.write_held(true);
        self.held = Some((tag, old));
        std::mem::swap(&mut self.next, &mut self.held_attributes);
    }

    pub(super) fn close(&mut self) {
        match self.held {
            Some(_) => self.write_held(false),
            None => self.parts[Part::Info as usize].push(0),
        }
    }

    fn write_held(&mut self, has_children: bool) {
        let Some((tag, old)) = self.held.take() else { return };
        let ([info, abbrev, ..], Attributes { shape, values, fixups }) =
            (&mut self.parts, &mut self.held_attributes);
        let specifications = shape.len();
        u32::from(tag.0).encode(shape);
        shape.push(has_children.into());
        let code = self.codes.get(shape).copied().unwrap_or_else(|| {
            let code = self.codes.len() as u32 + 1;
            code.encode(abbrev);
            abbrev.extend([&shape[specifications..], &shape[..specifications], &[0, 0]].concat());
            self.codes.insert(shape.clone(), code);
            code
        });
        shape.clear();
        self.moves.extend(old.map(|old| (old, info.len())));
        code.encode(info);
        self.fixups.extend(fixups.drain(..).map(|(at, fixup)| (info.len() + at, fixup)));
        info.append(values);
    }

    pub(super) fn finish(mut self, line_table: Vec<u8>) -> Self {
        self.parts[Part::Line as usize] = line_table;
        self.parts[Part::Abbrev as usize].push(0);
        let with_length: &[Part] = if self.encoding.version < 5 {
            &[Part::Info]
        } else {
            &[Part::Info, Part::Ranges, Part::Locations]
        };
        for &part in with_length {
            let (length, rest) = self.parts[part as usize].split_at_mut(4);
            length.copy_from_slice(&(rest.len() as u32).to_le_bytes());
        }
        self
    }
}

/// Joins the units, which are in the order of the input.
pub(super) fn link(units: Vec<UnitBuffer>) -> Result<Vec<Section>, Damage> {
    let mut sections: Vec<Section> = NAMES.into_iter().map(|name| (name, Vec::new())).collect();
    let mut starts = Vec::new();
    for unit in &units {
        starts.push(std::array::from_fn::<usize, 5, _>(|part| {
            let is_new_list = part >= Part::Ranges as usize && unit.encoding.version >= 5;
            let section = &mut sections[if is_new_list { part + 2 } else { part }].1;
            section.extend_from_slice(&unit.parts[part]);
            section.len() - unit.parts[part].len()
        }));
    }
    let moved = |unit: usize, old: usize| {
        let moves = units.get(unit).map_or(&[][..], |unit| &unit.moves);
        let found = moves.binary_search_by_key(&old, |entry| entry.0).map(|index| moves[index].1);
        found.map_err(|_| {
            Damage(format!("an entry refers to offset {old:#x} of .debug_info, where none starts"))
        })
    };
    for (number, unit) in units.iter().enumerate() {
        for &(at, fixup) in &unit.fixups {
            let value = match fixup {
                Fixup::Offset(part, offset) => starts[number][part as usize] + offset,
                Fixup::InUnit(old) => moved(number, old)?,
                Fixup::Anywhere(old) => {
                    let other = units.partition_point(|unit| unit.old_extent.end <= old);
                    moved(other, old)? + starts[other][Part::Info as usize]
                }
            };
            let at = starts[number][Part::Info as usize] + at;
            sections[Part::Info as usize].1[at..at + 4].copy_from_slice(&(value as u32).to_le_bytes());
        }
    }
    Ok(sections)
}
