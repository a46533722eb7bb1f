//! Versions of the state outside the frame: memory, globals and the heap.
//!
//! Each write makes a version that points to the one before. A read looks back past the writes that
//! cannot touch it, so reads that end at the same version give the same value.

use wasm_hone_ir::{Op, State};

use super::values::Number;

/// A position in [`History`].
pub(super) type Version = u32;

/// How many writes a read looks back past.
const MAX_STEPS: usize = 12;

/// Where a load, a store or a field access goes.
#[derive(Clone, Copy)]
pub(super) struct Place {
    pub(super) op: Op,
    /// The address or the reference.
    pub(super) base: Number,
}

struct Write {
    before: Version,
    state: State,
    /// Where, and which value, if that is known.
    stored: Option<(Place, Number)>,
}

pub(super) enum Source {
    /// The value that this operator stored in exactly the same place.
    Stored(Op, Number),
    Version(Version),
}

#[derive(Default)]
pub(super) struct History {
    writes: Vec<Write>,
}

impl History {
    pub(super) fn write(
        &mut self,
        before: Version,
        state: State,
        stored: Option<(Place, Number)>,
    ) -> Version {
        self.writes.push(Write { before, state, stored });
        self.writes.len() as Version - 1
    }

    /// A version that says nothing of any before it.
    pub(super) fn unknown(&mut self) -> Version {
        self.write(0, State::ALL, None)
    }

    pub(super) fn read(&self, mut version: Version, state: State, place: Place) -> Source {
        for _ in 0..MAX_STEPS {
            let write = &self.writes[version as usize];
            if write.state.intersects(state) {
                let Some((written, value)) = write.stored.filter(|(written, _)| written.base == place.base)
                else {
                    break;
                };
                match overlap(written.op, place.op) {
                    Overlap::Exact => return Source::Stored(written.op, value),
                    Overlap::Maybe => break,
                    Overlap::None => {}
                }
            }
            version = write.before;
        }
        Source::Version(version)
    }
}

enum Overlap {
    Exact,
    Maybe,
    None,
}

/// How a write and a read with the same base relate.
fn overlap(write: Op, read: Op) -> Overlap {
    match (write, read) {
        (Op::Access(store, to), Op::Access(load, from)) if to.memory() == from.memory() => {
            let range = |offset: u64, bytes: u8| u128::from(offset)..u128::from(offset) + u128::from(bytes);
            let (written, read) = (range(to.offset(), store.bytes()), range(from.offset(), load.bytes()));
            if written == read {
                Overlap::Exact
            } else if written.end <= read.start || read.end <= written.start {
                Overlap::None
            } else {
                Overlap::Maybe
            }
        }
        (Op::StructSet(_, written), Op::StructGet(_, read)) if written == read => Overlap::Exact,
        (Op::GlobalSet(written), Op::GlobalGet(read)) if written == read => Overlap::Exact,
        _ => Overlap::Maybe,
    }
}
