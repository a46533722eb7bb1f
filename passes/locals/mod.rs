//! Passes on locals.

use crate::Pass;

pub(crate) const PASSES: &[Pass] = &[];
