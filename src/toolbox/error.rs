//! Why a tool gave no answer.

use wasm_hone_formats as formats;

use super::listing::printable_lines;

/// Why a tool gave no answer. Its message is safe to show on a terminal.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The input is not a module, or not a valid one.
    #[error("{}", printable_lines(&.0.to_string()))]
    Input(crate::Error),
    /// The sections of the binary cannot be told apart.
    #[error("{message} (at offset {offset:#x})")]
    #[non_exhaustive]
    Malformed {
        /// What is wrong.
        message: String,
        /// Where, in bytes from the start of the file.
        offset: u64,
    },
    /// The module does not have what was asked for, or has several of it.
    #[error("{}", printable_lines(.message))]
    #[non_exhaustive]
    Unavailable {
        /// What is missing, and what to do.
        message: String,
    },
    /// A stream failed.
    #[error(transparent)]
    Io(#[from] std::io::Error),
}

impl Error {
    pub(super) fn malformed(message: impl Into<String>, offset: usize) -> Self {
        Self::Malformed { message: message.into(), offset: offset as u64 }
    }

    pub(super) fn unavailable(message: impl Into<String>) -> Self {
        Self::Unavailable { message: message.into() }
    }
}

impl From<crate::Error> for Error {
    fn from(error: crate::Error) -> Self {
        Self::Input(error)
    }
}

impl From<formats::Error> for Error {
    fn from(error: formats::Error) -> Self {
        Self::Input(error.into())
    }
}

/// The error for what `wasmparser` could not read.
pub(super) fn unreadable(error: wasmparser::Error) -> Error {
    formats::Error::from(error).into()
}
