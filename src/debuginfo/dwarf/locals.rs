//! Which local of the output holds a local of the input, and where.
//!
//! An access that came from an access shows that the two locals have one value there. That stays so
//! while neither is written. Anywhere else the local's place is unknown.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::index::Index;
use super::instances::Instance;
use super::ranges::Ranges;
use super::scan::Scan;
use crate::layout::FuncLayout;

/// Over `output`, `local` holds the value that a local of the input had over `input`.
pub(super) struct Holding {
    local: u32,
    pub(super) input: Range<u32>,
    output: Range<u32>,
}

pub(super) fn find_holdings(
    index: &Index<'_>,
    func: &FuncLayout,
    scan: &Scan,
    instance_of: &FxHashMap<usize, usize>,
    instances: &mut [Instance],
) {
    for new in &scan.accesses {
        let Some(origin) = func.origin_at(new.offset) else { continue };
        let Some(body) = index.input.body_at(origin) else { continue };
        let id = instance_of[&body];
        let old = instances[id].is_single.then(|| index.scan(body).access_at(origin)).flatten();
        // A local that was narrowed may have lost bits that the code never looked at.
        let Some(old) = old.filter(|old| (old.is_write, old.is_i64) == (new.is_write, new.is_i64)) else {
            continue;
        };
        let are_as_on_entry =
            new.held.start == func.range.start && old.held.start == index.input.bodies[body].start;
        let output = if new.is_write {
            // A write that a pass added has the origin of its parent, but not that parent's operand.
            if func.origin_at(new.previous) != Some(old.previous) {
                continue;
            }
            new.held.clone()
        } else if id == 0 && are_as_on_entry && new.local == old.local {
            new.held.clone()
        } else {
            // The two may be equal only because of a branch that leads here.
            new.offset..new.held.end.min(new.part_end)
        };
        let holdings = instances[id].holdings.entry(old.local).or_default();
        let is_known = |known: &Holding| {
            known.input == old.held && known.output.start <= output.start && output.end <= known.output.end
        };
        if !holdings.last().is_some_and(is_known) {
            holdings.push(Holding { local: new.local, input: old.held.clone(), output });
        }
    }
}

/// The locals of the output that hold `local`, each with where it does. The places do not overlap.
pub(super) fn holders(instance: &Instance, local: u32) -> Vec<(u32, Ranges)> {
    let mut places: std::collections::BTreeMap<u32, Vec<Range<u32>>> = Default::default();
    for Holding { local, input, output } in instance.holdings.get(&local).into_iter().flatten() {
        let rest =
            &instance.pieces[instance.pieces.partition_point(|piece| piece.output.start < output.start)..];
        let held = rest
            .iter()
            .take_while(|piece| piece.output.start < output.end)
            .filter(|piece| piece.is_from(input));
        places
            .entry(*local)
            .or_default()
            .extend(held.map(|piece| piece.output.start..piece.output.end.min(output.end)));
    }
    let mut holders: Vec<(u32, Ranges)> = Vec::new();
    for (local, ranges) in places {
        let own = holders.iter().fold(Ranges::from_iter(ranges), |own, (_, taken)| own.without(taken));
        holders.extend((!own.is_empty()).then_some((local, own)));
    }
    holders
}
