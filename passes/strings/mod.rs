//! Passes on string constants and operators.

use crate::Pass;

pub(crate) const PASSES: &[Pass] = &[];
