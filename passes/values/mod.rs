//! Passes on the values that expressions compute.

use crate::Pass;

pub(crate) const PASSES: &[Pass] = &[];
