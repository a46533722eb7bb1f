//! The module that a command works on, and errors about it.

use std::borrow::Cow;
use std::fmt::Display;
use std::fs::File;
use std::io::IsTerminal;
use std::ops::Deref;
use std::path::Path;

use memmap2::Mmap;
use wasm_hone::toolbox;
use wasm_hone_formats::{self as formats, Loaded};

use crate::failure::{Failure, Result, warn};
use crate::files;

/// The size from which a file is mapped. Reading 75 MB takes 0.1 s, most of a listing's time.
const LARGE: u64 = 4 << 20;

pub(crate) struct Input {
    name: String,
    bytes: Box<dyn Deref<Target = [u8]>>,
}

impl Input {
    /// Reads the file as it is; without a path, standard input.
    pub(crate) fn read(path: Option<&Path>) -> Result<Self> {
        if path.is_none() && std::io::stdin().is_terminal() {
            return Err(Failure::new("no input; name a .wasm or .wat file, or see --help"));
        }
        let path = path.unwrap_or(Path::new("-"));
        Ok(Self { name: files::input_name(path), bytes: Box::new(files::read(path)?) })
    }

    /// The file in the binary format. Of a large one, only the parts that are looked at are read.
    pub(crate) fn binary(path: Option<&Path>) -> Result<Self> {
        let mut input = match path.and_then(|path| Some((files::input_name(path), map(path)?))) {
            Some((name, mapped)) => Self { name, bytes: Box::new(mapped) },
            None => Self::read(path)?,
        };
        if let Cow::Owned(binary) = input.translated()? {
            input.bytes = Box::new(binary);
        }
        Ok(input)
    }

    /// The bytes in the binary format. Outdated spellings in text get their warning.
    pub(crate) fn translated(&self) -> Result<Cow<'_, [u8]>> {
        if !formats::is_binary(self.bytes())
            && let Ok((binary, warning)) = formats::parse_text_with_warning(self.bytes())
        {
            warning.into_iter().for_each(warn);
            return Ok(binary.into());
        }
        self.ask(toolbox::to_binary)
    }

    /// How a message names it.
    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    pub(crate) fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// Reads it into the IR.
    pub(crate) fn module(&self) -> Result<Loaded> {
        formats::read(self.bytes(), &Default::default()).or_else(|error| {
            // This tells what a file of another kind is.
            self.ask(toolbox::to_binary)?;
            Err(self.failure(error))
        })
    }

    /// What `tool` makes of the bytes, or its error with this file's name.
    pub(crate) fn ask<'a, T, E: Display>(
        &'a self,
        tool: impl FnOnce(&'a [u8]) -> std::result::Result<T, E>,
    ) -> Result<T> {
        tool(self.bytes()).map_err(|error| self.failure(error))
    }

    pub(crate) fn failure(&self, reason: impl Display) -> Failure {
        Failure::new(format!("{}: {reason}", self.name))
    }
}

/// Maps a large file. Not on Windows, where the output could then not replace it.
#[allow(unsafe_code)]
fn map(path: &Path) -> Option<Mmap> {
    let is_large = || path.metadata().is_ok_and(|file| file.is_file() && file.len() >= LARGE);
    if !cfg!(unix) || files::is_standard_stream(path) || !is_large() {
        return None;
    }
    // SAFETY: the file must not change while it is mapped. Our outputs replace a file by renaming, which
    // leaves the old one as it was. We assume that no other program writes to it meanwhile.
    unsafe { Mmap::map(&File::open(path).ok()?) }.ok()
}
