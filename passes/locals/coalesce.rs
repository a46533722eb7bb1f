//! Lets values that are never live together share a local, and so removes copies between them.
//!
//! ```wat
//! (local.set $a (call $f))  (local.set $b (local.get $a))  (call $use (local.get $b))   ;; before
//! (local.set $a (call $f))                                 (call $use (local.get $a))   ;; after
//! ```
//!
//! Webs joined by a copy are first merged into groups, where neither is written while the other is
//! live except by such a copy. `colors` then gives each group a local.

use std::ops::Range;

use smallvec::SmallVec;
use wasm_hone_ir::{Body, LocalId, Type};

use super::colors::assign_locals;
use super::split::rename;
use crate::analysis::flow::Flow;
use crate::analysis::webs::{WebId, Webs};
use crate::{FuncContext, Pass};

pub(super) const PASS: Pass =
    Pass::function("coalesce-locals", "Shares locals and removes copies between them", run)
        .also_named(&["coalesce-locals-learning", "merge-locals"]);

/// Steps allowed for merging, per event of the flow.
const STEPS_PER_EVENT: usize = 200;

/// Webs that will share a local.
#[derive(Clone)]
pub(super) struct Group {
    pub(super) ty: Type,
    /// Sorted, disjoint runs of write numbers after which the group is live; 0 is the entry.
    pub(super) ranges: SmallVec<[Range<u32>; 2]>,
    /// The parameter whose value it holds on entry.
    pub(super) param: Option<LocalId>,
    /// Its writes, by number, each with the web that it copies.
    writes: SmallVec<[(u32, Option<WebId>); 1]>,
    /// How many reads and writes it has.
    pub(super) uses: u32,
}

impl Group {
    pub(super) fn is_live_at(&self, write: u32) -> bool {
        let next = self.ranges.partition_point(|range| range.end <= write);
        self.ranges.get(next).is_some_and(|range| range.start <= write)
    }

    fn tidy_ranges(&mut self) {
        self.ranges.sort_unstable_by_key(|range| range.start);
        self.ranges.dedup_by(|next, kept| {
            let touches = next.start <= kept.end;
            kept.end = if touches { kept.end.max(next.end) } else { kept.end };
            touches
        });
    }
}

fn run(cx: &FuncContext<'_>, body: &mut Body) -> bool {
    if body.locals().is_empty() {
        return false;
    }
    let flow = Flow::new(cx.module(), body);
    let webs = Webs::new(body, &flow, true);
    let (mut merger, copies) = Merger::new(body, &flow, &webs);
    copies.into_iter().for_each(|(to, from)| merger.try_merge(to, from));

    let leaders: Vec<WebId> =
        (0..webs.webs.len() as WebId).filter(|&web| merger.leader(web) == web).collect();
    let points = flow.blocks[flow.blocks.len() - 1].writes.end;
    let (types, locals) =
        assign_locals(body, &merger.groups, &leaders, points, cx.settings().favours_compression());
    let is_smaller = types.len() < body.locals().len();
    rename(body, &flow, &webs, types, |web| locals[merger.leader(web) as usize]) || is_smaller
}

struct Merger {
    /// By web; only a leader's entry is current.
    groups: Vec<Group>,
    parents: Vec<WebId>,
    steps_left: usize,
}

impl Merger {
    /// One group per web, and the copies between them.
    fn new(body: &Body, flow: &Flow, webs: &Webs) -> (Self, Vec<(WebId, WebId)>) {
        let group = |web: &crate::analysis::webs::Web| Group {
            ty: body.local_type(web.local),
            ranges: SmallVec::new(),
            param: Some(web.local).filter(|&local| web.is_live_on_entry && body.is_param(local)),
            writes: SmallVec::new(),
            uses: 0,
        };
        let mut groups: Vec<Group> = webs.webs.iter().map(group).collect();
        webs.ranges.iter().for_each(|(web, range)| groups[*web as usize].ranges.push(range.clone()));
        groups.iter_mut().for_each(Group::tidy_ranges);
        let mut copies = Vec::new();
        for (index, event) in flow.events.iter().enumerate() {
            let Some(web) = webs.of_event(index) else { continue };
            groups[web as usize].uses += 1;
            if event.is_write {
                let is_copy = index > 0 && flow.events[index - 1].expr == body.operand(event.expr, 0);
                let source = is_copy.then(|| webs.of_event(index - 1)).flatten();
                groups[web as usize].writes.push((event.writes, source));
                copies.extend(source.map(|source| (web, source)));
            }
        }
        let parents = (0..groups.len() as WebId).collect();
        (Self { groups, parents, steps_left: flow.events.len() * STEPS_PER_EVENT }, copies)
    }

    /// Smaller groups join larger ones, so these chains are short.
    fn leader(&self, mut web: WebId) -> WebId {
        while self.parents[web as usize] != web {
            web = self.parents[web as usize];
        }
        web
    }

    /// Whether a write of `writer` would destroy the value of `other`.
    fn overwrites(&self, writer: WebId, other: WebId) -> bool {
        self.groups[writer as usize].writes.iter().any(|&(write, source)| {
            self.groups[other as usize].is_live_at(write)
                && source.is_none_or(|source| self.leader(source) != other)
        })
    }

    fn try_merge(&mut self, a: WebId, b: WebId) {
        let (a, b) = (self.leader(a), self.leader(b));
        let (first, second) = (&self.groups[a as usize], &self.groups[b as usize]);
        let steps = first.writes.len() + second.writes.len() + first.ranges.len() + second.ranges.len();
        if a == b
            || first.ty != second.ty
            || first.is_live_at(0) && second.is_live_at(0)
            || steps > self.steps_left
        {
            return;
        }
        let (kept, gone) = if first.uses >= second.uses { (a, b) } else { (b, a) };
        self.steps_left -= steps;
        if self.overwrites(a, b) || self.overwrites(b, a) {
            return;
        }
        self.parents[gone as usize] = kept;
        let [kept, gone] =
            self.groups.get_disjoint_mut([kept as usize, gone as usize]).expect("the leaders differ");
        kept.ranges.append(&mut gone.ranges);
        kept.writes.append(&mut gone.writes);
        kept.param = kept.param.or(gone.param);
        kept.uses += gone.uses;
        kept.tidy_ranges();
    }
}
