//! Operators on structs and arrays.

use std::iter::{once, repeat_n};

use wasm_hone_ir::{Op, Storage, TypeId};

use super::object;
use crate::store::{Array, Heap, Object};
use crate::{Bound, Error, Ref, Store, Trap};

impl Heap {
    fn fields(&mut self, reference: u64) -> Result<&mut [u128], Trap> {
        match &mut self[object(reference)?] {
            Object::Struct(_, fields) => Ok(fields),
            _ => unreachable!("valid code gives a struct"),
        }
    }

    pub(super) fn array(&mut self, reference: u64) -> Result<&mut Array, Trap> {
        match &mut self[object(reference)?] {
            Object::Array(array) => Ok(array),
            _ => unreachable!("valid code gives an array"),
        }
    }
}

impl Store {
    pub(super) fn execute_aggregate(&mut self, op: Op, args: usize) -> Result<u128, Error> {
        let [first] = self.operands(args);
        match op {
            Op::StructGet(_, field) => Ok(self.heap.fields(first)?[field as usize]),
            Op::StructGetS(ty, field) | Op::StructGetU(ty, field) => {
                let storage = self.types.fields(ty)[field as usize].storage;
                Ok(unpack(
                    self.heap.fields(first)?[field as usize],
                    storage,
                    matches!(op, Op::StructGetS(..)),
                ))
            }
            Op::ArrayGet(_) | Op::ArrayGetS(_) | Op::ArrayGetU(_) => {
                let [_, index] = self.operands(args);
                let array = self.heap.array(first)?;
                Ok(unpack(array.get(index)?, array.storage, matches!(op, Op::ArrayGetS(_))))
            }
            Op::ArrayLen => Ok(self.heap.array(first)?.len() as u128),
            Op::StructSet(..)
            | Op::ArraySet(_)
            | Op::ArrayFill(_)
            | Op::ArrayCopy(..)
            | Op::ArrayInitData(..)
            | Op::ArrayInitElem(..) => self.mutate(op, args).map(|()| 0),
            _ => {
                let object = self.construct(op, args)?;
                Ok(Ref::Object(self.heap.add(object)).bits().into())
            }
        }
    }

    fn construct(&mut self, op: Op, args: usize) -> Result<Object, Error> {
        let array = match op {
            Op::StructNew(ty) => {
                return Ok(Object::Struct(ty, self.hold_values(args, self.types.fields(ty).len())?));
            }
            Op::StructNewDefault(ty) => {
                let fields: Box<[u128]> = vec![0; self.types.fields(ty).len()].into();
                self.make_room(size_of_val(&*fields) as u64)?;
                return Ok(Object::Struct(ty, fields));
            }
            Op::ArrayNewDefault(ty) => self.zeroed_array(ty, self.stack.slots[args] as u64)?,
            Op::ArrayNew(ty) => {
                let [_, count] = self.operands(args);
                let mut array = self.zeroed_array(ty, count)?;
                array.write(0, repeat_n(self.stack.slots[args], count as usize))?;
                array
            }
            Op::ArrayNewFixed(ty, count) => {
                let mut array = self.zeroed_array(ty, count.into())?;
                array.write(0, self.stack.slots[args..][..count as usize].iter().copied())?;
                array
            }
            Op::ArrayNewData(ty, data) => {
                let [source, count] = self.operands(args);
                let width = Array::width_of(self.types.fields(ty)[0].storage) as u64;
                let from = self.data_range(data, source, count * width)?;
                let mut array = self.zeroed_array(ty, count)?;
                array.bytes.copy_from_slice(&self.data[data][from]);
                array
            }
            Op::ArrayNewElem(ty, elem) => {
                let [source, count] = self.operands(args);
                let from = self.elem_range(elem, source, count)?;
                let mut array = self.zeroed_array(ty, count)?;
                array.write(0, self.elems[elem][from].iter().map(|&bits| bits.into()))?;
                array
            }
            _ => unreachable!("{} does not allocate", op.name()),
        };
        Ok(Object::Array(array))
    }

    fn zeroed_array(&mut self, ty: TypeId, count: u64) -> Result<Array, Bound> {
        let storage = self.types.fields(ty)[0].storage;
        let size = count * Array::width_of(storage) as u64;
        self.make_room(size)?;
        Ok(Array { ty, storage, bytes: vec![0; size as usize].into() })
    }

    fn mutate(&mut self, op: Op, args: usize) -> Result<(), Error> {
        let [target, start] = self.operands(args);
        let count = match op {
            Op::StructSet(_, field) => {
                self.heap.fields(target)?[field as usize] = self.stack.slots[args + 1];
                return Ok(());
            }
            Op::ArraySet(_) => {
                return Ok(self.heap.array(target)?.write(start, once(self.stack.slots[args + 2]))?);
            }
            Op::ArrayFill(_) => {
                let [_, _, _, count] = self.operands(args);
                self.heap
                    .array(target)?
                    .write(start, repeat_n(self.stack.slots[args + 2], count as usize))?;
                count
            }
            Op::ArrayCopy(..) => {
                let [_, _, source, from, count] = self.operands(args);
                object(source)?;
                let to = self.heap.array(target)?.range(start, count)?;
                let source = self.heap.array(source)?;
                let copied = source.bytes[source.range(from, count)?].to_vec();
                self.heap.array(target)?.bytes[to].copy_from_slice(&copied);
                count
            }
            Op::ArrayInitData(_, data) => {
                let [_, _, source, count] = self.operands(args);
                let to = self.heap.array(target)?.range(start, count)?;
                let from = self.data_range(data, source, to.len() as u64)?;
                self.heap.array(target)?.bytes[to].copy_from_slice(&self.data[data][from]);
                count
            }
            Op::ArrayInitElem(_, elem) => {
                let [_, _, source, count] = self.operands(args);
                self.heap.array(target)?.range(start, count)?;
                let from = self.elem_range(elem, source, count)?;
                self.heap
                    .array(target)?
                    .write(start, self.elems[elem][from].iter().map(|&bits| bits.into()))?;
                count
            }
            _ => unreachable!("{} does not write to an object", op.name()),
        };
        let width = self.heap.array(target)?.width() as u64;
        Ok(self.burn_bytes(count * width)?)
    }
}

/// A field's value as an instruction reads it.
fn unpack(bits: u128, storage: Storage, is_signed: bool) -> u128 {
    match (storage, is_signed) {
        (Storage::I8, true) => (bits as i8 as u32).into(),
        (Storage::I8, false) => (bits as u8).into(),
        (Storage::I16, true) => (bits as i16 as u32).into(),
        (Storage::I16, false) => (bits as u16).into(),
        (Storage::Value(_), _) => bits,
    }
}
