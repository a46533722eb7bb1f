//! Operators on whole memories, tables and segments, and on references of any type.

use std::ops::Range;

use wasm_hone_ir::{DataId, ElemId, Features, Id, Limits, MemoryId, Op, TableId};

use crate::store::span;
use crate::{Error, MemoryAddr, Ref, Store, Trap};

const ELEMENT_BYTES: u64 = size_of::<u64>() as u64;

impl Store {
    /// The first `N` operands at `args`, none of which is a vector.
    #[inline]
    pub(super) fn operands<const N: usize>(&self, args: usize) -> [u64; N] {
        std::array::from_fn(|position| self.stack.slots[args + position] as u64)
    }

    /// Runs an operator that has no instruction of its own, on the operands at `args`.
    pub(super) fn execute(&mut self, op: Op, args: usize) -> Result<u128, Error> {
        let [first] = self.operands(args);
        let reference = Ref::from_bits(first);
        let result = match op {
            Op::Unreachable => return Err(Trap::Unreachable.into()),
            Op::RefAsNonNull | Op::I31GetS | Op::I31GetU if reference == Ref::Null => {
                return Err(Trap::Null.into());
            }
            Op::RefCast(ty) if !self.is_instance(reference, ty) => return Err(Trap::CastFailure.into()),
            Op::RefAsNonNull | Op::RefCast(_) => first,
            Op::RefTest(ty) => self.is_instance(reference, ty).into(),
            Op::RefI31 => Ref::I31(first as i32).bits(),
            Op::I31GetS => first & 0xffff_ffff,
            Op::I31GetU => first & 0x7fff_ffff,
            Op::MemorySize(memory) => self.memories[memory].limits.min,
            Op::MemoryGrow(memory) => {
                let old = self.grow_memory(MemoryAddr(memory), first);
                old_size(old, self.memories[memory].limits)
            }
            Op::TableSize(table) => self.tables[table].limits.min,
            Op::TableGet(table) => self.tables[table].elements[self.table_range(table, first, 1)?.start],
            Op::TableGrow(table) => {
                let [value, count] = self.operands(args);
                let grown = self.tables[table].grow(count, value, self.bounds.memory_bytes);
                self.latitude.refused_growth |= grown.is_err();
                old_size(grown.unwrap_or(None), self.tables[table].limits)
            }
            _ => {
                return match op.feature() {
                    Features::GC => self.execute_aggregate(op, args),
                    Features::STRINGS => self.execute_string(op, args).map(u128::from),
                    Features::STACK_SWITCHING => Err(Error::Unsupported(op.name())),
                    _ => self.execute_bulk(op, args).map(|()| 0),
                };
            }
        };
        Ok(result.into())
    }

    fn execute_bulk(&mut self, op: Op, args: usize) -> Result<(), Error> {
        let bytes = match op {
            Op::DataDrop(data) => std::mem::take(&mut self.data[data]).len() as u64,
            Op::ElemDrop(elem) => std::mem::take(&mut self.elems[elem]).len() as u64 * ELEMENT_BYTES,
            Op::MemoryInit(data, memory) => self.init_memory(data, memory, self.operands(args))?,
            Op::TableInit(elem, table) => self.init_table(elem, table, self.operands(args))?,
            Op::MemoryFill(memory) => {
                let [start, value, count] = self.operands(args);
                let range = self.memory_range(memory, start, count)?;
                self.memories[memory].bytes[range].fill(value as u8);
                count
            }
            Op::MemoryCopy(to, from) => {
                let [start, source, count] = self.operands(args);
                let ranges = (self.memory_range(to, start, count)?, self.memory_range(from, source, count)?);
                copy_between(self.memories.values_mut(), |memory| &mut *memory.bytes, [to, from], ranges);
                count
            }
            Op::TableSet(table) => {
                let [index, value] = self.operands(args);
                self.fill_table(table, [index, value, 1])?
            }
            Op::TableFill(table) => self.fill_table(table, self.operands(args))?,
            Op::TableCopy(to, from) => {
                let [start, source, count] = self.operands(args);
                let ranges = (self.table_range(to, start, count)?, self.table_range(from, source, count)?);
                copy_between(self.tables.values_mut(), |table| &mut *table.elements, [to, from], ranges);
                count * ELEMENT_BYTES
            }
            _ => unreachable!("{} has an instruction of its own", op.name()),
        };
        Ok(self.burn_bytes(bytes)?)
    }

    fn memory_range(&self, memory: MemoryId, start: u64, count: u64) -> Result<Range<usize>, Trap> {
        span(start, count, self.memories[memory].bytes.len()).ok_or(Trap::MemoryOutOfBounds)
    }

    fn table_range(&self, table: TableId, start: u64, count: u64) -> Result<Range<usize>, Trap> {
        span(start, count, self.tables[table].elements.len()).ok_or(Trap::TableOutOfBounds)
    }

    pub(super) fn data_range(&self, data: DataId, start: u64, count: u64) -> Result<Range<usize>, Trap> {
        span(start, count, self.data[data].len()).ok_or(Trap::MemoryOutOfBounds)
    }

    pub(super) fn elem_range(&self, elem: ElemId, start: u64, count: u64) -> Result<Range<usize>, Trap> {
        span(start, count, self.elems[elem].len()).ok_or(Trap::TableOutOfBounds)
    }

    /// Runs `memory.init`, and returns how many bytes it wrote.
    pub(crate) fn init_memory(
        &mut self,
        data: DataId,
        memory: MemoryId,
        [start, source, count]: [u64; 3],
    ) -> Result<u64, Trap> {
        let (to, from) = (self.memory_range(memory, start, count)?, self.data_range(data, source, count)?);
        self.memories[memory].bytes[to].copy_from_slice(&self.data[data][from]);
        Ok(count)
    }

    /// Runs `table.init`, and returns how many bytes it wrote.
    pub(crate) fn init_table(
        &mut self,
        elem: ElemId,
        table: TableId,
        [start, source, count]: [u64; 3],
    ) -> Result<u64, Trap> {
        let (to, from) = (self.table_range(table, start, count)?, self.elem_range(elem, source, count)?);
        self.tables[table].elements[to].copy_from_slice(&self.elems[elem][from]);
        Ok(count * ELEMENT_BYTES)
    }

    /// Runs `table.fill`, and returns how many bytes it wrote.
    fn fill_table(&mut self, table: TableId, [start, value, count]: [u64; 3]) -> Result<u64, Trap> {
        let range = self.table_range(table, start, count)?;
        self.tables[table].elements[range].fill(value);
        Ok(count * ELEMENT_BYTES)
    }
}

/// The result of growing: the old size, or -1.
fn old_size(size: Option<u64>, limits: Limits) -> u64 {
    size.unwrap_or(if limits.is_64 { u64::MAX } else { u32::MAX.into() })
}

/// Copies between two memories or two tables, which may be the same one.
fn copy_between<Owner, T: Copy>(
    owners: &mut [Owner],
    contents: impl Fn(&mut Owner) -> &mut [T],
    ids: [impl Id; 2],
    (to, from): (Range<usize>, Range<usize>),
) {
    match owners.get_disjoint_mut(ids.map(Id::index)) {
        Ok([target, source]) => contents(target)[to].copy_from_slice(&contents(source)[from]),
        Err(_) => contents(&mut owners[ids[0].index()]).copy_within(from, to.start),
    }
}
