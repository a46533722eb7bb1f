//! The tables of `--time-passes` and `--report`.

use std::cmp::Reverse;
use std::io::{self, Write};
use std::time::Duration;

use flate2::{Compression, write::GzEncoder};
use wasm_hone_passes::PassStats;

/// One row per pass: the most bytes saved first `with_bytes`, and else the slowest.
pub(crate) fn passes(stats: &[PassStats], elapsed: Duration, with_bytes: bool) -> String {
    let mut stats: Vec<&PassStats> = stats.iter().collect();
    stats.sort_by_key(|pass| (Reverse(pass.bytes_saved), Reverse(pass.time)));
    let width = stats.iter().map(|pass| pass.name.len()).fold("all passes".len(), usize::max);
    let row = |name: &str, [time, runs, changes, saved]: [String; 4]| {
        let saved = if with_bytes { format!(" {saved:>12}") } else { String::new() };
        format!("{name:width$} {time:>10} {runs:>9} {changes:>9}{saved}\n")
    };
    let cells = |pass: &PassStats| {
        let milliseconds = format!("{:.1}", pass.time.as_secs_f64() * 1000.0);
        [milliseconds, pass.runs.to_string(), pass.changes.to_string(), pass.bytes_saved.to_string()]
    };

    let mut table = row("pass", ["ms", "runs", "changes", "bytes saved"].map(String::from));
    let mut sum = PassStats::default();
    for pass in stats {
        table += &row(pass.name, cells(pass));
        sum += pass;
    }
    table += &row("all passes", cells(&sum));
    let (seconds, threads) = (elapsed.as_secs_f64(), rayon::current_num_threads());
    table
        + &format!(
            "{seconds:.3} s from reading to writing; threads: {threads}, over which function passes are summed"
        )
}

/// Raw and gzip sizes, before and after.
pub(crate) fn sizes(before: &[u8], after: &[u8]) -> io::Result<String> {
    let (gzip_before, gzip_after) = rayon::join(|| gzip_size(before), || gzip_size(after));
    let mut table = format!("\n{:4} {:>12} {:>12} {:>8}", "size", "before", "after", "change");
    for (name, before, after) in [("raw", before.len(), after.len()), ("gzip", gzip_before?, gzip_after?)] {
        let change = (after as f64 / before as f64 - 1.0) * 100.0;
        table += &format!("\n{name:4} {before:>12} {after:>12} {change:>+7.1}%");
    }
    Ok(table)
}

fn gzip_size(bytes: &[u8]) -> io::Result<usize> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::best());
    encoder.write_all(bytes)?;
    Ok(encoder.finish()?.len())
}
