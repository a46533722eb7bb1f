//! Why input was refused.

/// Why input was refused.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The binary is malformed or invalid.
    #[error("{message} (at offset {offset:#x}{})", .function.as_ref().map_or(String::new(), |name| format!(", in {name}")))]
    #[non_exhaustive]
    Invalid {
        /// What is wrong.
        message: String,
        /// Where, in bytes from the start of the module.
        offset: u64,
        /// The function that the offset is in, as a message names it.
        function: Option<String>,
        /// Whether the fault is only that a count or a size is past a limit.
        #[doc(hidden)]
        is_past_limit: bool,
    },
    /// The text does not parse. The message shows the place.
    #[error("{0}")]
    Text(String),
    /// The module uses a feature that the options rule out.
    #[error("the module uses {feature}, which is disabled (at offset {offset:#x}); pass --enable-{feature}")]
    #[non_exhaustive]
    Disabled {
        /// The feature, as `--enable-*` spells it.
        feature: String,
        /// Where it is first used.
        offset: u64,
    },
    /// The module uses a proposal that is not implemented.
    #[error(
        "the module uses the {proposal} proposal, which wasm-hone does not support (at offset {offset:#x})"
    )]
    #[non_exhaustive]
    Unsupported {
        /// The proposal's name.
        proposal: String,
        /// Where it is first used.
        offset: u64,
    },
    /// The input is an object file, whose relocations any rewrite would break.
    #[error(
        "this is a relocatable object (it has a `linking` section), and rewriting it would break its \
         relocations; link it first"
    )]
    Relocatable,
    /// The input is a component where a core module is needed.
    #[error("this is a component, not a core module")]
    Component,
}

impl Error {
    pub(crate) fn invalid(message: impl Into<String>, offset: u64) -> Self {
        Self::Invalid { message: message.into(), offset, function: None, is_past_limit: false }
    }

    /// The bytes end before what they announce does.
    pub(crate) fn cut_short(offset: u64) -> Self {
        Self::invalid("unexpected end: the file is cut short or damaged; download or build it again", offset)
    }

    fn offset_mut(&mut self) -> Option<&mut u64> {
        match self {
            Self::Invalid { offset, .. }
            | Self::Disabled { offset, .. }
            | Self::Unsupported { offset, .. } => Some(offset),
            _ => None,
        }
    }

    /// Where in the binary the fault is.
    pub(crate) fn offset(&self) -> Option<u64> {
        self.clone().offset_mut().copied()
    }

    pub(crate) fn map_offset(mut self, map: impl Fn(u64) -> u64) -> Self {
        self.offset_mut().into_iter().for_each(|offset| *offset = map(*offset));
        self
    }

    /// The message without the offset, which means nothing to the author of a text.
    pub(crate) fn cause(&self) -> String {
        match self {
            Self::Invalid { message, function: Some(function), .. } => format!("{message}, in {function}"),
            _ => self.to_string().replace(&format!(" (at offset {:#x})", self.offset().unwrap_or(0)), ""),
        }
    }

    pub(crate) fn in_function(mut self, name: String) -> Self {
        if let Self::Invalid { function, .. } = &mut self {
            *function = Some(name);
        }
        self
    }
}

#[doc(hidden)]
impl From<wasmparser::Error> for Error {
    fn from(error: wasmparser::Error) -> Self {
        if error.message() == "unexpected end-of-file" {
            return Self::cut_short(error.offset());
        }
        let missing =
            error.missing_wasm_feature().and_then(|flags| crate::validate::explain(flags, error.offset()));
        missing
            .or_else(|| crate::limits::explain(&error))
            .unwrap_or_else(|| Self::invalid(error.message(), error.offset()))
    }
}
