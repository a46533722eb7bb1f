//! Time, changes and bytes, by pass.

use std::ops::AddAssign;
use std::time::Duration;

/// What one pass did, over all its runs.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct PassStats {
    /// The pass.
    pub name: &'static str,
    /// Time spent in it, without the passes that it ran. That of a function pass is summed over
    /// threads.
    pub time: Duration,
    /// How many times it ran: once per function, for a function pass.
    pub runs: u64,
    /// How many of those runs changed something.
    pub changes: u64,
    /// The bytes that it saved, if sizes were recorded.
    pub bytes_saved: i64,
}

impl AddAssign<&Self> for PassStats {
    /// Adds all but the name.
    fn add_assign(&mut self, other: &Self) {
        self.time += other.time;
        self.runs += other.runs;
        self.changes += other.changes;
        self.bytes_saved += other.bytes_saved;
    }
}

/// Statistics in the making, ordered by name so that threads cannot affect the order.
#[derive(Default)]
pub(super) struct Ledger {
    passes: std::collections::BTreeMap<&'static str, PassStats>,
    /// The bytes credited so far, and the wall time that module passes have spent in other passes.
    pub(super) credited_bytes: i64,
    pub(super) nested_time: Duration,
}

impl Ledger {
    pub(super) fn record(&mut self, name: &'static str, time: Duration, changed: bool, bytes_saved: i64) {
        let stats = self.passes.entry(name).or_insert_with(|| PassStats { name, ..Default::default() });
        *stats += &PassStats { name, time, runs: 1, changes: changed.into(), bytes_saved };
        self.credited_bytes += bytes_saved;
    }

    pub(super) fn into_stats(self) -> Vec<PassStats> {
        self.passes.into_values().collect()
    }
}
