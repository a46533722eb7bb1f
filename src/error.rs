//! Why a module was not optimized.

use wasm_hone_formats as formats;
use wasm_hone_passes as passes;

/// Why a module was not optimized.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An argument or the name of a pass is unknown, malformed or not supported.
    #[error("{message}")]
    #[non_exhaustive]
    Argument {
        /// Which argument, what is wrong with it, and what to do.
        message: String,
    },
    /// The input is some other kind of file.
    #[error("this is {kind}, not a WebAssembly module; {advice}")]
    #[non_exhaustive]
    NotWasm {
        /// What it is, such as "a gzip file".
        kind: &'static str,
        /// What to do about it.
        advice: &'static str,
    },
    /// The input is malformed or invalid, or uses what it may not.
    #[error(transparent)]
    Input(#[from] formats::Error),
    /// A pass cannot do what it was asked to with this module.
    #[error("--{pass}: {message}")]
    #[non_exhaustive]
    Refused {
        /// The pass.
        pass: String,
        /// Why, and what to do.
        message: String,
    },
    /// The output would be past a limit of engines, such as that on the locals of a function.
    #[error(
        "engines would refuse the output: {message}; make that part smaller, or leave out passes that add to it"
    )]
    #[non_exhaustive]
    TooLarge {
        /// Which limit, and where.
        message: String,
    },
    /// A bug, in wasm-hone or in a pass of your own.
    #[error("internal error{}: {message}", .pass.as_ref().map_or(String::new(), |pass| format!(" in pass {pass}")))]
    #[non_exhaustive]
    Internal {
        /// The pass at fault, if it is known.
        pass: Option<String>,
        /// What went wrong, and in which function if that is known.
        message: String,
    },
}

impl Error {
    pub(crate) fn argument(message: impl Into<String>) -> Self {
        Self::Argument { message: message.into() }
    }

    pub(crate) fn internal(message: impl Into<String>) -> Self {
        Self::Internal { pass: None, message: message.into() }
    }
}

impl From<passes::Error> for Error {
    fn from(error: passes::Error) -> Self {
        match error {
            passes::Error::Refused { pass, message, .. } => Self::Refused { pass, message },
            passes::Error::Internal { pass, message, .. } => Self::Internal { pass: Some(pass), message },
            other => Self::internal(other.to_string()),
        }
    }
}
