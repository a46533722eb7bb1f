//! What the writer tells of the code that it wrote.

use std::ops::Range;

use wasm_hone_ir::Origin;

/// Where each instruction of an output is, and where in the input it came from.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Layout {
    /// The defined functions, in the order of the code section.
    pub funcs: Vec<FuncLayout>,
    /// By index in the input, the index of each global that is left.
    pub globals: Vec<Option<u32>>,
}

/// One function of a [`Layout`].
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct FuncLayout {
    /// Where its body began in the input.
    pub origin: Origin,
    /// Its body, from the declaration of locals on.
    pub range: Range<u32>,
    /// The offset and origin of each instruction, in order. `else` and `end` are left out, and so
    /// count as part of the instruction before them.
    pub instrs: Vec<(u32, Origin)>,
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
