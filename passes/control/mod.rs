//! Passes on control flow and dead code.

mod branches;
mod discard;
mod restructure;
mod switches;
mod tails;
mod threading;
mod vacuum;

use crate::Pass;

pub(crate) const VACUUM: Pass = vacuum::PASS;
pub(crate) const BRANCHES: Pass = branches::PASS;
pub(crate) const THREAD_JUMPS: Pass = threading::PASS;
pub(crate) const FOLD_TAILS: Pass = tails::PASS;

pub(crate) const PASSES: &[Pass] = &[VACUUM, BRANCHES, THREAD_JUMPS, FOLD_TAILS];
