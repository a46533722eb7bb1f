//! Constant expressions of any type.

use wasm_hone_ir::{
    Features, Float32, Float64, FuncId, GlobalId, HeapType, Id, Num, Op, StringId, Type, TypeId,
};

use super::classes::reference_to;
use super::emit::{int, sized};
use super::rules::STRINGS;
use super::{Generator, Slot};

/// Every array is at least this long, so that a masked index is within it.
pub(super) const ARRAY_LEN: u32 = 4;

impl Generator {
    /// An integer for code to use as a constant of type `ty`.
    pub(super) fn any_integer(&mut self, ty: Type) -> i64 {
        let value = if self.dice.percent(30) {
            self.dice.pick(&self.favourites).wrapping_add(self.dice.pick(&[0, 0, 0, 1, -1]))
        } else {
            self.dice.integer(if ty == Type::I64 { 64 } else { 32 })
        };
        value ^ i64::from(self.alters_constant())
    }

    pub(super) fn alters_constant(&mut self) -> bool {
        let countdown = self.frame.altered_constant;
        self.frame.altered_constant = countdown.and_then(|left| left.checked_sub(1));
        countdown == Some(0)
    }

    pub(super) fn literal(&mut self, ty: Type) {
        let op = match ty {
            // An altered float differs only in its sign, so that +0 meets -0.
            Type::F32 => {
                Op::F32Const(Float32(self.dice.f32_bits() ^ u32::from(self.alters_constant()) << 31))
            }
            Type::F64 => {
                Op::F64Const(Float64(self.dice.f64_bits() ^ u64::from(self.alters_constant()) << 63))
            }
            Type::V128 => {
                let lanes = (0..4).fold(0, |bits, _| bits << 32 | u128::from(self.dice.integer(32) as u32));
                let bits = self.dice.pick(&[0, u128::MAX, lanes, lanes, lanes]);
                return self.emit_wide(Op::V128Const(Default::default()), bits);
            }
            _ => int(ty, self.any_integer(ty)),
        };
        self.emit(&[op]);
    }

    /// Emits a constant expression of type `ty`.
    pub(super) fn constant(&mut self, ty: Type) {
        let visible = self.globals.iter().enumerate().filter(|(_, global)| {
            let is_allowed = global.init.is_none() || self.has(Features::GC);
            is_allowed && !global.mutable && self.types.is_subtype(global.slot.declared, ty)
        });
        let chance = if ty.is_ref() { 40 } else { 5 };
        if let Some((index, _)) = self.dice.percent(chance).then(|| self.dice.choose(visible)).flatten() {
            return self.emit(&[Op::GlobalGet(GlobalId::new(index))]);
        }
        if ty.is_ref() {
            return self.constant_reference(ty);
        }
        self.literal(ty);
        if ty.is_integer() && self.has(Features::EXTENDED_CONST) && self.dice.percent(10) {
            self.constant(ty);
            self.emit(&[sized(ty, self.dice.pick(&[Num::I32Add, Num::I32Sub, Num::I32Mul]))]);
        }
    }

    pub(super) fn constant_for(&mut self, slot: Slot) {
        match slot.usual {
            Some(seed) => self.with_seed(seed, |generator| generator.constant(slot.holds)),
            None => self.constant(slot.holds),
        }
    }

    /// A defined function whose reference is a `ty`.
    pub(super) fn func_of_type(&self, ty: Type) -> Option<FuncId> {
        let fitting = self.funcs.iter().enumerate().filter(|(_, func)| {
            func.may_escape() && self.types.is_subtype(reference_to(self.signatures[func.signature].ty), ty)
        });
        self.dice.choose(fitting).map(|(index, _)| FuncId::new(index))
    }

    fn constant_reference(&mut self, ty: Type) {
        let heap = ty.heap().expect("the type is a reference");
        let has_value = heap == HeapType::Func || (self.has(Features::GC) && heap != HeapType::Exn);
        if ty.is_nullable() && (!has_value || self.dice.percent(60)) {
            let is_bottom = self.has(Features::GC) && heap != HeapType::String && self.dice.percent(50);
            return self.emit(&[Op::RefNull(if is_bottom { self.types.null_type(ty) } else { ty })]);
        }
        match heap {
            HeapType::String => self.emit(&[Op::StringConst(StringId::new(self.dice.index(STRINGS.len())))]),
            HeapType::Extern => {
                self.constant(Type::non_null(HeapType::I31));
                self.emit(&[Op::ExternConvertAny]);
            }
            HeapType::Any | HeapType::Eq | HeapType::I31 => {
                self.literal(Type::I32);
                self.emit(&[Op::RefI31]);
            }
            HeapType::Struct => self.allocate(self.classes[0].ty, &mut Self::constant_for),
            HeapType::Array => self.allocate(self.arrays[0].0, &mut Self::constant_for),
            HeapType::Defined(id) if self.types.top(heap) == HeapType::Any => {
                self.allocate(id, &mut Self::constant_for);
            }
            _ => self.emit(&[Op::RefFunc(self.func_of_type(ty).expect("every signature has a function"))]),
        }
    }

    /// Emits a `struct.new` or `array.new*` of exactly `ty`, with operands from `fill`.
    pub(super) fn allocate(&mut self, ty: TypeId, fill: &mut dyn FnMut(&mut Self, Slot)) {
        if let Some(class) = self.class(ty).cloned() {
            if class.fields.iter().all(|(_, slot)| !slot.holds.is_non_null()) && self.dice.percent(20) {
                return self.emit(&[Op::StructNewDefault(ty)]);
            }
            if let Some(vtable) = &class.vtable {
                self.emit(&[Op::GlobalGet(vtable.global)]);
            }
            class.fields[usize::from(class.vtable.is_some())..]
                .iter()
                .for_each(|&(_, slot)| fill(self, slot));
            return self.emit(&[Op::StructNew(ty)]);
        }
        let &(_, slot) =
            self.arrays.iter().find(|(array, _)| *array == ty).expect("it is a class or an array");
        let len = ARRAY_LEN + self.dice.pick(&[0, 0, 1]);
        if !slot.holds.is_non_null() && self.dice.percent(25) {
            self.emit(&[Op::I32Const(len as i32), Op::ArrayNewDefault(ty)]);
        } else if slot.holds.is_ref() || self.dice.percent(40) {
            fill(self, slot);
            self.emit(&[Op::I32Const(len as i32), Op::ArrayNew(ty)]);
        } else {
            (0..len).for_each(|_| fill(self, slot));
            self.emit(&[Op::ArrayNewFixed(ty, len)]);
        }
    }
}
