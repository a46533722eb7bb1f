//! Declared locals. Six bytes can declare 50,000, so those of a function that has more than its code
//! could name are added only when they are used.

use rustc_hash::FxHashMap;
use wasm_hone_ir::{Id, LocalId, Type};
use wasmparser::Result;

use super::Decoder;

/// So many locals cost little, used or not.
const FEW: usize = 64;

#[derive(Default)]
pub(super) struct DeclaredLocals {
    /// Each run of locals that have no id yet, with the index after its last.
    runs: Vec<(usize, Type)>,
    /// Below this, a local's id is its index.
    added: usize,
    /// The ids of the others, by index.
    used: FxHashMap<usize, LocalId>,
}

impl DeclaredLocals {
    /// The id of the local with this index, if it has one.
    pub(super) fn get(&self, index: usize) -> Option<LocalId> {
        if index < self.added { Some(LocalId::new(index)) } else { self.used.get(&index).copied() }
    }
}

impl Decoder<'_> {
    pub(super) fn declare_locals(&mut self) -> Result<()> {
        let mut end = self.body.locals().len();
        let most = end + FEW + self.reader.bytes_remaining();
        for _ in 0..self.reader.read_var_u32()? {
            let (count, ty) = (self.reader.read_var_u32()? as usize, self.value_type()?);
            end += count;
            if end <= most {
                (0..count).for_each(|_| _ = self.body.add_local(ty));
            } else {
                self.locals.runs.push((end, ty));
            }
        }
        self.locals.added = self.body.locals().len();
        Ok(())
    }

    /// Reads the index of a local.
    #[inline]
    pub(super) fn local(&mut self) -> Result<LocalId> {
        let index = self.reader.read_var_u32()? as usize;
        Ok(if index < self.locals.added { LocalId::new(index) } else { self.late_local(index) })
    }

    #[cold]
    fn late_local(&mut self, index: usize) -> LocalId {
        let DeclaredLocals { runs, used, .. } = &mut self.locals;
        let (_, ty) = runs[runs.partition_point(|&(end, _)| end <= index)];
        *used.entry(index).or_insert_with(|| self.body.add_local(ty))
    }
}
