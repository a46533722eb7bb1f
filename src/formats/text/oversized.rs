//! Printing of what engines accept and `wasmprinter` finds too large. It gets a stand-in, with short
//! markers for long names and `nop`s for long lists of handlers, and its lines are then corrected.

use std::collections::BTreeMap;
use std::hash::BuildHasher;
use std::ops::Range;

use rustc_hash::FxBuildHasher;
use wasm_encoder::Encode;
use wasmparser::{BinaryReader, Catch, ExternalKind, Operator, TypeRef};

use super::lines::Lines;
use super::tokens::literal;
use crate::offsets::OffsetMap;
use crate::outline::{self, id};
use crate::{Error, operators};

/// The most bytes in a name, and handlers in a `try_table`, that the library reads.
const MAX_NAME: usize = 100_000;
const MAX_HANDLERS: usize = 10_000;

const NOP: u8 = 0x01;

/// By the offset of a `try_table`: where it ends, and its handlers.
type Handlers = BTreeMap<u64, (u64, Vec<Catch>)>;

/// Prints `binary` flat.
pub(super) fn print(binary: &[u8]) -> Result<Lines, Error> {
    let (blanked, handlers) = without_long_handlers(binary)?;
    let markers = Markers::new(&blanked)?;
    let mut lines = Lines::default();
    for (offset, line) in Lines::print_within_limits(&markers.stand_in, false)?.iter() {
        let offset = offset.map(|offset| markers.back.original(offset as usize) as u64);
        let around =
            offset.and_then(|at| handlers.range(..=at).next_back().filter(|(_, (end, _))| at < *end));
        match around {
            Some((&start, (_, catches)))
                if offset == Some(start) && line.trim_start().starts_with("try_table") =>
            {
                // A comment on the label may end the line.
                let (code, comment) = line.split_at(line.rfind(" ;; label").unwrap_or(line.len()));
                lines.add(offset, &[code, &catches.iter().map(spell).collect::<String>(), comment]);
            }
            Some(_) if line.trim() == "nop" => {}
            _ => lines.add(offset, &[&markers.restore(line)]),
        }
    }
    Ok(lines)
}

fn spell(catch: &Catch) -> String {
    match catch {
        Catch::One { tag, label } => format!(" (catch {tag} {label})"),
        Catch::OneRef { tag, label } => format!(" (catch_ref {tag} {label})"),
        Catch::All { label } => format!(" (catch_all {label})"),
        Catch::AllRef { label } => format!(" (catch_all_ref {label})"),
    }
}

/// A copy in which all keeps its offset.
fn without_long_handlers(binary: &[u8]) -> Result<(Vec<u8>, Handlers), Error> {
    let (mut copy, mut handlers) = (binary.to_vec(), Handlers::new());
    for (offset, operator) in outline::bodies(binary).flat_map(|body| operators::of(&body)) {
        if let Operator::TryTable { try_table } = operator
            && try_table.catches.len() > MAX_HANDLERS
        {
            let mut whole = BinaryReader::new(&binary[offset as usize..], offset);
            let mut head = BinaryReader::new(&binary[offset as usize + 1..], offset + 1);
            operators::read(&mut whole)?;
            operators::block_type(&mut head)?;
            let list = &mut copy[head.original_position() as usize..whole.original_position() as usize];
            list.fill(NOP);
            list[0] = 0;
            handlers.insert(offset, (whole.original_position(), try_table.catches));
        }
    }
    Ok((copy, handlers))
}

struct Markers<'a> {
    stand_in: Vec<u8>,
    back: OffsetMap,
    /// What each marker starts with, and no other string of the module does. An index of `names` follows.
    prefix: String,
    names: Vec<&'a str>,
}

impl<'a> Markers<'a> {
    fn new(binary: &'a [u8]) -> Result<Self, Error> {
        // A module cannot well contain its own hash.
        let prefix = format!("~{:016x}~", FxBuildHasher.hash_one(binary));
        let (stand_in, back, names) = Default::default();
        let mut markers = Self { stand_in, back, prefix, names };
        let mut copied = 0;
        for (start, id, section) in outline::sections(binary) {
            let (range, long) = (section.range(), long_names(id, section)?);
            if long.is_empty() {
                continue;
            }
            // The size is known last, and takes five bytes whatever it is.
            markers.stand_in.extend(&binary[copied..=start]);
            markers.stand_in.extend([0; 5]);
            let contents = markers.stand_in.len();
            copied = range.start as usize;
            markers.back.note(contents, copied);
            for (place, name) in long {
                markers.stand_in.extend(&binary[copied..place.start]);
                format!("{}{}", markers.prefix, markers.names.len()).encode(&mut markers.stand_in);
                markers.names.push(name);
                copied = place.end;
                markers.back.note(markers.stand_in.len(), copied);
            }
            let size = markers.stand_in.len() - contents + range.end as usize - copied;
            for (digit, byte) in markers.stand_in[contents - 5..contents].iter_mut().enumerate() {
                *byte = (size >> (7 * digit)) as u8 & 0x7f | if digit < 4 { 0x80 } else { 0 };
            }
        }
        markers.stand_in.extend(&binary[copied..]);
        Ok(markers)
    }

    fn restore(&self, line: &str) -> String {
        let opening = format!("\"{}", self.prefix);
        let mut parts = line.split(&opening);
        let mut restored = parts.next().unwrap_or_default().to_owned();
        for part in parts {
            let named = |(index, rest): (&str, &str)| {
                Some(literal(self.names.get(index.parse::<usize>().ok()?)?.as_bytes()) + rest)
            };
            restored += &part.split_once('"').and_then(named).unwrap_or_else(|| opening.clone() + part);
        }
        restored
    }
}

/// The long names in a section, and where each is with its length.
fn long_names(id: u8, mut section: BinaryReader<'_>) -> Result<Vec<(Range<usize>, &str)>, Error> {
    let mut long = Vec::new();
    let (entries, names_in_entry) = match id {
        id::CUSTOM => (1, 1),
        id::IMPORT => (section.read_var_u32()?, 2),
        id::EXPORT => (section.read_var_u32()?, 1),
        _ => (0, 0),
    };
    for _ in 0..entries {
        for _ in 0..names_in_entry {
            let (start, name) = (section.original_position() as usize, section.read_unlimited_string()?);
            long.extend((name.len() > MAX_NAME).then(|| (start..section.original_position() as usize, name)));
        }
        match id {
            id::IMPORT => _ = section.read::<TypeRef>()?,
            id::EXPORT => _ = (section.read::<ExternalKind>()?, section.read_var_u32()?),
            _ => {}
        }
    }
    Ok(long)
}
