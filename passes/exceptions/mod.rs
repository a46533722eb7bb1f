//! Passes on exception handling.

use crate::Pass;

pub(crate) const PASSES: &[Pass] = &[];
