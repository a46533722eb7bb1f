//! The whole-program flow analysis, and the passes that act on it.

mod program;
pub(super) mod propagate;
pub(super) mod refining;
mod slots;
mod value;
mod walk;
