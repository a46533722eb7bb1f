//! Passes that remove a feature or change the module's interface.

mod asyncify;
mod bodies;
mod copy_fill;
mod denan;
mod legalize;
mod memory64;
mod minify;
mod multi_memory;
mod post_emscripten;
mod saturating;
mod sign_ext;
mod template;

use crate::Pass;

pub(crate) const PASSES: &[Pass] = &[
    asyncify::PASS,
    sign_ext::PASS,
    saturating::PASS,
    copy_fill::PASS,
    memory64::PASS,
    multi_memory::PASS,
    multi_memory::WITH_BOUNDS_CHECKS,
    legalize::PASS,
    legalize::AND_PRUNE,
    denan::PASS,
    post_emscripten::PASS,
    minify::IMPORTS,
    minify::IMPORTS_AND_EXPORTS,
    minify::IMPORTS_EXPORTS_AND_MODULES,
];
