//! Gives each group of webs the first local of its type that is free wherever the group is live.
//!
//! For each write in the function, one word says which of 64 locals are taken after it, so a group
//! is tested against 64 locals at once, and no matrix of locals by locals is built.
//!
//! Groups that are used most for the length of their lives choose first. Temporaries so get the same
//! local wherever they occur, and like code has like bytes, which is worth 3% after compression.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use wasm_hone_ir::{Body, Id, LocalId, Type};

use super::coalesce::Group;
use crate::analysis::webs::WebId;

const PLANE: usize = u64::BITS as usize;

/// Past this many locals, groups are packed by the first and last point of their lives alone.
const MAX_LOCALS: usize = 16 * PLANE;

/// The words of planes that may be read or changed, per write in the function. Past that, too, the
/// remaining groups are packed.
const STEPS_PER_WRITE: usize = 1024;

/// Sixty-four locals.
struct Plane {
    /// By write number: those that are taken after it.
    taken: Vec<u64>,
    of_type: SmallVec<[(Type, u64); 4]>,
}

struct Palette {
    types: Vec<Type>,
    planes: Vec<Plane>,
    points: usize,
    steps: usize,
}

/// The types of the new locals, and the local of each of `leaders`, by web. With `keep_params`, an
/// `i32` parameter is not reused after its last read, as its index differs from function to function.
pub(super) fn assign_locals(
    body: &Body,
    groups: &[Group],
    leaders: &[WebId],
    points: u32,
    keep_params: bool,
) -> (Vec<Type>, Vec<LocalId>) {
    let mut palette = Palette { types: Vec::new(), planes: Vec::new(), points: points as usize, steps: 0 };
    for param in body.params() {
        let local = palette.add(body.local_type(param));
        // A value that must start as zero cannot live in a parameter, even an unused one.
        let reserved = if keep_params && body.local_type(param) == Type::I32 { points as usize } else { 1 };
        palette.planes[local / PLANE].taken[..reserved]
            .iter_mut()
            .for_each(|word| *word |= 1 << (local % PLANE));
    }
    let mut locals = vec![LocalId::default(); groups.len()];
    let (bound, mut free): (Vec<WebId>, Vec<WebId>) =
        leaders.iter().partition(|&&web| groups[web as usize].param.is_some());
    free.sort_by_cached_key(|&web| {
        let group = &groups[web as usize];
        group.ranges.iter().map(|range| range.len()).sum::<usize>() * 16 / group.uses as usize
    });
    let mut overflow = Vec::new();
    for web in bound.into_iter().chain(free) {
        let group = &groups[web as usize];
        if group.param.is_none() && palette.steps > STEPS_PER_WRITE * palette.points {
            overflow.push(web);
            continue;
        }
        let existing = group.param.map(Id::index).or_else(|| palette.first_free(group));
        match existing.or_else(|| (palette.types.len() < MAX_LOCALS).then(|| palette.add(group.ty))) {
            Some(local) => {
                palette.take(local, group);
                locals[web as usize] = LocalId::new(local);
            }
            None => overflow.push(web),
        }
    }
    pack_by_extent(groups, overflow, &mut palette.types, &mut locals);
    (palette.types, locals)
}

impl Palette {
    fn add(&mut self, ty: Type) -> usize {
        let local = self.types.len();
        self.types.push(ty);
        if local.is_multiple_of(PLANE) {
            self.planes.push(Plane { taken: vec![0; self.points], of_type: SmallVec::new() });
        }
        let (of_type, bit) = (&mut self.planes[local / PLANE].of_type, 1 << (local % PLANE));
        match of_type.iter_mut().find(|(known, _)| *known == ty) {
            Some((_, mask)) => *mask |= bit,
            None => of_type.push((ty, bit)),
        }
        local
    }

    fn first_free(&mut self, group: &Group) -> Option<usize> {
        self.planes.iter().enumerate().find_map(|(index, plane)| {
            let mut free = plane.of_type.iter().find(|(ty, _)| *ty == group.ty)?.1;
            for range in &group.ranges {
                for chunk in plane.taken[range.start as usize..range.end as usize].chunks(64) {
                    self.steps += chunk.len();
                    free &= !chunk.iter().fold(0, |taken, word| taken | word);
                    if free == 0 {
                        return None;
                    }
                }
            }
            Some(index * PLANE + free.trailing_zeros() as usize)
        })
    }

    fn take(&mut self, local: usize, group: &Group) {
        let taken = &mut self.planes[local / PLANE].taken;
        for range in &group.ranges {
            self.steps += range.len();
            taken[range.start as usize..range.end as usize]
                .iter_mut()
                .for_each(|word| *word |= 1 << (local % PLANE));
        }
    }
}

/// A linear scan, which ignores the holes in a live range.
fn pack_by_extent(groups: &[Group], mut webs: Vec<WebId>, types: &mut Vec<Type>, locals: &mut [LocalId]) {
    let extent = |web: WebId| {
        let ranges = &groups[web as usize].ranges;
        ranges.first().zip(ranges.last()).map_or((0, 0), |(first, last)| (first.start, last.end))
    };
    webs.sort_by_key(|&web| extent(web));
    let mut by_end: FxHashMap<Type, BinaryHeap<Reverse<(u32, LocalId)>>> = FxHashMap::default();
    for web in webs {
        let (ty, (start, end)) = (groups[web as usize].ty, extent(web));
        let heap = by_end.entry(ty).or_default();
        let is_free = heap.peek().is_some_and(|Reverse((free_from, _))| *free_from <= start);
        let local =
            is_free.then(|| heap.pop()).flatten().map(|Reverse((_, local))| local).unwrap_or_else(|| {
                types.push(ty);
                LocalId::new(types.len() - 1)
            });
        heap.push(Reverse((end, local)));
        locals[web as usize] = local;
    }
}
