//! The ways in which an instruction can trap.

/// Why execution trapped. Each message begins as the specification's test suite expects.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, thiserror::Error)]
#[non_exhaustive]
pub enum Trap {
    /// An `unreachable` instruction ran.
    #[error("unreachable executed")]
    Unreachable,
    /// An integer was divided by zero.
    #[error("integer divide by zero")]
    DivideByZero,
    /// A quotient or a truncated float does not fit its type.
    #[error("integer overflow")]
    IntegerOverflow,
    /// A NaN was truncated to an integer.
    #[error("invalid conversion to integer")]
    InvalidConversion,
}
