//! The stringref proposal, which our libraries do not know. They get standard modules that stand
//! in for one with strings:
//!
//! | | `string` | instructions | for |
//! | --- | --- | --- | --- |
//! | *marked* | `(shared extern)` | `array.new_fixed` of a reserved type index | parsing and printing |
//! | *erased* | `extern` | the same | validation |
//!
//! Erasing hides an `externref` that stands where a string must, so the IR is checked afterwards. A module
//! comes here only after it has failed as a standard one, so others pay nothing.

mod check;
mod instruction;
mod transcode;
mod wtf8;

use indexmap::IndexSet;
use wasm_encoder::Encode;
use wasm_hone_ir::{Module, StringId};
use wasmparser::BinaryReader;

use crate::Error;
use crate::offsets::OffsetMap;
pub(crate) use check::{check_erased, check_erased_body, check_types};
pub(crate) use instruction::{AS_WTF16, Instruction};
pub(crate) use transcode::StandIn;
use transcode::{Form, transcode};
pub(crate) use wtf8::decode_wtf8;

/// The byte of the heap type `string`, and of `stringref`.
pub(crate) const STRING: u8 = 0x67;

/// The heap type `string` in marked text.
pub(crate) const MARKED_HEAP_TYPE: &str = "(shared extern)";

/// The marked form of `binary`, if that uses strings.
pub(crate) fn mark(binary: &[u8]) -> Option<Result<StandIn<'_>, Error>> {
    transcode(binary, Form::Marked)
}

/// The erased form of `binary`, if that uses strings.
pub(crate) fn erase(binary: &[u8]) -> Option<Result<StandIn<'_>, Error>> {
    transcode(binary, Form::Erased)
}

/// The module that `marked` stands for, with the way back, if it has any mark.
pub(crate) fn unmark(marked: &[u8], literals: &IndexSet<Vec<u8>>) -> Option<(Vec<u8>, OffsetMap)> {
    transcode(marked, Form::Real(literals))?.ok().map(|real| (real.bytes, real.map))
}

impl StandIn<'_> {
    /// Adds the string section's constants to `module`, and returns their ids.
    pub(crate) fn add_strings(&self, module: &mut Module) -> Vec<StringId> {
        self.literals.iter().map(|bytes| module.add_string(&decode_wtf8(bytes).unwrap_or_default())).collect()
    }
}

/// The contents of a string section.
fn encode_section<T: AsRef<[u8]>>(literals: impl ExactSizeIterator<Item = T>) -> Vec<u8> {
    // The first number counts the strings that are deferred, which no tool has.
    let mut bytes = vec![0];
    literals.len().encode(&mut bytes);
    literals.for_each(|literal| literal.as_ref().encode(&mut bytes));
    bytes
}

/// The contents of the section that holds these strings of `module`.
pub(crate) fn section(module: &Module, strings: &[StringId]) -> Vec<u8> {
    encode_section(strings.iter().map(|&id| wtf8::encode_wtf8(module.string(id))))
}

fn decode_section<'a>(reader: &mut BinaryReader<'a>) -> Result<Vec<&'a [u8]>, Error> {
    let start = reader.original_position();
    if reader.read_var_u32()? != 0 {
        return Err(Error::invalid("deferred string constants are not supported", start));
    }
    let mut literals = Vec::new();
    for _ in 0..reader.read_var_u32()? {
        let (start, len) = (reader.original_position(), reader.read_var_u32()?);
        let bytes = reader.read_bytes(len as usize)?;
        decode_wtf8(bytes).ok_or_else(|| Error::invalid("a string constant is not valid WTF-8", start))?;
        literals.push(bytes);
    }
    Ok(literals)
}
