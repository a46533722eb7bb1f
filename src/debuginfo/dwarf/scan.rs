//! The calls of a body, and the stretches of it over which a local keeps one value.

use std::ops::Range;

use wasmparser::{BinaryReader, FunctionBody, Operator, ValType};

use crate::Binary;

/// A `local.get`, `local.set` or `local.tee`.
pub(super) struct Access {
    pub(super) offset: u32,
    pub(super) local: u32,
    pub(super) is_write: bool,
    pub(super) is_i64: bool,
    /// The offset of the instruction before it.
    pub(super) previous: u32,
    /// Where the local certainly holds the value that is read or written here. Control enters this
    /// range only at its start.
    pub(super) held: Range<u32>,
    /// Where the innermost block, arm or handler around it ends.
    pub(super) part_end: u32,
    innermost_loop: Option<usize>,
}

#[derive(Default)]
pub(super) struct Scan {
    /// In order.
    pub(super) accesses: Vec<Access>,
    /// The offset of each direct call, and the function that it calls.
    pub(super) calls: Vec<(u32, u32)>,
    /// Where each loop starts, and the loop around it.
    loops: Vec<(u32, Option<usize>)>,
}

/// Scans the bodies of one module.
pub(super) struct Scanner<'a> {
    module: &'a Binary<'a>,
    params: Vec<Vec<ValType>>,
}

impl<'a> Scanner<'a> {
    pub(super) fn new(module: &'a Binary<'a>) -> Self {
        Self { module, params: module.body_params() }
    }

    /// Empty for a body with types or instructions that `wasmparser` does not know.
    pub(super) fn scan(&self, body: usize) -> Scan {
        let range = &self.module.bodies[body];
        let reader = BinaryReader::new(
            &self.module.bytes[range.start as usize..range.end as usize],
            range.start.into(),
        );
        let read =
            self.params.get(body).and_then(|params| Scan::read(FunctionBody::new(reader), params).ok());
        let mut scan = read.unwrap_or_default();
        scan.find_values(range);
        scan
    }
}

impl Scan {
    pub(super) fn access_at(&self, offset: u32) -> Option<&Access> {
        let index = self.accesses.binary_search_by_key(&offset, |access| access.offset).ok()?;
        Some(&self.accesses[index])
    }

    fn read(body: FunctionBody<'_>, params: &[ValType]) -> wasmparser::Result<Self> {
        // Each run of locals, with the index after its last.
        let mut runs: Vec<(u32, ValType)> = (1..).zip(params.iter().copied()).collect();
        for run in body.get_locals_reader()? {
            let (count, ty) = run?;
            runs.push((count.saturating_add(runs.last().map_or(0, |run| run.0)), ty));
        }
        let (mut scan, mut operators) = (Self::default(), body.get_operators_reader()?);
        // The accesses whose part has not ended. For each open construct, where its own start among
        // them, and the loop around it.
        let (mut waiting, mut open) = (Vec::<usize>::new(), vec![(0, None)]);
        let (mut innermost_loop, mut previous) = (None, 0);
        while !operators.eof() {
            let (operator, offset) = operators.read_with_offset()?;
            let offset = offset as u32;
            match operator {
                Operator::LocalGet { local_index: local }
                | Operator::LocalSet { local_index: local }
                | Operator::LocalTee { local_index: local } => {
                    let is_write = !matches!(operator, Operator::LocalGet { .. });
                    let is_i64 = runs
                        .get(runs.partition_point(|run| run.0 <= local))
                        .is_some_and(|run| run.1 == ValType::I64);
                    waiting.push(scan.accesses.len());
                    scan.accesses.push(Access {
                        offset,
                        local,
                        is_write,
                        is_i64,
                        previous,
                        held: 0..0,
                        part_end: 0,
                        innermost_loop,
                    });
                }
                Operator::Call { function_index } | Operator::ReturnCall { function_index } => {
                    scan.calls.push((offset, function_index))
                }
                Operator::Block { .. }
                | Operator::If { .. }
                | Operator::Try { .. }
                | Operator::TryTable { .. } => open.push((waiting.len(), innermost_loop)),
                Operator::Loop { .. } => {
                    open.push((waiting.len(), innermost_loop));
                    scan.loops.push((offset, innermost_loop));
                    innermost_loop = Some(scan.loops.len() - 1);
                }
                Operator::Else
                | Operator::Catch { .. }
                | Operator::CatchAll
                | Operator::End
                | Operator::Delegate { .. } => {
                    let Some(&(first, outer_loop)) = open.last() else { break };
                    let end = offset + u32::from(open.len() == 1);
                    waiting.drain(first..).for_each(|access| scan.accesses[access].part_end = end);
                    if matches!(operator, Operator::End | Operator::Delegate { .. }) {
                        open.pop();
                        innermost_loop = outer_loop;
                    }
                }
                _ => {}
            }
            previous = offset;
        }
        Ok(scan)
    }

    /// A value starts at the entry, at a write, or at a read that no earlier value reaches. It lasts
    /// to the end of its part, the next write, or the start of a loop around that write.
    fn find_values(&mut self, body: &Range<u32>) {
        let mut order: Vec<(u32, usize)> = self.accesses.iter().map(|access| access.local).zip(0..).collect();
        order.sort_unstable();
        for of_local in order.chunk_by(|a, b| a.0 == b.0) {
            let writes =
                of_local.iter().map(|&(_, index)| &self.accesses[index]).filter(|access| access.is_write);
            let writes: Vec<_> = writes.map(|write| (write.offset, write.innermost_loop)).collect();
            let value = |start: u32, part_end: u32| {
                let next = writes.get(writes.partition_point(|write| write.0 < start));
                let overwritten = next.map_or(u32::MAX, |&(offset, innermost)| {
                    let around = std::iter::successors(innermost, |&inner| self.loops[inner].1);
                    let later = around.map(|id| self.loops[id].0).take_while(|&opened| opened >= start);
                    later.last().unwrap_or(offset) + 1
                });
                start..overwritten.min(part_end)
            };
            let mut current = value(body.start, body.end);
            for &(_, index) in of_local {
                let access = &mut self.accesses[index];
                if access.is_write || !current.contains(&access.offset) {
                    current = value(access.offset + u32::from(access.is_write), access.part_end);
                }
                access.held = current.clone();
            }
        }
    }
}
