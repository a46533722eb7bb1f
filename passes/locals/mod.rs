//! Passes on locals.

mod coalesce;
mod colors;
mod narrow;
mod reorder;
mod results;
mod sink;
mod split;
mod tuples;

use crate::Pass;

pub(crate) use results::run as merge_sets;
pub(crate) use split::remove_write;

pub(crate) const SPLIT: Pass = split::PASS;
pub(crate) const SINK: Pass = sink::PASS;
pub(crate) const RESULTS: Pass = results::PASS;
pub(crate) const NARROW: Pass = narrow::PASS;
pub(crate) const COALESCE: Pass = coalesce::PASS;
pub(crate) const REORDER: Pass = reorder::PASS;
pub(crate) const TUPLES: Pass = tuples::PASS;

pub(crate) const PASSES: &[Pass] = &[SPLIT, SINK, RESULTS, NARROW, COALESCE, REORDER, TUPLES];
