//! Facts about code that several passes share.

pub(crate) mod flat;
pub(crate) mod flow;
pub(crate) mod shape;
pub(crate) mod size;
pub(crate) mod survey;
pub(crate) mod webs;
