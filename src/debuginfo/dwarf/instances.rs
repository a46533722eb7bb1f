//! The functions of the input that a function of the output is made of.
//!
//! Inlining leaves no record but the origins of instructions. The calls that it replaced are found
//! again as those of the input that the output no longer makes.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Rewrite;
use super::locals::{self, Holding};
use crate::{Binary, Layout};

/// A function of up to this many bytes may have been inlined and have left no instruction.
const WRAPPER_SIZE: usize = 128;

/// The first and last offset in the input that some code may stand for.
pub(super) type Span = (u32, u32);

const ANYWHERE: Span = (0, u32::MAX);

/// An instruction of the output, as one instance sees it.
pub(super) struct Piece {
    pub(super) output: Range<u32>,
    /// Its origin; for inlined code, the calls that it may have replaced.
    input: Span,
    /// The instance, inlined into this one, that it belongs to.
    pub(super) guest: Option<usize>,
}

impl Piece {
    pub(super) fn is_from(&self, range: &Range<u32>) -> bool {
        range.start <= self.input.0 && self.input.1 < range.end
    }
}

/// The code of one function of the input in one function of the output.
#[derive(Default)]
pub(super) struct Instance {
    /// The body in the input. A function that a pass made has none.
    pub(super) body: Option<usize>,
    parent: usize,
    /// The calls in the parent that it replaced.
    pub(super) calls: Span,
    /// Whether it is known to be one copy. Locals cannot be told apart among several.
    pub(super) is_single: bool,
    /// Its instructions and those of its guests, in order.
    pub(super) pieces: Vec<Piece>,
    /// The first offset in the input of each piece, and its position, in rising order.
    by_input: Vec<(u32, usize)>,
    /// By local of the input.
    pub(super) holdings: FxHashMap<u32, Vec<Holding>>,
}

impl Instance {
    /// The positions of the pieces that come from `range` of the input.
    pub(super) fn pieces_from(&self, range: Range<u32>) -> impl Iterator<Item = usize> {
        let (rest, end) =
            (&self.by_input[self.by_input.partition_point(|entry| entry.0 < range.start)..], range.end);
        let starting_inside = rest.iter().take_while(move |entry| entry.0 < end).map(|entry| entry.1);
        starting_inside.filter(move |&piece| self.pieces[piece].is_from(&range))
    }
}

/// A function of the output that has debug information.
pub(super) struct Function {
    /// Its position in the code section.
    pub(super) body: usize,
    /// The unit that describes it.
    pub(super) unit: usize,
    /// The function itself, and then what was inlined into it.
    pub(super) instances: Vec<Instance>,
}

/// By body of the input, the largest body of the output that is a version of it.
pub(super) fn successors(input: &Binary<'_>, layout: &Layout) -> Vec<Option<usize>> {
    let mut successors: Vec<Option<usize>> = vec![None; input.bodies.len()];
    for (new, func) in layout.funcs.iter().enumerate() {
        if let Some(old) = func.origin.offset().and_then(|offset| input.body_at(offset))
            && successors[old].is_none_or(|other| layout.funcs[other].range.len() < func.range.len())
        {
            successors[old] = Some(new);
        }
    }
    successors
}

impl Function {
    pub(super) fn new(rewrite: &Rewrite<'_>, body: usize) -> Option<Self> {
        let (index, func) = (&rewrite.index, &rewrite.layout.funcs[body]);
        let mut last = None;
        let mut body_of = |origin: Option<u32>| {
            let origin = origin?;
            last = last
                .filter(|&old: &usize| index.input.bodies[old].contains(&origin))
                .or_else(|| index.input.body_at(origin));
            last
        };
        let own = body_of(func.origin.offset()).filter(|&old| rewrite.successors[old] == Some(body));
        let sources: Vec<Option<usize>> = func.spans().map(|(_, origin)| body_of(origin)).collect();
        let mut present: Vec<usize> = sources.chunk_by(|a, b| a == b).filter_map(|run| run[0]).collect();
        present.sort_unstable();
        present.dedup();
        let unit = own.iter().chain(&present).find_map(|&old| index.unit_of(old))?;

        let scan = rewrite.output_scanner.scan(body);
        let calls_left = scan.calls.iter().filter_map(|&(offset, _)| func.origin_at(offset)).collect();
        let mut instances = nest(rewrite, own, &present, &calls_left);
        let instance_of: FxHashMap<usize, usize> =
            instances.iter().enumerate().filter_map(|(id, instance)| Some((instance.body?, id))).collect();
        for ((output, origin), source) in func.spans().zip(sources) {
            let mut id = source.map_or(0, |old| instance_of[&old]);
            let (mut input, mut guest) = (origin.map_or(ANYWHERE, |origin| (origin, origin)), None);
            loop {
                instances[id].pieces.push(Piece { output: output.clone(), input, guest });
                if id == 0 {
                    break;
                }
                (input, guest, id) = (instances[id].calls, Some(id), instances[id].parent);
            }
        }
        for instance in &mut instances {
            instance.by_input = instance.pieces.iter().map(|piece| piece.input.0).zip(0..).collect();
            instance.by_input.sort_unstable();
        }
        locals::find_holdings(index, func, &scan, &instance_of, &mut instances);
        Some(Self { body, unit, instances })
    }
}

/// Makes an instance of `own` and of each body that is `present`, and finds which was inlined where.
fn nest(
    rewrite: &Rewrite<'_>,
    own: Option<usize>,
    present: &[usize],
    calls_left: &FxHashSet<u32>,
) -> Vec<Instance> {
    let input = rewrite.index.input;
    let instance = |body| Instance { body, calls: ANYWHERE, ..Instance::default() };
    let mut instances = vec![instance(own)];
    // By body, the instance and the offset of each call to it that has gone.
    let mut replaced: FxHashMap<usize, Vec<(usize, u32)>> = FxHashMap::default();
    let mut next = 0;
    while let Some(&Instance { body: Some(caller), .. }) = instances.get(next) {
        for &(offset, func) in
            rewrite.index.scan(caller).calls.iter().filter(|call| !calls_left.contains(&call.0))
        {
            let Some(callee) = func.checked_sub(input.imported_funcs).map(|body| body as usize) else {
                continue;
            };
            let is_wrapper = input.bodies.get(callee).is_some_and(|range| range.len() <= WRAPPER_SIZE);
            if is_wrapper || present.binary_search(&callee).is_ok() {
                let calls = replaced.entry(callee).or_default();
                if calls.is_empty() && Some(callee) != own {
                    instances.push(instance(Some(callee)));
                }
                calls.push((next, offset));
            }
        }
        next += 1;
    }

    instances[0].is_single = own.is_some_and(|own| !replaced.contains_key(&own));
    for id in 1..instances.len() {
        let Some(calls) = instances[id].body.and_then(|body| replaced.get(&body)) else { continue };
        let ((parent, first), (last_parent, last)) = (calls[0], calls[calls.len() - 1]);
        if parent == last_parent {
            let is_single = first == last && instances[parent].is_single;
            instances[id] =
                Instance { parent, calls: (first, last), is_single, ..instance(instances[id].body) };
        }
    }
    let unexplained = present.iter().filter(|&&body| Some(body) != own && !replaced.contains_key(&body));
    instances.extend(unexplained.map(|&body| instance(Some(body))));
    instances
}
