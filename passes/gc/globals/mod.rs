//! Passes on the globals that managed languages use for lazy initialization and for constants.

pub(super) mod once;
pub(super) mod sharing;
