//! Sets of offsets.

use std::ops::Range;

/// Ranges in rising order, none of which touch.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Ranges(Vec<Range<u32>>);

impl FromIterator<Range<u32>> for Ranges {
    fn from_iter<I: IntoIterator<Item = Range<u32>>>(ranges: I) -> Self {
        let mut ranges: Vec<_> = ranges.into_iter().filter(|range| !range.is_empty()).collect();
        ranges.sort_unstable_by_key(|range| range.start);
        ranges.dedup_by(|next, kept| {
            let touches = next.start <= kept.end;
            if touches {
                kept.end = kept.end.max(next.end);
            }
            touches
        });
        Self(ranges)
    }
}

impl std::ops::Deref for Ranges {
    type Target = [Range<u32>];

    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl Ranges {
    /// The parts that lie in `window`.
    fn within(&self, window: Range<u32>) -> impl Iterator<Item = Range<u32>> {
        let Range { start, end } = window;
        let rest = self[self.partition_point(|range| range.end <= start)..].iter();
        rest.take_while(move |range| range.start < end)
            .map(move |range| range.start.max(start)..range.end.min(end))
    }

    pub(super) fn intersection(&self, other: &Self) -> Self {
        self.iter().flat_map(|range| other.within(range.clone())).collect()
    }

    pub(super) fn without(&self, other: &Self) -> Self {
        let mut rest = Vec::new();
        for range in self.iter() {
            let mut start = range.start;
            for hole in other.within(range.clone()) {
                rest.push(std::mem::replace(&mut start, hole.end)..hole.start);
            }
            rest.push(start..range.end);
        }
        rest.into_iter().collect()
    }
}
