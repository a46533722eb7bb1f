//! The ways in which an instruction can trap.

/// Why execution trapped. The messages are those of the specification's test suite.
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
    /// An access went past the end of a memory or data segment.
    #[error("out of bounds memory access")]
    MemoryOutOfBounds,
    /// An access went past the end of a table or element segment.
    #[error("out of bounds table access")]
    TableOutOfBounds,
    /// An access went past the end of an array.
    #[error("out of bounds array access")]
    ArrayOutOfBounds,
    /// An access went past the end of a string.
    #[error("out of bounds string access")]
    StringOutOfBounds,
    /// An indirect call named an element past the end of its table.
    #[error("undefined element")]
    UndefinedElement,
    /// An indirect call found null.
    #[error("uninitialized element")]
    UninitializedElement,
    /// An indirect call found a function of another type.
    #[error("indirect call type mismatch")]
    SignatureMismatch,
    /// A reference was null where it may not be.
    #[error("null reference")]
    Null,
    /// A reference did not have the type that it was cast to.
    #[error("cast failure")]
    CastFailure,
    /// An atomic access was not naturally aligned.
    #[error("unaligned atomic")]
    UnalignedAtomic,
    /// A wait named a memory that is not shared.
    #[error("expected shared memory")]
    UnsharedWait,
    /// A string was made from a number above the last code point.
    #[error("invalid code point")]
    InvalidCodePoint,
}
