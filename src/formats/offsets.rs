//! From positions in a rewritten text or binary back to the original.

/// Places where a rewrite and its original are in step, in rising order.
#[derive(Debug, Default)]
pub(crate) struct OffsetMap(Vec<(usize, usize)>);

impl OffsetMap {
    /// Notes that what follows `rewritten` comes from what follows `original`.
    pub(crate) fn note(&mut self, rewritten: usize, original: usize) {
        self.0.push((rewritten, original));
    }

    /// The map from the original to the rewrite.
    pub(crate) fn inverse(&self) -> Self {
        Self(self.0.iter().map(|&(rewritten, original)| (original, rewritten)).collect())
    }

    pub(crate) fn original(&self, rewritten: usize) -> usize {
        let next = self.0.partition_point(|&(start, _)| start <= rewritten);
        let (start, original) = next.checked_sub(1).map_or((0, 0), |index| self.0[index]);
        let limit = self.0.get(next).map_or(usize::MAX, |&(_, end)| end.saturating_sub(1).max(original));
        (original + (rewritten - start)).min(limit)
    }
}
