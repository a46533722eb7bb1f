//! The differential fuzzer: it runs modules before and after random passes, and compares all that
//! a host can see. `docs/correctness.md` says how to use it.

mod campaign;
mod check;
mod ctors;
mod diagnose;
mod dice;
mod engines;
mod generate;
mod inputs;
mod observe;
mod profile;
mod replay;

pub use campaign::{Campaign, Tally};
pub use engines::EngineKind;
pub use profile::Profile;

/// Why the fuzzer itself could not go on.
pub type Error = Box<dyn std::error::Error + Send + Sync>;

/// The result of the fuzzer's own work.
pub type Result<T = ()> = std::result::Result<T, Error>;
