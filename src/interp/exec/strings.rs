//! Operators on strings, which are lists of UTF-16 code units that need not pair up.

use wasm_hone_ir::{HeapType, Op, Type};

use crate::store::Object;
use crate::{Error, Ref, Store, Trap};

impl Store {
    pub(super) fn execute_string(&mut self, op: Op, args: usize) -> Result<u64, Error> {
        let [first] = self.operands(args);
        let result: u32 = match op {
            Op::StringTest => {
                self.is_instance(Ref::from_bits(first), Type::non_null(HeapType::String)).into()
            }
            Op::StringMeasureWtf16 => self.units(first)?.len() as u32,
            Op::StringMeasureUtf8 => {
                self.burn_for(first)?;
                String::from_utf16(self.units(first)?).map_or(u32::MAX, |text| text.len() as u32)
            }
            Op::StringEq => {
                let [a, b] = self.operands(args);
                self.burn_for(a)?;
                let nullable = |string| (string != Ref::Null.bits()).then(|| self.units(string)).transpose();
                (nullable(a)? == nullable(b)?).into()
            }
            Op::StringCompare => {
                let [a, b] = self.operands(args);
                self.burn_for(a)?;
                self.units(a)?.cmp(self.units(b)?) as i32 as u32
            }
            Op::StringGetCodeUnit => {
                let [string, index] = self.operands(args);
                (*self.units(string)?.get(index as usize).ok_or(Trap::StringOutOfBounds)?).into()
            }
            Op::StringEncodeWtf16Array | Op::StringEncodeLossyUtf8Array => {
                let [string, array, start] = self.operands(args);
                self.burn_for(string)?;
                let units = self.units(string)?;
                let encoded: Vec<u16> = match op {
                    Op::StringEncodeWtf16Array => units.to_vec(),
                    _ => String::from_utf16_lossy(units).bytes().map(u16::from).collect(),
                };
                self.heap.array(array)?.write(start, encoded.iter().map(|&unit| unit.into()))?;
                encoded.len() as u32
            }
            _ => {
                let units = self.make_string(op, args)?;
                self.make_room(size_of_val(&*units) as u64)?;
                return Ok(Ref::Object(self.heap.add(Object::String(units.into()))).bits());
            }
        };
        Ok(result.into())
    }

    fn make_string(&mut self, op: Op, args: usize) -> Result<Vec<u16>, Trap> {
        Ok(match op {
            Op::StringConcat => {
                let [a, b] = self.operands(args);
                [self.units(a)?, self.units(b)?].concat()
            }
            Op::StringSlice => {
                let [string, start, end] = self.operands(args);
                let units = self.units(string)?;
                units.get(start as usize..units.len().min(end as usize)).unwrap_or_default().to_vec()
            }
            Op::StringFromCodePoint => {
                let [point] = self.operands(args);
                match u16::try_from(point) {
                    Ok(unit) => vec![unit],
                    Err(_) => char::from_u32(point as u32)
                        .ok_or(Trap::InvalidCodePoint)?
                        .encode_utf16(&mut [0; 2])
                        .to_vec(),
                }
            }
            Op::StringNewWtf16Array | Op::StringNewLossyUtf8Array => {
                let [array, start, end] = self.operands(args);
                let array = self.heap.array(array)?;
                let elements = array.read(start, end.checked_sub(start).ok_or(Trap::ArrayOutOfBounds)?)?;
                if op == Op::StringNewWtf16Array {
                    elements.map(|unit| unit as u16).collect()
                } else {
                    let bytes: Vec<u8> = elements.map(|byte| byte as u8).collect();
                    String::from_utf8_lossy(&bytes).encode_utf16().collect()
                }
            }
            _ => unreachable!("{} does not make a string", op.name()),
        })
    }

    /// As in wasm-opt, an operand may be any `externref`, and one that is not a string traps.
    fn units(&self, string: u64) -> Result<&[u16], Trap> {
        match Ref::from_bits(string) {
            Ref::Null => Err(Trap::Null),
            Ref::Object(object) if let Object::String(units) = &self.heap[object] => Ok(units),
            _ => Err(Trap::CastFailure),
        }
    }

    /// Burns the fuel for reading all of `string`.
    fn burn_for(&mut self, string: u64) -> Result<(), Error> {
        Ok(self.burn_bytes(self.units(string).map_or(0, size_of_val) as u64)?)
    }
}
