//! What a memory holds once its segments have been applied.

use super::spans::{Span, push_nonzero_runs};

/// The parts of a memory that segments write, in address order. The rest is zero.
pub(super) struct Image {
    chunks: Vec<(Span, Vec<u8>)>,
}

impl Image {
    /// Applies each segment at its address, first to last.
    pub(super) fn new(segments: &[(u64, &[u8])]) -> Self {
        let written = || segments.iter().filter(|(_, bytes)| !bytes.is_empty());
        let mut spans: Vec<Span> =
            written().map(|&(start, bytes)| Span { start, end: start + bytes.len() as u64 }).collect();
        spans.sort_unstable_by_key(|span| span.start);
        spans.dedup_by(|next, joined| {
            let touches = next.start <= joined.end;
            if touches {
                joined.end = joined.end.max(next.end);
            }
            touches
        });
        let mut image =
            Self { chunks: spans.into_iter().map(|span| (span, vec![0; span.len() as usize])).collect() };
        for &(start, bytes) in written() {
            let index = image.first_chunk_after(start);
            let (span, chunk) = &mut image.chunks[index];
            chunk[(start - span.start) as usize..][..bytes.len()].copy_from_slice(bytes);
        }
        image
    }

    /// The first chunk that ends after `address`.
    fn first_chunk_after(&self, address: u64) -> usize {
        self.chunks.partition_point(|(span, _)| span.end <= address)
    }

    /// Where the bytes that are not zero are.
    pub(super) fn nonzero_runs(&self) -> Vec<Span> {
        let mut runs = Vec::new();
        self.chunks.iter().for_each(|(span, bytes)| push_nonzero_runs(&mut runs, span.start, bytes));
        runs
    }

    pub(super) fn read(&self, wanted: Span) -> Vec<u8> {
        let mut bytes = vec![0; wanted.len() as usize];
        let chunks = &self.chunks[self.first_chunk_after(wanted.start)..];
        for (span, chunk) in chunks.iter().take_while(|(span, _)| span.start < wanted.end) {
            let common = Span { start: span.start.max(wanted.start), end: span.end.min(wanted.end) };
            bytes[common.relative_to(wanted.start)].copy_from_slice(&chunk[common.relative_to(span.start)]);
        }
        bytes
    }
}
