//! What the writer tells of the code that it wrote.

use std::ops::Range;

use wasm_hone_ir::Origin;

use crate::{Binary, Result};

/// Where each instruction of an output is, and where in the input it came from.
#[derive(Clone, Debug, Default)]
pub struct Layout {
    /// The defined functions, in the order of the code section.
    pub(crate) funcs: Vec<FuncLayout>,
    /// By index in the input, the index of each global that is left.
    pub(crate) globals: Vec<Option<u32>>,
}

impl Layout {
    /// The layout of `output`.
    ///
    /// `bodies` gives the origin of each body, and the offset in it and origin of its instructions.
    /// One that is left out counts as part of the one before. `globals` gives the new index of each
    /// global of the input.
    pub fn new(
        output: &[u8],
        bodies: impl IntoIterator<Item = (Origin, Vec<(u32, Origin)>)>,
        globals: Vec<Option<u32>>,
    ) -> Result<Self> {
        let funcs =
            Binary::new(output)?.bodies.into_iter().zip(bodies).map(|(range, (origin, mut instrs))| {
                instrs.iter_mut().for_each(|(offset, _)| *offset += range.start);
                FuncLayout { origin, range, instrs }
            });
        Ok(Self { funcs: funcs.collect(), globals })
    }
}

#[derive(Clone, Debug)]
pub(crate) struct FuncLayout {
    /// Where its body began in the input.
    pub(crate) origin: Origin,
    /// Its body, from the declaration of locals on.
    pub(crate) range: Range<u32>,
    /// The offset and origin of each instruction, in order.
    instrs: Vec<(u32, Origin)>,
}

impl FuncLayout {
    /// The whole body as consecutive ranges, each with its offset in the input.
    pub(crate) fn spans(&self) -> impl Iterator<Item = (Range<u32>, Option<u32>)> {
        let starts = [(self.range.start, self.origin)].into_iter().chain(self.instrs.iter().copied());
        let ends = self.instrs.iter().map(|&(offset, _)| offset).chain([self.range.end]);
        starts.zip(ends).map(|((start, origin), end)| (start..end, origin.offset()))
    }

    /// The origin of the instruction that starts at `offset`.
    pub(crate) fn origin_at(&self, offset: u32) -> Option<u32> {
        let index = self.instrs.binary_search_by_key(&offset, |&(start, _)| start).ok()?;
        self.instrs[index].1.offset()
    }
}
