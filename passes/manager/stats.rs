//! Time, changes and bytes, by pass.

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
        stats.time += time;
        stats.runs += 1;
        stats.changes += u64::from(changed);
        stats.bytes_saved += bytes_saved;
        self.credited_bytes += bytes_saved;
    }

    pub(super) fn into_stats(self) -> Vec<PassStats> {
        self.passes.into_values().collect()
    }
}
