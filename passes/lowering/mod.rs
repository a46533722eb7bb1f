//! Passes that remove a feature or change the module's interface.

use crate::Pass;

pub(crate) const PASSES: &[Pass] = &[];
