//! Where the variables of one instance are in the output.

use rustc_hash::FxHashMap;

use super::expression::{self, Term};
use super::instances::Instance;
use super::locals::holders;
use super::ranges::Ranges;

/// Expressions, each with where it is true.
pub(super) type Places = Vec<(Ranges, Vec<u8>)>;

pub(super) struct Variables<'a> {
    instance: &'a Instance,
    holders: FxHashMap<u32, Vec<(u32, Ranges)>>,
    /// The local of the input that is the frame base.
    old_frame: Option<u32>,
    /// The local of the output that `DW_AT_frame_base` names. Inlined code has no such attribute.
    new_frame: Option<u32>,
    /// The code before the frame is set up, where the input's locations in it are not true either.
    prologue: Ranges,
}

impl<'a> Variables<'a> {
    pub(super) fn new(instance: &'a Instance) -> Self {
        Self {
            instance,
            holders: FxHashMap::default(),
            old_frame: None,
            new_frame: None,
            prologue: Ranges::default(),
        }
    }

    fn holders(&mut self, local: u32) -> &[(u32, Ranges)] {
        self.holders.entry(local).or_insert_with(|| holders(self.instance, local))
    }

    /// Takes the input's frame base, and gives the output's.
    pub(super) fn set_frame_base(&mut self, terms: &[Term], is_inlined: bool) -> Option<Vec<u8>> {
        let stack_value = [gimli::DW_OP_stack_value.0];
        let local = match terms {
            [Term::Local(local), Term::Fixed(rest)] if *rest == stack_value => *local,
            _ => return expression::as_fixed(terms).filter(|_| !is_inlined),
        };
        self.old_frame = Some(local);
        if is_inlined {
            return None;
        }
        let extent = |(_, ranges): &&(u32, Ranges)| ranges.iter().map(|range| range.len()).sum::<usize>();
        let new = self.holders(local).iter().max_by_key(extent)?.0;
        self.new_frame = Some(new);
        let instance = self.instance;
        let set_up = instance.holdings[&local].iter().map(|holding| holding.input.start).min()?;
        self.prologue =
            instance.pieces_from(0..set_up).map(|piece| instance.pieces[piece].output.clone()).collect();
        Some([expression::local(new), stack_value.into()].concat())
    }

    /// What `terms` become over `extent`. Where a local is not known to be held, there is no place.
    pub(super) fn places(&mut self, terms: &[Term], extent: Ranges) -> Places {
        let mut places: Places = vec![(extent, Vec::new())];
        for term in terms {
            let (local, frame_offset) = match (term, self.old_frame) {
                (Term::Fixed(fixed), _) => {
                    places.iter_mut().for_each(|(_, bytes)| bytes.extend(fixed));
                    continue;
                }
                (&Term::Local(local), _) => (local, None),
                (&Term::Frame(offset), Some(frame)) => (frame, Some(offset)),
                (Term::Frame(_), None) => return Vec::new(),
            };
            let (new_frame, before) = (self.new_frame, std::mem::take(&mut places));
            for (holder, held) in self.holders(local) {
                let operations = match frame_offset {
                    None => expression::local(*holder),
                    Some(offset) if new_frame == Some(*holder) => expression::frame_base_plus(offset),
                    Some(offset) => expression::local_plus(*holder, offset),
                };
                let extended = before.iter().map(|(ranges, bytes)| {
                    (ranges.intersection(held), [bytes.as_slice(), &operations].concat())
                });
                places.extend(extended.filter(|(ranges, _)| !ranges.is_empty()));
            }
        }
        places
    }

    /// Whether one place that is true over `ranges` can stand for all of `scope`.
    pub(super) fn is_throughout(&self, terms: &[Term], ranges: &Ranges, scope: &Ranges) -> bool {
        let elsewhere = scope.without(ranges);
        elsewhere.is_empty()
            || matches!(terms, [Term::Frame(_)]) && elsewhere.without(&self.prologue).is_empty()
    }
}
