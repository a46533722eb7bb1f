//! Why an instantiation or a call gave no result.

use crate::{Bound, ObjectAddr, Trap};

/// Why an instantiation or a call gave no result.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The code trapped.
    #[error("trap: {0}")]
    Trap(Trap),
    /// Nothing caught this exception. A host function returns it to throw.
    #[error("uncaught exception")]
    Exception(ObjectAddr),
    /// The run reached a bound, so nothing is known about how it would have ended.
    #[error(transparent)]
    Exhausted(#[from] Bound),
    /// An import or export is missing or has the wrong type.
    #[error("{0}")]
    Link(String),
    /// The host gave a value of the wrong type, or the wrong number of values.
    #[error("{0}")]
    Mismatch(String),
    /// The code reached this instruction of the stack-switching proposal.
    #[error("the interpreter does not run {0}: stack switching is not supported")]
    Unsupported(&'static str),
    /// A host function ended the run. No handler catches this.
    #[error(transparent)]
    Host(Box<dyn std::error::Error + Send + Sync>),
}

impl Error {
    /// The error with which a host function ends the run.
    pub fn host(reason: impl Into<Box<dyn std::error::Error + Send + Sync>>) -> Self {
        Self::Host(reason.into())
    }
}

impl From<Trap> for Error {
    fn from(trap: Trap) -> Self {
        Self::Trap(trap)
    }
}
