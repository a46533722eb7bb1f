//! The cheapest way to cover runs of bytes with segments.

use std::collections::VecDeque;
use std::ops::Range;

/// No header is shorter than this, so fewer zeros are never worth a split.
const MIN_GAP: u64 = 5;

/// A segment may span a gap this long to stay within the limit on their number.
const MAX_PENALTY: u64 = 1 << 16;

/// A range of addresses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Span {
    pub(super) start: u64,
    pub(super) end: u64,
}

impl Span {
    pub(super) fn len(self) -> u64 {
        self.end - self.start
    }

    /// The positions in a buffer that starts at `origin`.
    pub(super) fn relative_to(self, origin: u64) -> Range<usize> {
        (self.start - origin) as usize..(self.end - origin) as usize
    }
}

/// Adds the runs of `bytes`, which lie at `origin`, that start and end with no zero and hold no
/// gap that could be worth a split.
pub(super) fn push_nonzero_runs(runs: &mut Vec<Span>, origin: u64, bytes: &[u8]) {
    let mut open = runs.pop();
    for (address, _) in (origin..).zip(bytes).filter(|(_, byte)| **byte != 0) {
        match &mut open {
            Some(run) if address - run.end < MIN_GAP => run.end = address + 1,
            _ => runs.extend(open.replace(Span { start: address, end: address + 1 })),
        }
    }
    runs.extend(open);
}

/// At most `limit` spans that cover `runs`. A span costs its bytes, their count, and the `header`
/// of its start. Gives up if the limit would take very many zeros.
pub(super) fn cheapest_spans(runs: &[Span], header: impl Fn(u64) -> u64, limit: usize) -> Option<Vec<Span>> {
    let penalties = std::iter::successors(Some(0), |penalty| Some(penalty + penalty / 4 + 1));
    (penalties.take_while(|&penalty| penalty <= MAX_PENALTY))
        .map(|penalty| cover(runs, |start| header(start) + penalty))
        .find(|spans| spans.len() <= limit)
}

/// A shortest path over the runs. The count of a span's bytes takes one to five bytes, and for each
/// of those lengths a queue holds the best starts that are near enough.
fn cover(runs: &[Span], header: impl Fn(u64) -> u64) -> Vec<Span> {
    let mut queues: [VecDeque<(i128, usize)>; 5] = Default::default();
    let (mut best, mut firsts) = (0i128, Vec::with_capacity(runs.len()));
    for (index, run) in runs.iter().enumerate() {
        let opening = best + i128::from(header(run.start)) - i128::from(run.start);
        let mut choice = (i128::MAX, index);
        for (count_len, queue) in (1..).zip(&mut queues) {
            while queue.pop_back_if(|(cost, _)| *cost > opening).is_some() {}
            queue.push_back((opening, index));
            while queue
                .pop_front_if(|(_, first)| run.end - runs[*first].start >= 1 << (7 * count_len))
                .is_some()
            {}
            if let Some(&(cost, first)) = queue.front() {
                choice = choice.min((cost + count_len + i128::from(run.end), first));
            }
        }
        best = choice.0;
        firsts.push(choice.1);
    }
    let mut spans = Vec::new();
    let mut covered = runs.len();
    while let Some(last) = covered.checked_sub(1) {
        covered = firsts[last];
        spans.push(Span { start: runs[covered].start, end: runs[last].end });
    }
    spans.reverse();
    spans
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::size::unsigned_bytes;

    fn header(start: u64) -> u64 {
        3 + unsigned_bytes(start) as u64
    }

    fn cost(spans: &[Span]) -> u64 {
        spans.iter().map(|span| header(span.start) + unsigned_bytes(span.len()) as u64 + span.len()).sum()
    }

    fn cheapest_of_all(runs: &[Span]) -> u64 {
        let split = |last: usize| {
            cost(&[Span { start: runs[0].start, end: runs[last].end }]) + cheapest_of_all(&runs[last + 1..])
        };
        (0..runs.len()).map(split).min().unwrap_or(0)
    }

    #[test]
    fn no_other_cover_is_cheaper() {
        for seed in 0..200u64 {
            let mut end = seed;
            let next = |step: u64| {
                let start = end + 5 + (seed * 7 + step * step) % 4;
                end = start + 1 + (seed * 31 + step * 57) % 140;
                Span { start, end }
            };
            let runs: Vec<Span> = (0..8).map(next).collect();
            assert_eq!(cost(&cover(&runs, header)), cheapest_of_all(&runs), "{runs:?}");
        }
    }

    #[test]
    fn the_shortest_gaps_are_filled_to_meet_the_limit() {
        let runs = [0, 100, 130, 1000].map(|start| Span { start, end: start + 1 });
        let spans = cheapest_spans(&runs, header, 3);
        assert_eq!(spans, Some(vec![runs[0], Span { start: 100, end: 131 }, runs[3]]));
    }
}
