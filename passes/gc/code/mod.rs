//! Passes on one function at a time.

pub(super) mod assigned;
pub(super) mod edit;
mod facts;
pub(super) mod flows;
pub(super) mod forward;
pub(super) mod heap2local;
pub(super) mod known;
pub(super) mod null_branches;
pub(super) mod peephole;
pub(super) mod refine;
pub(super) mod stores;
pub(super) mod widen;
