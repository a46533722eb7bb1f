//! Reads entries with the bytes of their values, so that most can be copied.

use gimli::{AttributeValue, DwAt, DwTag, EntriesRaw, UnitOffset};

use super::{Damage, Rewrite, Slice};
use crate::Result;

/// An entry of the input.
pub(super) struct Entry<'a> {
    pub(super) unit: usize,
    pub(super) offset: UnitOffset,
    pub(super) tag: DwTag,
    pub(super) has_children: bool,
    /// Each with the bytes of its value.
    pub(super) attributes: Vec<(gimli::Attribute<Slice<'a>>, gimli::AttributeSpecification, &'a [u8])>,
}

impl<'a> Entry<'a> {
    pub(super) fn get(&self, name: DwAt) -> Option<AttributeValue<Slice<'a>>> {
        self.attributes
            .iter()
            .find(|(attribute, ..)| attribute.name() == name)
            .map(|(attribute, ..)| attribute.value())
    }

    pub(super) fn has_code(&self) -> bool {
        self.tag != gimli::DW_TAG_label
            && self.get(gimli::DW_AT_low_pc).or(self.get(gimli::DW_AT_ranges)).is_some()
    }
}

/// The entries of a unit of the input, from some point on.
pub(super) struct Cursor<'a> {
    pub(super) unit: usize,
    bytes: &'a [u8],
    raw: EntriesRaw<'a, Slice<'a>>,
}

impl<'a> Cursor<'a> {
    pub(super) fn new(
        rewrite: &'a Rewrite<'a>,
        unit: usize,
        from: Option<UnitOffset>,
    ) -> Result<Self, Damage> {
        let parsed = &rewrite.index.units[unit].parsed;
        let section = rewrite.index.input.custom(".debug_info").unwrap_or_default();
        Ok(Self { unit, bytes: &section[parsed.header.offset().0..], raw: parsed.entries_raw(from)? })
    }

    /// The next entry, or nothing at the end of a list of children.
    pub(super) fn next(&mut self) -> Result<Option<Entry<'a>>, Damage> {
        let offset = self.raw.next_offset();
        let abbreviation = if self.raw.is_empty() { None } else { self.raw.read_abbreviation()? };
        let Some(abbreviation) = abbreviation else { return Ok(None) };
        let mut attributes = Vec::with_capacity(abbreviation.attributes().len());
        for &spec in abbreviation.attributes() {
            let start = self.raw.next_offset().0;
            let attribute = self.raw.read_attribute(spec)?;
            attributes.push((attribute, spec, &self.bytes[start..self.raw.next_offset().0]));
        }
        let (tag, has_children) = (abbreviation.tag(), abbreviation.has_children());
        Ok(Some(Entry { unit: self.unit, offset, tag, has_children, attributes }))
    }

    pub(super) fn skip_children(&mut self, entry: &Entry<'_>) -> Result<(), Damage> {
        let mut depth = usize::from(entry.has_children);
        while depth > 0 {
            depth = self.next()?.map_or(depth - 1, |inner| depth + usize::from(inner.has_children));
        }
        Ok(())
    }
}
