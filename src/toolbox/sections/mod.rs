//! Listing and editing the sections of a binary module or component, without decoding them. The
//! bytes of all other sections stay exactly as they were.
//!
//! ```
//! use wasm_hone::toolbox::sections::{self, Place};
//!
//! let mut binary = b"\0asm\x01\0\0\0".to_vec();
//! sections::add_custom(&mut binary, "version", b"1.2", Place::Last)?;
//! assert_eq!(sections::find_custom(&binary, "version", None)?[0].data(), b"1.2");
//! sections::remove_custom(&mut binary, "version", None)?;
//! assert_eq!(binary, b"\0asm\x01\0\0\0");
//! # Ok::<(), wasm_hone::toolbox::Error>(())
//! ```

mod custom;
mod stream;

use std::ops::Range;

use wasm_encoder::Encode;
use wasmparser::BinaryReader;

use super::Error;
use super::error::unreadable;
pub use custom::{Place, Spliced, add_custom, find_custom, remove_custom};
pub use stream::{Edit, map};

/// The length of the magic number and the version.
pub(super) const HEADER: usize = 8;

/// The names of the sections of a module, and of a component, by id.
const MODULE_KINDS: &[&str] = &[
    "custom",
    "type",
    "import",
    "function",
    "table",
    "memory",
    "global",
    "export",
    "start",
    "element",
    "code",
    "data",
    "datacount",
    "tag",
    "strings",
];
const COMPONENT_KINDS: &[&str] = &[
    "custom",
    "core-module",
    "core-instance",
    "core-type",
    "component",
    "instance",
    "alias",
    "type",
    "canon",
    "start",
    "import",
    "export",
    "value",
];

/// One section of a binary.
#[derive(Clone, Copy, Debug)]
pub struct Section<'a> {
    kind: &'static str,
    custom_name: Option<&'a str>,
    offset: usize,
    bytes: &'a [u8],
    data: &'a [u8],
}

impl<'a> Section<'a> {
    /// Reads the section at the start of `rest`, which is at `offset` in its file.
    fn read(rest: &'a [u8], offset: usize, kinds: &[&'static str]) -> Result<Self, Error> {
        let mut reader = BinaryReader::new(rest, offset as u64);
        let id = reader.read_u8().map_err(unreadable)?;
        let kind = kinds.get(usize::from(id)).copied().unwrap_or("unknown");
        let size = reader.read_var_u32().map_err(unreadable)? as usize;
        let (start, left) = (reader.current_position(), reader.bytes_remaining());
        if size > left {
            let message = format!("the file is cut short: its {kind} section has {left} of {size} bytes");
            return Err(Error::malformed(message, offset));
        }
        let bytes = &rest[..start + size];
        let mut contents = BinaryReader::new(&bytes[start..], (offset + start) as u64);
        let custom_name =
            (id == 0).then(|| contents.read_unlimited_string()).transpose().map_err(unreadable)?;
        Ok(Self { kind, custom_name, offset, bytes, data: &bytes[start + contents.current_position()..] })
    }

    /// Its first byte; 0 for a custom section.
    pub fn id(&self) -> u8 {
        self.bytes[0]
    }

    /// What the id stands for: `custom`, `type`, `import`, `code` and so on.
    pub fn kind(&self) -> &'static str {
        self.kind
    }

    /// Its name, if it is a custom section.
    pub fn custom_name(&self) -> Option<&'a str> {
        self.custom_name
    }

    /// Where it is in the file, with its id and size.
    pub fn range(&self) -> Range<usize> {
        self.offset..self.offset + self.bytes.len()
    }

    /// Its contents, without a custom section's name.
    pub fn data(&self) -> &'a [u8] {
        self.data
    }

    /// A custom section's name, or another's kind.
    pub(super) fn name(&self) -> &'a str {
        self.custom_name.unwrap_or(self.kind)
    }

    pub(super) fn bytes(&self) -> &'a [u8] {
        self.bytes
    }

    pub(super) fn data_offset(&self) -> usize {
        self.range().end - self.data.len()
    }

    pub(crate) fn reader(&self) -> BinaryReader<'a> {
        BinaryReader::new(self.data, self.data_offset() as u64)
    }

    /// The encoding of this section with other contents.
    pub(super) fn with_data(&self, data: &[u8]) -> Result<Vec<u8>, Error> {
        encode(self.id(), self.custom_name, data)
    }
}

fn encode(id: u8, custom_name: Option<&str>, data: &[u8]) -> Result<Vec<u8>, Error> {
    let (mut bytes, mut name) = (vec![id], Vec::new());
    custom_name.into_iter().for_each(|text| text.encode(&mut name));
    let size = u32::try_from(name.len() + data.len());
    size.map_err(|_| Error::unavailable("a section holds less than 4 GiB"))?.encode(&mut bytes);
    Ok([&bytes, &name, data].concat())
}

pub(super) fn is_component(binary: &[u8]) -> bool {
    binary.get(6..HEADER) == Some(&[1, 0])
}

/// Checks the header, and gives the kinds of section that may follow it.
fn kinds_after(header: &[u8]) -> Result<&'static [&'static str], Error> {
    match header.strip_prefix(b"\0asm") {
        Some([1, 0, 0, 0, ..]) => Ok(MODULE_KINDS),
        Some(_) if is_component(header) => Ok(COMPONENT_KINDS),
        Some([_, _, _, _, ..]) => Err(Error::malformed("unknown binary version", 4)),
        Some(_) => Err(Error::malformed("the file is cut short inside its header", header.len())),
        None => Err(Error::malformed("this does not start as a WebAssembly binary does", 0)),
    }
}

/// The sections, in file order. Those of a component's inner modules are not listed.
pub fn list(binary: &[u8]) -> Result<Vec<Section<'_>>, Error> {
    let kinds = kinds_after(binary)?;
    let (mut sections, mut offset) = (Vec::new(), HEADER);
    while offset < binary.len() {
        let section = Section::read(&binary[offset..], offset, kinds)?;
        offset = section.range().end;
        sections.push(section);
    }
    Ok(sections)
}

/// A copy with only the sections that `keep` accepts.
pub(super) fn filtered(binary: &[u8], keep: impl Fn(&Section<'_>) -> bool) -> Result<Vec<u8>, Error> {
    let kept = list(binary)?.into_iter().filter(keep).map(|section| section.bytes);
    Ok([&binary[..HEADER]].into_iter().chain(kept).collect::<Vec<_>>().concat())
}
