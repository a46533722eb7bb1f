//! Webs and their live ranges.
//!
//! A *web* is a group of reads and writes of one local that must share storage: each read, with
//! every write that it can see. Walking back from each read finds both the webs and where they are
//! live, in time proportional to the size of the live ranges.

use std::ops::Range;

use wasm_hone_ir::{Body, Id, LocalId};

use super::flow::{BlockId, Flow};

/// A position in [`Webs::webs`].
pub(crate) type WebId = u32;

const NONE: u32 = u32::MAX;

/// Steps allowed per event and block. Past the budget, a local is one web that is live everywhere.
const STEPS_PER_ITEM: usize = 256;

#[derive(Clone, Copy)]
pub(crate) struct Web {
    pub(crate) local: LocalId,
    /// Whether a read can see the value that the local has on entry. Without ranges, that is only
    /// found out for parameters.
    pub(crate) is_live_on_entry: bool,
}

pub(crate) struct Webs {
    /// In the order that they first appear in the code.
    pub(crate) webs: Vec<Web>,
    of_event: Vec<WebId>,
    /// Runs of write numbers after each of which the web is live; 0 is the entry. They are in no
    /// order and may overlap. Empty unless asked for.
    pub(crate) ranges: Vec<(WebId, Range<u32>)>,
}

impl Webs {
    pub(crate) fn new(body: &Body, flow: &Flow, with_ranges: bool) -> Self {
        let mut finder = Finder {
            flow,
            of_event: vec![NONE; flow.events.len()],
            parents: Vec::new(),
            webs: Vec::new(),
            ranges: with_ranges.then(Vec::new),
            marks: vec![
                Marks { local: NONE, last_write: NONE, live_in: NONE, is_live_out: false };
                flow.blocks.len()
            ],
            pending: Vec::new(),
            steps_left: (flow.events.len() + flow.blocks.len()) * STEPS_PER_ITEM,
        };
        let (starts, by_local) = events_by_local(body, flow);
        for (local, bounds) in body.local_ids().zip(starts.windows(2)) {
            let events = &by_local[bounds[0] as usize..bounds[1] as usize];
            if !with_ranges && is_plainly_one_web(flow, events, body.is_param(local)) {
                finder.whole(local, events, body.is_param(local));
            } else {
                finder.local(local, events);
            }
        }
        finder.finish()
    }

    /// The web of an event of the flow. A write that nothing reads has none.
    #[inline]
    pub(crate) fn of_event(&self, event: usize) -> Option<WebId> {
        Some(self.of_event[event]).filter(|&web| web != NONE)
    }
}

/// Whether a local with these events has one value, so that a walk would find nothing to split: it
/// is a parameter that is never written, or a local whose only write comes before its reads.
fn is_plainly_one_web(flow: &Flow, events: &[u32], is_param: bool) -> bool {
    let is_write = |&event: &u32| flow.events[event as usize].is_write;
    let reads = match events {
        [first, reads @ ..] if !is_param && is_write(first) => reads,
        _ if is_param => events,
        _ => return false,
    };
    !reads.is_empty() && !reads.iter().any(is_write)
}

/// The positions of all events, sorted by local, and where each local's start.
fn events_by_local(body: &Body, flow: &Flow) -> (Vec<u32>, Vec<u32>) {
    let mut starts = vec![0u32; body.locals().len() + 1];
    flow.events.iter().for_each(|event| starts[event.local.index()] += 1);
    for index in 1..starts.len() {
        starts[index] += starts[index - 1];
    }
    let mut sorted = vec![0; flow.events.len()];
    for (index, event) in flow.events.iter().enumerate().rev() {
        starts[event.local.index()] -= 1;
        sorted[starts[event.local.index()] as usize] = index as u32;
    }
    (starts, sorted)
}

/// What is known of one local in one block.
#[derive(Clone, Copy)]
struct Marks {
    /// The local that the rest is about; the marks of earlier locals are never cleared.
    local: u32,
    last_write: u32,
    live_in: WebId,
    is_live_out: bool,
}

struct Finder<'a> {
    flow: &'a Flow,
    of_event: Vec<WebId>,
    /// A union-find forest over `webs`.
    parents: Vec<WebId>,
    webs: Vec<Web>,
    ranges: Option<Vec<(WebId, Range<u32>)>>,
    marks: Vec<Marks>,
    pending: Vec<BlockId>,
    steps_left: usize,
}

impl Finder<'_> {
    fn new_web(&mut self, local: LocalId) -> WebId {
        self.webs.push(Web { local, is_live_on_entry: false });
        self.parents.push(self.parents.len() as WebId);
        self.parents.len() as WebId - 1
    }

    #[inline]
    fn find(&mut self, mut web: WebId) -> WebId {
        while self.parents[web as usize] != web {
            let grandparent = self.parents[self.parents[web as usize] as usize];
            self.parents[web as usize] = grandparent;
            web = grandparent;
        }
        web
    }

    #[inline]
    fn unite(&mut self, a: WebId, b: WebId) {
        if a != b {
            let (a, b) = (self.find(a), self.find(b));
            self.parents[a.max(b) as usize] = a.min(b);
        }
    }

    #[inline]
    fn marks(&mut self, block: BlockId, local: LocalId) -> &mut Marks {
        let (marks, local) = (&mut self.marks[block as usize], local.index() as u32);
        if marks.local != local {
            *marks = Marks { local, last_write: NONE, live_in: NONE, is_live_out: false };
        }
        marks
    }

    #[inline]
    fn live(&mut self, web: WebId, range: Range<u32>) {
        let Some(ranges) = self.ranges.as_mut().filter(|_| !range.is_empty()) else { return };
        match ranges.last_mut() {
            Some((last_web, last))
                if *last_web == web && range.start <= last.end && last.start <= range.end =>
            {
                *last = last.start.min(range.start)..last.end.max(range.end);
            }
            _ => ranges.push((web, range)),
        }
    }

    /// Makes all `events` one web.
    fn whole(&mut self, local: LocalId, events: &[u32], is_live_on_entry: bool) -> WebId {
        let web = self.new_web(local);
        self.webs[web as usize].is_live_on_entry = is_live_on_entry;
        events.iter().for_each(|&event| self.of_event[event as usize] = web);
        web
    }

    fn local(&mut self, local: LocalId, events: &[u32]) {
        let flow = self.flow;
        if self.steps_left == 0 && !events.is_empty() {
            let web = self.whole(local, events, true);
            return self.live(web, 0..flow.blocks[flow.blocks.len() - 1].writes.end);
        }
        for &index in events {
            let event = flow.events[index as usize];
            let marks = *self.marks(event.block, local);
            if event.is_write {
                self.marks[event.block as usize].last_write = index;
                continue;
            }
            let (known, start) = match flow.events.get(marks.last_write as usize) {
                Some(write) => (self.of_event[marks.last_write as usize], write.writes),
                None => (marks.live_in, flow.blocks[event.block as usize].writes.start),
            };
            let web = if known == NONE { self.new_web(local) } else { known };
            if marks.last_write != NONE {
                self.of_event[marks.last_write as usize] = web;
            } else if known == NONE {
                self.marks[event.block as usize].live_in = web;
                self.pending.push(event.block);
            }
            self.of_event[index as usize] = web;
            self.live(web, start..event.writes + 1);
        }
        while let Some(block) = self.pending.pop() {
            self.spread(local, block);
        }
    }

    /// Makes the web that is live into `block` live out of its predecessors.
    #[inline]
    fn spread(&mut self, local: LocalId, block: BlockId) {
        let flow = self.flow;
        let web = self.find(self.marks[block as usize].live_in);
        if block == 0 {
            self.webs[web as usize].is_live_on_entry = true;
            self.live(web, 0..1);
        }
        let predecessors = flow.predecessors(block);
        self.steps_left = self.steps_left.saturating_sub(predecessors.len());
        for &before in predecessors {
            let marks = *self.marks(before, local);
            let mut range = flow.blocks[before as usize].writes.clone();
            let seen = match flow.events.get(marks.last_write as usize) {
                Some(write) => {
                    range.start = write.writes;
                    &mut self.of_event[marks.last_write as usize]
                }
                None => {
                    self.pending.extend((marks.live_in == NONE).then_some(before));
                    &mut self.marks[before as usize].live_in
                }
            };
            match *seen {
                NONE => *seen = web,
                other => self.unite(other, web),
            }
            if !marks.is_live_out {
                self.marks[before as usize].is_live_out = true;
                self.live(web, range);
            }
        }
    }

    fn finish(mut self) -> Webs {
        let mut numbers = vec![NONE; self.webs.len()];
        let mut webs = Vec::new();
        for event in 0..self.of_event.len() {
            if self.of_event[event] != NONE {
                let root = self.find(self.of_event[event]) as usize;
                if numbers[root] == NONE {
                    numbers[root] = webs.len() as WebId;
                    webs.push(self.webs[root]);
                }
                self.of_event[event] = numbers[root];
            }
        }
        for part in 0..self.webs.len() {
            numbers[part] = numbers[self.find(part as WebId) as usize];
            webs[numbers[part] as usize].is_live_on_entry |= self.webs[part].is_live_on_entry;
        }
        let mut ranges = self.ranges.unwrap_or_default();
        ranges.iter_mut().for_each(|(web, _)| *web = numbers[*web as usize]);
        Webs { webs, of_event: self.of_event, ranges }
    }
}
