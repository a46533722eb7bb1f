//! The values that the host makes up, and how it describes those it is given.

use std::fmt::Write;
use std::rc::Rc;

use wasm_hone_interp::{Contents, ObjectAddr, Ref, Store, Value};
use wasm_hone_ir::{HeapType, Literal, Type};

use super::host::Host;
use crate::dice::Dice;

/// How far the host looks into objects, and at how many of an object's values.
const DEPTH: u32 = 3;
const BREADTH: usize = 12;

pub(super) fn object(address: ObjectAddr) -> Value {
    Value::Ref(Ref::Object(address))
}

pub(super) fn zeros(types: &[Type]) -> Vec<Value> {
    types.iter().map(|&ty| Literal::zero(ty).map_or(Value::NULL, Value::from)).collect()
}

/// A number or vector of type `ty`.
pub(crate) fn any_number(dice: &Dice, ty: Type) -> Option<Value> {
    Some(match ty {
        Type::I32 => Value::I32(dice.integer(32) as i32),
        Type::I64 => Value::I64(dice.integer(64)),
        Type::F32 => Value::F32(dice.f32_bits()),
        Type::F64 => Value::F64(dice.f64_bits()),
        Type::V128 => Value::V128(u128::from(dice.bits()) << 64 | u128::from(dice.integer(64) as u64)),
        _ => return None,
    })
}

impl Host {
    pub(super) fn make_all(self: &Rc<Self>, store: &mut Store, types: &[Type]) -> Option<Vec<Value>> {
        let dice = self.roll();
        types.iter().map(|&ty| self.make(store, &dice, ty)).collect()
    }

    /// A value of type `ty`, if the host can make one.
    pub(super) fn make(self: &Rc<Self>, store: &mut Store, dice: &Dice, ty: Type) -> Option<Value> {
        let Some(heap) = ty.heap() else { return any_number(dice, ty) };
        let is_null = dice.percent(40);
        let reference = match heap {
            _ if ty.is_nullable() && is_null => Ref::Null,
            HeapType::Any | HeapType::Eq | HeapType::I31 => Ref::I31(dice.integer(32) as i32 >> 1),
            // Lowering makes one type of the two.
            HeapType::Extern | HeapType::String => {
                Ref::Object(store.new_string(&[0x61, 0xd83d][..dice.index(3)]).ok()?)
            }
            HeapType::Defined(id) if !self.closed_world && store.types().top(heap) == HeapType::Func => {
                let func = self.add_func(store, id, "a reference".into());
                self.remember_own(func);
                Ref::Func(func)
            }
            _ if ty.is_nullable() => Ref::Null,
            _ => return None,
        };
        Some(reference.into())
    }

    /// Adds a space and what may be relied on about `value` to `text`.
    pub(super) fn describe(&self, store: &Store, value: Value, text: &mut String) {
        self.describe_within(store, value, DEPTH, text);
    }

    fn describe_within(&self, store: &Store, value: Value, depth: u32, text: &mut String) {
        // Arithmetic may give any quiet NaN, but never a signalling one.
        let nan = |is_quiet: bool| if is_quiet { " nan" } else { " signalling-nan" };
        match value {
            Value::F32(bits) if f32::from_bits(bits).is_nan() => text.push_str(nan(bits >> 22 & 1 != 0)),
            Value::F64(bits) if f64::from_bits(bits).is_nan() => text.push_str(nan(bits >> 51 & 1 != 0)),
            Value::Ref(Ref::Func(func)) => {
                self.escaped.borrow_mut().extend((!self.closed_world).then_some(func));
                text.push_str(" function");
            }
            Value::Ref(Ref::Object(address)) => {
                let (kind, values) = match store.contents(address) {
                    Contents::String(units) => (format!("string {units:x?}"), Vec::new()),
                    Contents::Exception(tag, payload) => match self.tag_name(tag) {
                        Some(name) => (name, payload),
                        None => ("exception".into(), Vec::new()),
                    },
                    Contents::Struct(_, fields) if !self.closed_world => ("struct".into(), fields),
                    Contents::Array(_, items) if !self.closed_world => {
                        (format!("array {}", items.len()), items)
                    }
                    _ => ("object".into(), Vec::new()),
                };
                _ = write!(text, " ({kind}");
                for value in values.into_iter().take(if depth > 0 { BREADTH } else { 0 }) {
                    self.describe_within(store, value, depth - 1, text);
                }
                text.push(')');
            }
            _ => _ = write!(text, " {value}"),
        }
    }
}
