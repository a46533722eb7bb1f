//! Passes that change private types, and the rewriter that they share.

pub(super) mod abstracts;
pub(super) mod draft;
pub(super) mod fields;
pub(super) mod generalize;
mod groups;
pub(super) mod layout;
pub(super) mod merge;
pub(super) mod signatures;
pub(super) mod ssa;
pub(super) mod unsubtyping;
mod usage;
pub(super) mod world;
