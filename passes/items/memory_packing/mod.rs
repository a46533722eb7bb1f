//! Rewrites data segments as the fewest bytes that leave memory the same.
//!
//! ```wat
//! (data (i32.const 0) "ab\00\00 .. \00\00cd")  (data (i32.const 103) "ef")  ;; before
//! (data (i32.const 0) "ab")  (data (i32.const 100) "cd\00ef")               ;; after
//! ```
//!
//! Long runs of zeros are left out, and neighbours are joined where a header costs more than the
//! zeros between them. An imported memory may hold anything, so it is packed only with
//! `--zero-filled-memory`. Nothing is touched if a segment may be out of bounds: the writes before
//! the trap could be seen.

mod image;
mod passive;
mod spans;

use rayon::prelude::*;
use rustc_hash::FxHashSet;
use wasm_hone_ir::{Body, Data, DataId, Features, Item, Literal, MemoryId, Module};

use super::segments::{constant_offset, data_by_memory, data_may_trap};
use crate::analysis::size::{literal_bytes, unsigned_bytes};
use crate::{Pass, Settings, SizeGoal};
use image::Image;
use spans::{Span, cheapest_spans};

pub(crate) const PASS: Pass = Pass::module(
    "memory-packing",
    "Leaves zeros out of data segments, and joins neighbours",
    |cx, module| Ok(pack(module, cx.settings())),
);

/// How many data segments engines accept.
const MAX_SEGMENTS: usize = 100_000;

/// What a split must save for a file that will be compressed, where zeros cost almost nothing and
/// an offset costs in full.
const COMPRESSED_MARGIN: u64 = 2;

fn pack(module: &mut Module, settings: &Settings) -> bool {
    let margin = if settings.size_goal == SizeGoal::Raw { 0 } else { COMPRESSED_MARGIN };
    let named = named_segments(module);
    let mut changed = passive::split(module, &named, margin);
    if module.data.iter().any(|(_, data)| data_may_trap(module, data)) {
        return changed;
    }
    let named: FxHashSet<DataId> = named.into_iter().map(|mention| mention.data).collect();
    // Two imports may be one memory.
    let imports = module.memories.iter().filter(|(_, memory)| memory.import.is_some()).count();
    let (segments, mut replaced) = (data_by_memory(module), FxHashSet::default());
    for memory in module.memories.ids().to_vec() {
        if module.memories[memory].import.is_none() || settings.zero_filled_memory && imports == 1 {
            changed |= pack_memory(module, memory, &segments[memory], &named, margin, &mut replaced);
        }
    }
    module.data.retain(|id, _| !replaced.contains(&id));
    changed
}

/// The instructions that name a data segment.
fn named_segments(module: &Module) -> Vec<passive::Mention> {
    if module.data.is_empty() || !module.features.intersects(Features::BULK_MEMORY | Features::GC) {
        return Vec::new();
    }
    let scan = |(func, body): (_, &Body)| {
        let mut mentions = Vec::new();
        body.for_each(|expr, _| {
            body.for_each_item_at(expr, |item| {
                if let Item::Data(data) = item {
                    mentions.push(passive::Mention { data, func, expr });
                }
            });
        });
        mentions
    };
    module.par_bodies().flat_map_iter(scan).collect()
}

/// Adds the new segments of `memory` to the module, and those that they stand for to `replaced`.
fn pack_memory(
    module: &mut Module,
    memory: MemoryId,
    segments: &[DataId],
    named: &FxHashSet<DataId>,
    margin: u64,
    replaced: &mut FxHashSet<DataId>,
) -> bool {
    let placed = |&id: &DataId| Some((id, constant_offset(&module.data[id].active.as_ref()?.1)?));
    let old: Vec<(DataId, u64)> = segments.iter().filter_map(placed).collect();
    let count = module.data.len() - replaced.len();
    let contents: Vec<(u64, &[u8])> =
        old.iter().map(|&(id, start)| (start, &module.data[id].bytes[..])).collect();
    let image = Image::new(&contents);

    let index_type = module.memories[memory].limits.index_type();
    let address = |start: u64| Literal::integer(index_type, start as i64);
    let header = |start: u64| 2 + literal_bytes(address(start)) as u64 + margin;
    // Code sees an active segment as empty, so one that it names stays, without its bytes.
    let kept = old.iter().filter(|(id, _)| named.contains(id)).count();
    let room = MAX_SEGMENTS.saturating_sub(count - old.len() + kept);
    let Some(spans) = cheapest_spans(&image.nonzero_runs(), header, room) else { return false };

    let cost = |span: Span| header(span.start) + unsigned_bytes(span.len()) as u64 + span.len();
    let old_cost: u64 =
        contents.iter().map(|&(start, bytes)| cost(Span { start, end: start + bytes.len() as u64 })).sum();
    let new_cost =
        spans.iter().copied().map(cost).sum::<u64>() + kept as u64 * cost(Span { start: 0, end: 0 });
    if new_cost >= old_cost && count <= MAX_SEGMENTS {
        return false;
    }

    let segment = |start: u64, bytes| Data::new(Some((memory, Body::constant(address(start)))), bytes);
    let mut new: Vec<Data> = spans.iter().map(|&span| segment(span.start, image.read(span))).collect();
    for &(id, start) in &old {
        let name = module.data[id].name.take();
        if named.contains(&id) {
            module.data[id] = segment(0, Vec::new());
            module.data[id].name = name;
        } else if let Some(heir) = new.get_mut(spans.partition_point(|span| span.end <= start)) {
            heir.name = heir.name.take().or(name);
        }
    }
    replaced.extend(old.into_iter().map(|(id, _)| id).filter(|id| !named.contains(id)));
    new.into_iter().for_each(|data| _ = module.data.add(data));
    true
}
