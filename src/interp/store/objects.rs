//! Objects as the host sees and makes them.

use wasm_hone_ir::{Field, Storage, TypeId};

use super::{Object, Store};
use crate::{Error, ObjectAddr, TagAddr, Value};

/// What an object holds. Packed fields and elements are zero-extended.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Contents {
    /// A struct's type and fields.
    Struct(TypeId, Vec<Value>),
    /// An array's type and elements.
    Array(TypeId, Vec<Value>),
    /// A string's UTF-16 code units.
    String(Vec<u16>),
    /// An exception's tag and payload.
    Exception(TagAddr, Vec<Value>),
}

impl Store {
    /// A copy of what `object` holds.
    pub fn contents(&self, object: ObjectAddr) -> Contents {
        let reveal = |(field, bits): (&Field, u128)| match field.storage {
            Storage::I8 => Value::I32((bits as u8).into()),
            Storage::I16 => Value::I32((bits as u16).into()),
            Storage::Value(ty) => self.reveal(ty, bits),
        };
        match &self.heap[object] {
            Object::Struct(ty, fields) => Contents::Struct(
                *ty,
                self.types.fields(*ty).iter().zip(fields.iter().copied()).map(reveal).collect(),
            ),
            Object::Array(array) => {
                let elements = array.read(0, array.len() as u64).expect("the whole array is in bounds");
                Contents::Array(
                    array.ty,
                    self.types.fields(array.ty).iter().cycle().zip(elements).map(reveal).collect(),
                )
            }
            Object::String(units) => Contents::String(units.to_vec()),
            Object::Exception(tag, payload) => Contents::Exception(
                TagAddr(*tag),
                self.reveal_all(&self.types.func(self.tags[*tag]).params, payload),
            ),
        }
    }

    /// Makes a string of UTF-16 code units.
    pub fn new_string(&mut self, units: &[u16]) -> Result<ObjectAddr, Error> {
        self.make_room(size_of_val(units) as u64)?;
        Ok(self.heap.add_pinned(Object::String(units.into())))
    }

    /// Makes an exception, for a host function to throw as [`Error::Exception`].
    pub fn new_exception(&mut self, tag: TagAddr, payload: &[Value]) -> Result<ObjectAddr, Error> {
        self.check("a payload", payload, &self.types.func(self.tags[tag.0]).params)?;
        self.make_room(size_of::<u128>() as u64 * payload.len() as u64)?;
        Ok(self.heap.add_pinned(Object::Exception(tag.0, payload.iter().map(|value| value.bits()).collect())))
    }

    /// Stores `values` in a mutable array from element `start` on, or nothing if they do not all fit.
    pub fn write_array(&mut self, array: ObjectAddr, start: u32, values: &[Value]) -> Result<(), Error> {
        let element = match &self.heap[array] {
            Object::Array(array) => Some(self.types.fields(array.ty)[0]).filter(|element| element.mutable),
            _ => None,
        };
        let element = element.ok_or_else(|| Error::Mismatch("expected a mutable array".into()))?;
        values.iter().try_for_each(|&value| self.check("an element", &[value], &[element.ty()]))?;
        if let Object::Array(array) = &mut self.heap[array] {
            array.write(start.into(), values.iter().map(|value| value.bits()))?;
        }
        Ok(())
    }
}
