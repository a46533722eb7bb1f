//! Passes on the values that expressions compute.

pub(crate) mod conditions;
mod hoisting;
mod int_ops;
pub(crate) mod narrowing;
mod numbering;
mod peephole;
mod short_constants;

use crate::Pass;

pub(crate) const PEEPHOLE: Pass = peephole::PASS;
pub(crate) const NUMBER_VALUES: Pass = numbering::PASS;
pub(crate) const REDUNDANT_SETS: Pass = numbering::REDUNDANT_SETS;
pub(crate) const HOIST: Pass = hoisting::PASS;
pub(crate) const SHORTEN_CONSTANTS: Pass = short_constants::PASS;

pub(crate) const PASSES: &[Pass] = &[PEEPHOLE, NUMBER_VALUES, REDUNDANT_SETS, HOIST, SHORTEN_CONSTANTS];
