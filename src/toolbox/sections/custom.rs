//! Finding, adding and removing custom sections.

use std::borrow::Cow;
use std::ops::Range;

use super::{HEADER, Section, encode, list};
use crate::toolbox::Error;

/// The custom sections called `name`, of which there must be one. An `id`, which counts all custom
/// sections from 0, picks one of them.
pub fn find_custom<'a>(binary: &'a [u8], name: &str, id: Option<usize>) -> Result<Vec<Section<'a>>, Error> {
    let customs = list(binary)?.into_iter().filter(|section| section.id() == 0).enumerate();
    let is_wanted =
        |(at, section): &(usize, Section<'_>)| section.name() == name && id.is_none_or(|id| id == *at);
    let found: Vec<_> = customs.filter(is_wanted).map(|(_, section)| section).collect();
    if found.is_empty() {
        let with_id = id.map_or(String::new(), |id| format!(" with id {id}"));
        let advice = "`wasm-hone inspect customs` lists them";
        return Err(Error::unavailable(format!("there is no custom section {name:?}{with_id}; {advice}")));
    }
    Ok(found)
}

/// Where a new custom section goes. A section is named by its [kind](Section::kind) or, if no
/// section is of that kind, by its custom name.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Place<'a> {
    /// At the end of the file.
    #[default]
    Last,
    /// Before all other sections.
    First,
    /// Before the first section of this name.
    Before(&'a str),
    /// After the last section of this name.
    After(&'a str),
    /// In place of the first custom section of the new one's name, whose repeats go; or else last.
    Replacing,
}

/// Adds a custom section, even if there is one of that name. An error leaves `binary` as it was.
pub fn add_custom(binary: &mut Vec<u8>, name: &str, data: &[u8], place: Place<'_>) -> Result<(), Error> {
    *binary = Spliced::adding(binary, name, data, place)?.0.concat();
    Ok(())
}

/// Removes the sections that [`find_custom`] gives. An error leaves `binary` as it was.
pub fn remove_custom(binary: &mut Vec<u8>, name: &str, id: Option<usize>) -> Result<(), Error> {
    *binary = Spliced::removing(binary, name, id)?.0.concat();
    Ok(())
}

/// An edited binary in pieces, which the command line writes out without joining them.
#[doc(hidden)]
#[derive(Debug)]
pub struct Spliced<'a>(Vec<Cow<'a, [u8]>>);

impl<'a> Spliced<'a> {
    /// What [`add_custom`] makes.
    pub fn adding(binary: &'a [u8], name: &str, data: &[u8], place: Place<'_>) -> Result<Self, Error> {
        let (section, sections) = (encode(0, Some(name), data)?, list(binary)?);
        let span = |anchor: &str| {
            let is_kind = sections.iter().any(|section| section.kind == anchor);
            let is_named =
                |section: &&Section<'_>| anchor == if is_kind { section.kind } else { section.name() };
            let ranges = sections.iter().filter(is_named).map(Section::range);
            let span = ranges.reduce(|first, later| first.start..later.end);
            let advice = "`wasm-hone inspect sections` lists them";
            span.ok_or_else(|| Error::unavailable(format!("there is no section {anchor:?}; {advice}")))
        };
        let is_replaced =
            |section: &&Section<'_>| place == Place::Replacing && section.custom_name == Some(name);
        let replaced: Vec<_> = sections.iter().filter(is_replaced).map(Section::range).collect();
        let at = match place {
            Place::First => HEADER,
            Place::Before(anchor) => span(anchor)?.start,
            Place::After(anchor) => span(anchor)?.end,
            Place::Last | Place::Replacing => replaced.first().map_or(binary.len(), |range| range.start),
        };
        let mut pieces = vec![binary[..at].into(), section.into()];
        pieces.extend(outside(binary, at, &replaced));
        Ok(Self(pieces))
    }

    /// What [`remove_custom`] makes.
    pub fn removing(binary: &'a [u8], name: &str, id: Option<usize>) -> Result<Self, Error> {
        let removed: Vec<_> = find_custom(binary, name, id)?.iter().map(Section::range).collect();
        Ok(Self(outside(binary, 0, &removed)))
    }

    /// The pieces, in order.
    pub fn pieces(&self) -> Vec<&[u8]> {
        self.0.iter().map(AsRef::as_ref).collect()
    }
}

/// The bytes from `start` on that are in none of `ranges`, which rise.
fn outside<'a>(binary: &'a [u8], start: usize, ranges: &[Range<usize>]) -> Vec<Cow<'a, [u8]>> {
    let starts = [start].into_iter().chain(ranges.iter().map(|range| range.end));
    let ends = ranges.iter().map(|range| range.start).chain([binary.len()]);
    starts.zip(ends).map(|(start, end)| binary[start..end].into()).collect()
}
