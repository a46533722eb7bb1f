//! Passes on control flow and dead code.

use crate::Pass;

pub(crate) const PASSES: &[Pass] = &[];
