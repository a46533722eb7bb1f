//! Finds windows of tokens that occur several times, by growing all of them one token at a time and
//! splitting them where they differ.

use rayon::prelude::*;
use smallvec::SmallVec;
use wasm_hone_ir::{Op, Type, deeper};

use super::kinds::{Kind, Role};
use super::tokens::{MAX_WINDOW, Symbol, Text};

/// How many locals a window may name.
const MAX_SLOTS: usize = 12;
/// How many values it may take from the stack.
const MAX_HOLES: u8 = 8;
/// How many of its constants may become parameters.
const MAX_CONSTANTS: u32 = 6;
/// What each place must save. Less would add many calls for a hundredth of the size.
const MIN_SAVING: i64 = 3;
/// The bytes of a call, with the usual two for its index.
const CALL_BYTES: i64 = 3;
/// What a function takes beside its code: length, locals, end, and its part of the type sections.
const FUNCTION_BYTES: i64 = 6;

/// A local that a window names.
#[derive(Clone, Copy)]
pub(super) struct Slot {
    /// The offset of its first token.
    pub(super) first: u8,
    is_written: bool,
}

/// What the windows of one group have in common.
#[derive(Clone, Default)]
pub(super) struct Pattern {
    pub(super) len: usize,
    pub(super) slots: SmallVec<[Slot; MAX_SLOTS]>,
    /// The offsets of the constants that become parameters, as bits.
    pub(super) constants: u128,
    /// How many values it takes from the stack.
    holes: u8,
    /// How many values it has left there, outside its constructs.
    height: u8,
    /// How many of its constructs are open.
    depth: u8,
    /// The bytes of its tokens, but for `constants`.
    bytes: i64,
    /// Whether it starts by reading a local that it does not name again. The window that starts
    /// one token later does as well, in more places.
    has_idle_start: bool,
}

/// How the locals of a window are passed.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Passing {
    /// The slots that are parameters, as bits.
    pub(super) inputs: u16,
    /// The slot that is returned.
    pub(super) output: Option<u8>,
}

/// Windows that one function can replace.
pub(super) struct Repeat {
    pub(super) pattern: Pattern,
    pub(super) passing: Passing,
    /// Where they start, in rising order.
    pub(super) starts: Vec<u32>,
}

impl Repeat {
    pub(super) fn saving(&self, text: &Text) -> i64 {
        self.pattern.saving(text, self.passing, self.starts.len())
    }
}

impl Pattern {
    /// The bytes that outlining saves at `count` places.
    fn saving(&self, text: &Text, passing: Passing, count: usize) -> i64 {
        let (count, inputs) = (count as i64, i64::from(passing.inputs.count_ones()));
        let output = if passing.output.is_some() { 2 } else { 0 };
        let at_each = self.bytes - (CALL_BYTES + 2 * inputs + output);
        if at_each < MIN_SAVING {
            return 0;
        }
        let params = i64::from(self.holes) + i64::from(self.constants.count_ones());
        let declarations = if inputs < self.slots.len() as i64 { 2 } else { 0 };
        let short_index = (count - i64::from(text.prices.hot_uses)).max(0);
        count * at_each + short_index - (self.bytes + 2 * params + output + declarations + FUNCTION_BYTES)
    }

    fn all_inputs(&self) -> Passing {
        Passing { inputs: (1 << self.slots.len()) - 1, output: None }
    }

    /// This with one more token, if a window can hold that.
    fn extended(&self, kind: &Kind, distance: usize) -> Option<Self> {
        let mut next = Self { len: self.len + 1, bytes: self.bytes + i64::from(kind.bytes), ..self.clone() };
        match kind.role {
            Role::Open => next.depth += 1,
            Role::Close => next.depth = self.depth.checked_sub(1)?,
            Role::Plain(constructs) if constructs <= self.depth => {}
            _ => return None,
        }
        if self.depth == 0 {
            let pops = u8::try_from(kind.pops.len()).ok()?;
            next.holes = self.holes.saturating_add(pops.saturating_sub(self.height));
            next.height = self.height.saturating_sub(pops);
        }
        next.height += u8::from(next.depth == 0 && kind.pushes());
        if kind.op.local().is_some() && distance == 0 {
            next.slots.push(Slot { first: self.len as u8, is_written: false });
        }
        next.has_idle_start = if self.len == 0 {
            matches!(kind.op, Op::LocalGet(_))
        } else {
            self.has_idle_start && distance != self.len
        };
        (next.holes <= MAX_HOLES && next.slots.len() <= MAX_SLOTS).then_some(next)
    }

    /// How the locals of the window at `start` are passed, unless it would have several results.
    fn passing(&self, text: &Text, start: usize) -> Option<Passing> {
        let mut passing = Passing { inputs: 0, output: None };
        for (index, slot) in self.slots.iter().enumerate() {
            let access = start + usize::from(slot.first);
            passing.inputs |= u16::from(!slot.is_written || text.is_live(access, start)) << index;
            let is_result = slot.is_written && text.is_live(access, start + self.len);
            if is_result && (self.height > 0 || passing.output.replace(index as u8).is_some()) {
                return None;
            }
        }
        Some(passing)
    }
}

/// A window's start, with the symbol that would extend it.
type Window = (Symbol, u32);

/// Every repeat that saves bytes, and that no longer one at the same places beats.
pub(super) fn find(text: &Text) -> Vec<Repeat> {
    let can_start = |&position: &usize| {
        let role = text.kind(text.symbols[position]).role;
        text.tokens[position].may_start && matches!(role, Role::Open | Role::Plain(0))
    };
    let window = |position: usize| (text.symbols[position].at_offset(0), position as u32);
    let mut windows: Vec<Window> =
        (0..text.symbols.len()).into_par_iter().filter(can_start).map(window).collect();
    windows.par_sort_unstable();
    let search = |group: &mut [Window]| {
        let mut search = Search { text, found: Vec::new() };
        search.step(&Pattern::default(), group);
        search.found
    };
    windows.par_chunk_by_mut(|a, b| a.0 == b.0).flat_map_iter(search).collect()
}

struct Search<'a> {
    text: &'a Text,
    found: Vec<Repeat>,
}

impl Search<'_> {
    /// Extends `pattern` by the symbol that all of `windows` have next. Returns the best saving of
    /// the repeats that go on to hold all of them.
    fn step(&mut self, pattern: &Pattern, windows: &mut [Window]) -> i64 {
        let [(symbol, start), _, ..] = *windows else { return 0 };
        let kind = self.text.kind(symbol);
        let Some(mut next) = pattern.extended(kind, symbol.distance()) else { return 0 };
        if matches!(kind.op, Op::LocalSet(_) | Op::LocalTee(_)) {
            let mut first = pattern.len;
            while let distance @ 1.. = self.text.symbols[start as usize + first].at_offset(first).distance() {
                first -= distance;
            }
            next.slots.iter_mut().for_each(|slot| slot.is_written |= usize::from(slot.first) == first);
        }
        deeper(|| self.grow(&next, windows))
    }

    fn grow(&mut self, pattern: &Pattern, windows: &mut [Window]) -> i64 {
        let longer = if pattern.len < MAX_WINDOW { self.split(pattern, windows) } else { 0 };
        let is_whole = pattern.depth == 0 && pattern.height <= 1 && !pattern.has_idle_start;
        if is_whole { self.record(pattern, windows, longer) } else { longer }
    }

    fn split(&mut self, pattern: &Pattern, windows: &mut [Window]) -> i64 {
        let (text, total) = (self.text, windows.len());
        for (symbol, start) in windows.iter_mut() {
            *symbol = text.symbols[*start as usize + pattern.len].at_offset(pattern.len);
        }
        if windows.iter().all(|window| window.0 == windows[0].0) {
            return self.step(pattern, windows);
        }
        windows.sort_unstable();
        let can_generalize = pattern.constants.count_ones() < MAX_CONSTANTS;
        let mut general: Vec<(Type, Window)> = Vec::new();
        for group in windows.chunk_by_mut(|a, b| a.0 == b.0) {
            let kind = text.kind(group[0].0);
            // A function of its own for one value of a constant must save more than it costs.
            let is_rare = group.len() as i64 * i64::from(kind.bytes) <= pattern.bytes + FUNCTION_BYTES;
            if kind.op.is_literal() && can_generalize && is_rare {
                general.extend(group.iter().map(|&window| (kind.ty, window)));
            } else {
                self.step(pattern, group);
            }
        }
        general.sort_by_key(|&(ty, _)| ty);
        let mut best = 0;
        for group in general.chunk_by(|a, b| a.0 == b.0).filter(|group| group.len() > 1) {
            let mut windows: Vec<Window> = group.iter().map(|&(_, window)| window).collect();
            let saving = match pattern.extended(text.kind(windows[0].0), 0) {
                Some(_) if windows.iter().all(|window| window.0 == windows[0].0) => {
                    self.step(pattern, &mut windows)
                }
                Some(next) => {
                    let next = Pattern {
                        constants: next.constants | 1 << pattern.len,
                        bytes: pattern.bytes,
                        ..next
                    };
                    deeper(|| self.grow(&next, &mut windows))
                }
                None => 0,
            };
            if group.len() == total {
                best = saving;
            }
        }
        best
    }

    /// Notes the repeats among `windows` that save more than `to_beat`, and returns the best saving.
    fn record(&mut self, pattern: &Pattern, windows: &[Window], to_beat: i64) -> i64 {
        let text = self.text;
        let read_only =
            pattern.slots.iter().enumerate().map(|(index, slot)| u16::from(!slot.is_written) << index);
        let at_best = Passing { inputs: read_only.sum(), output: None };
        if pattern.saving(text, at_best, windows.len()) <= to_beat {
            return to_beat;
        }
        let writes = at_best != pattern.all_inputs();
        let passing = |start: u32| if writes { pattern.passing(text, start as usize) } else { Some(at_best) };
        let mut sites: Vec<(Passing, u32)> =
            windows.iter().filter_map(|&(_, start)| Some((passing(start)?, start))).collect();
        sites.sort_unstable();
        let mut best = to_beat;
        for group in sites.chunk_by(|a, b| a.0 == b.0) {
            let mut starts: Vec<u32> = group.iter().map(|&(_, start)| start).collect();
            starts.dedup_by(|next, kept| *next < *kept + pattern.len as u32);
            let saving = pattern.saving(text, group[0].0, starts.len());
            if saving > to_beat {
                best = best.max(saving);
                self.found.push(Repeat { pattern: pattern.clone(), passing: group[0].0, starts });
            }
        }
        best
    }
}
