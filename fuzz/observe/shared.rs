//! State that both the host and the module can reach.
//!
//! Only changes are noted, so an import that has been removed looks like one that is not used.

use std::fmt::Write;

use wasm_hone_interp::Extern;

pub(super) struct Shared {
    pub(super) name: String,
    pub(super) item: Extern,
    /// How a global or table looked last.
    pub(super) text: String,
    /// What a memory held last.
    pub(super) bytes: Vec<u8>,
}

impl Shared {
    pub(super) fn new(name: String, item: Extern) -> Self {
        Self { name, item, text: String::new(), bytes: Vec::new() }
    }
}

/// Adds to `text` how the size and the first `limit` bytes of a memory differ from `seen`, and
/// brings that up to date.
pub(crate) fn write_changes(seen: &mut Vec<u8>, now: &[u8], limit: usize, text: &mut String) {
    // Slices are compared and copied whole, which is fast even in a development build.
    const BLOCK: usize = 1024;
    const WORD: usize = 8;
    if seen.len() != now.len() {
        _ = write!(text, " {} bytes", now.len());
        seen.extend_from_slice(&vec![0; now.len() - seen.len()]);
    }
    let limit = limit.min(now.len());
    if seen[..limit] == now[..limit] {
        return;
    }
    for block in (0..limit).step_by(BLOCK).map(|start| start..limit.min(start + BLOCK)) {
        if seen[block.clone()] == now[block.clone()] {
            continue;
        }
        for word in block.clone().step_by(WORD).map(|start| start..block.end.min(start + WORD)) {
            if seen[word.clone()] != now[word.clone()] {
                let mut bytes = [0; WORD];
                bytes[..word.len()].copy_from_slice(&now[word.clone()]);
                _ = write!(text, " [{}]={:x}", word.start, u64::from_le_bytes(bytes));
            }
        }
        seen[block.clone()].copy_from_slice(&now[block]);
    }
}
