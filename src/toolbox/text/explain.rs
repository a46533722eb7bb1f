//! What each byte of a binary is for.

use std::collections::BTreeMap;
use std::fmt::Write;

use wasmparser::BinaryReader;

use super::print::located_lines;
use crate::toolbox::error::unreadable;
use crate::toolbox::listing::printable;
use crate::toolbox::sections::{self, Section};
use crate::toolbox::{Error, outline};

const BYTES_PER_LINE: usize = 8;

/// By offset, what the bytes from there to the next note mean.
type Notes = BTreeMap<usize, String>;

pub(crate) fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect::<Vec<_>>().join(" ")
}

/// Every byte of `binary` in hexadecimal, with its offset and the field, entry or instruction that it
/// belongs to.
pub fn explain(binary: &[u8]) -> Result<String, Error> {
    let mut notes = Notes::from([(0, "magic number".into()), (4, "version".into())]);
    let is_module = !sections::is_component(binary);
    for section in sections::list(binary)? {
        note_section(binary, &section, is_module, &mut notes)?;
    }
    // What the printer cannot read is explained down to sections and bodies.
    for (offset, text) in located_lines(binary, false).unwrap_or_default() {
        if let Some(offset) = offset.filter(|&offset| offset < binary.len() && text.trim() != ")") {
            notes.entry(offset).or_insert_with(|| text.trim().into());
        }
    }

    let mut dump = String::new();
    let ends = notes.keys().copied().skip(1).chain([binary.len()]);
    for ((&start, note), end) in notes.iter().zip(ends) {
        for (line, bytes) in binary[start..end].chunks(BYTES_PER_LINE).enumerate() {
            let (offset, bytes) = (start + line * BYTES_PER_LINE, hex(bytes));
            _ = match line {
                0 => writeln!(dump, "{offset:06x}: {bytes:0$} ; {1}", 3 * BYTES_PER_LINE, printable(note)),
                _ => writeln!(dump, "{offset:06x}: {bytes}"),
            };
        }
    }
    Ok(dump)
}

fn note_section(
    binary: &[u8],
    section: &Section<'_>,
    is_module: bool,
    notes: &mut Notes,
) -> Result<(), Error> {
    let start = section.range().start;
    notes.insert(start, format!("{} section", section.kind()));
    let mut header = BinaryReader::new(&binary[start + 1..], start as u64 + 1);
    note_number(&mut header, "size", notes)?;
    let mut data = section.reader();
    match (section.custom_name(), section.kind()) {
        (Some(name), _) => {
            notes.insert(header.original_position() as usize, format!("name {name:?}"));
            notes.extend((!data.eof()).then(|| (section.data_offset(), "contents".into())));
        }
        _ if !is_module => {}
        (_, "start") => _ = note_number(&mut data, "function", notes)?,
        (_, "function") => {
            for _ in 0..note_number(&mut data, "count", notes)? {
                note_number(&mut data, "a function of type", notes)?;
            }
        }
        (_, "code") => {
            note_number(&mut data, "count", notes)?;
            for code in outline::entries(section)? {
                notes.insert(code.start, format!("body size {}", code.body.len()));
                notes.extend(code.body.last().map(|last| (last, "end".into())));
            }
        }
        _ => _ = note_number(&mut data, "count", notes)?,
    }
    Ok(())
}

fn note_number(reader: &mut BinaryReader<'_>, meaning: &str, notes: &mut Notes) -> Result<u32, Error> {
    let (offset, number) = (reader.original_position(), reader.read_var_u32().map_err(unreadable)?);
    notes.insert(offset as usize, format!("{meaning} {number}"));
    Ok(number)
}
