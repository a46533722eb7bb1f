//! Structs, arrays, `i31`, casts and null tests.

use wasm_hone_ir::{Features, Field, HeapType, LocalId, Num, Op, Storage, Type, TypeId};

use super::{ANY, I32, REFERENCE, Rule, SINGLE, STATEMENT};
use crate::generate::classes::reference_to;
use crate::generate::constants::ARRAY_LEN;
use crate::generate::scope::Role;
use crate::generate::{Generator, Slot, require};

pub(super) const RULES: &[Rule] = &[
    (REFERENCE, 25, 2, Generator::new_object),
    (REFERENCE, 3, 2, Generator::convert),
    (REFERENCE, 8, 2, Generator::cast_or_else),
    (REFERENCE, 5, 2, Generator::cast_there_and_back),
    (SINGLE, 14, 2, Generator::read_field),
    (SINGLE, 6, 2, Generator::read_element),
    (STATEMENT, 8, 2, Generator::write_field),
    (STATEMENT, 5, 3, Generator::write_elements),
    (STATEMENT, 7, 4, Generator::short_lived),
    (STATEMENT, 2, 4, Generator::replaced_object),
    (STATEMENT, 3, 3, Generator::null_check),
    (I32, 7, 2, Generator::inspect),
    (ANY, 3, 5, Generator::if_instance),
    (STATEMENT, 3, 4, Generator::unless_null),
    (STATEMENT, 2, 4, Generator::branch_with_extras),
];

/// A struct or array type, and the position, storage and contents of one of its fields.
type Place = (TypeId, u32, Field, Slot);

pub(super) fn read_op((ty, index, field, _): Place, is_array: bool, is_signed: bool) -> Op {
    match (is_array, matches!(field.storage, Storage::Value(_)), is_signed) {
        (false, true, _) => Op::StructGet(ty, index),
        (false, _, true) => Op::StructGetS(ty, index),
        (false, ..) => Op::StructGetU(ty, index),
        (true, true, _) => Op::ArrayGet(ty),
        (true, _, true) => Op::ArrayGetS(ty),
        (true, ..) => Op::ArrayGetU(ty),
    }
}

impl Generator {
    pub(super) fn fields(&self) -> impl Iterator<Item = Place> {
        self.classes.iter().flat_map(|class| {
            let fields = (0..).zip(&class.fields).skip(usize::from(class.vtable.is_some()));
            fields.map(|(index, &(field, slot))| (class.ty, index, field, slot))
        })
    }

    fn elements(&self) -> impl Iterator<Item = Place> {
        self.arrays.iter().map(|&(ty, slot)| (ty, 0, self.types.fields(ty)[0], slot))
    }

    /// A struct or array type whose objects are `ty`s.
    fn concrete_under(&self, ty: Type) -> Option<TypeId> {
        let all =
            self.classes.iter().map(|class| class.ty).chain(self.arrays.iter().map(|&(array, _)| array));
        self.dice.choose(all.filter(|&id| self.types.is_subtype(reference_to(id), ty)))
    }

    /// A type from the palette that is a struct, an array or above one.
    fn any_internal_type(&self) -> Option<Type> {
        self.dice.choose(self.palette.iter().copied().filter(|&ty| self.types.is_subtype(ty, Type::ANYREF)))
    }

    /// Emits a reference that is not null, though its type may allow that.
    pub(super) fn non_null(&mut self, ty: Type, size: u32) {
        match self.readable_as(ty) {
            _ if self.takes_risk() => {
                self.value(ty.with_nullable(true), size);
                if self.dice.percent(50) {
                    self.emit(&[Op::RefAsNonNull]);
                }
            }
            Some(local) if self.dice.percent(60) => self.get_as(local, ty.with_nullable(true)),
            _ => self.value(ty, size),
        }
    }

    fn new_object(&mut self, ty: Type, size: u32) -> Option<()> {
        let id = self.concrete_under(ty)?;
        let is_numbers = self.elements().any(|(array, _, _, slot)| array == id && !slot.holds.is_ref());
        match self.any_data() {
            Some(data)
                if is_numbers && self.types.fields(id)[0].ty() != Type::V128 && self.dice.percent(30) =>
            {
                self.small(Type::I32, 7, 1);
                self.emit(&[Op::I32Const(ARRAY_LEN as i32), Op::ArrayNewData(id, data)]);
            }
            _ if let Some(supply) = self.supply_of(id).filter(|_| self.dice.percent(30)) => {
                let start = Op::I32Const(self.takes_risk().into());
                self.emit(&[start, Op::I32Const(ARRAY_LEN as i32), Op::ArrayNewElem(id, supply)]);
            }
            _ => self.allocate(id, &mut |generator, slot| generator.fill(slot, generator.share(size, 3))),
        }
        Some(())
    }

    fn convert(&mut self, ty: Type, size: u32) -> Option<()> {
        let (from, op) = match ty.heap()? {
            HeapType::Extern => (Type::ANYREF.with_nullable(ty.is_nullable()), Op::ExternConvertAny),
            HeapType::Any if self.dice.percent(40) => {
                (Type::EXTERNREF.with_nullable(ty.is_nullable()), Op::AnyConvertExtern)
            }
            HeapType::Any | HeapType::Eq | HeapType::I31 => (Type::I32, Op::RefI31),
            _ => return None,
        };
        self.value(from, size);
        self.emit(&[op]);
        Some(())
    }

    /// `x instanceof T ? x : y`, by any of the branches on references.
    fn cast_or_else(&mut self, ty: Type, size: u32) -> Option<()> {
        require(self.types.is_subtype(ty, Type::ANYREF))?;
        let (from, end) = (self.widen(ty), self.open_block(ty));
        match self.dice.between(0, 2) {
            0 => {
                self.value(ty.with_nullable(true), size);
                self.emit(&[Op::BrOnNonNull(end)]);
            }
            1 => {
                self.value(from, size);
                self.emit_br_on_cast(false, end, from, ty);
                self.emit(&[Op::Drop]);
            }
            _ => {
                let failed = self.open_block(from);
                self.value(from, size);
                self.emit_br_on_cast(true, failed, from, ty);
                self.emit(&[Op::Br(end)]);
                self.close();
                self.consume(from);
            }
        }
        self.value(ty, 1);
        self.close();
        Some(())
    }

    /// A cast that succeeds, unless a risk is taken.
    fn cast_there_and_back(&mut self, ty: Type, size: u32) -> Option<()> {
        require(self.types.is_subtype(ty, Type::ANYREF) || self.types.is_subtype(ty, Type::FUNCREF))?;
        let wide = self.widen(ty);
        let is_hidden = self.dice.percent(50);
        if is_hidden {
            let label = self.open_block(wide);
            self.set_label_kind(label, crate::generate::scope::LabelKind::Reserved);
        }
        self.value(if self.takes_risk() { wide } else { ty }, size);
        if is_hidden {
            self.close();
        }
        self.emit(&[Op::RefCast(ty)]);
        Some(())
    }

    fn read_field(&mut self, ty: Type, size: u32) -> Option<()> {
        let place =
            self.dice.choose(self.fields().filter(|place| self.types.is_subtype(place.3.holds, ty)))?;
        self.non_null(reference_to(place.0), size);
        self.emit(&[read_op(place, false, self.dice.percent(50))]);
        self.narrow(place.3, ty);
        Some(())
    }

    fn write_field(&mut self, _: Type, size: u32) -> Option<()> {
        self.allow_effects()?;
        let (ty, index, _, slot) = self.dice.choose(self.fields().filter(|place| place.2.mutable))?;
        self.non_null(reference_to(ty), size / 2);
        self.fill(slot, size / 2 + 1);
        self.emit(&[Op::StructSet(ty, index)]);
        Some(())
    }

    fn array_index(&mut self, size: u32) {
        if self.takes_risk() {
            self.emit(&[Op::I32Const(self.dice.pick(&[ARRAY_LEN as i32, ARRAY_LEN as i32 + 1, -1]))]);
        } else {
            self.small(Type::I32, i64::from(ARRAY_LEN - 1), size);
        }
    }

    fn read_element(&mut self, ty: Type, size: u32) -> Option<()> {
        let place =
            self.dice.choose(self.elements().filter(|place| self.types.is_subtype(place.3.holds, ty)))?;
        self.non_null(reference_to(place.0), size / 2);
        self.array_index(size / 2);
        self.emit(&[read_op(place, true, self.dice.percent(50))]);
        self.narrow(place.3, ty);
        Some(())
    }

    fn write_elements(&mut self, _: Type, size: u32) -> Option<()> {
        self.allow_effects()?;
        let (ty, _, field, slot) = self.dice.choose(self.elements().filter(|place| place.2.mutable))?;
        let data = self.any_data().filter(|_| slot.holds.is_integer());
        self.non_null(reference_to(ty), size / 3);
        self.array_index(size / 3);
        let op = match (self.dice.between(0, 6), data) {
            (0, _) => {
                let fits = |place: &Place| {
                    (slot.holds.is_ref() || place.2.storage == field.storage) && self.fits_in(place.3, slot)
                };
                let from = self.dice.choose(self.elements().filter(fits)).map_or(ty, |place| place.0);
                self.non_null(reference_to(from), size / 3);
                self.array_index(1);
                Op::ArrayCopy(ty, from)
            }
            (1, _) if let Some(supply) = self.supply_of(ty) => {
                self.array_index(1);
                Op::ArrayInitElem(ty, supply)
            }
            (1, Some(data)) => {
                self.small(Type::I32, 15, 1);
                Op::ArrayInitData(ty, data)
            }
            (choice, _) => {
                self.fill(slot, size / 3);
                if choice == 2 { Op::ArrayFill(ty) } else { Op::ArraySet(ty) }
            }
        };
        if op != Op::ArraySet(ty) {
            self.small(Type::I32, 1, 1);
        }
        self.emit(&[op]);
        Some(())
    }

    /// An object that is made, written and read, and that escapes only if other code takes it.
    fn short_lived(&mut self, _: Type, size: u32) -> Option<()> {
        let ty = self.concrete_under(Type::ANYREF)?;
        let role = self.dice.pick(&[Role::Free, Role::ReadOnly]);
        let local = self.add_local(Slot { usual: None, ..self.slot_for(reference_to(ty)) }, role);
        self.allocate(ty, &mut |generator, slot| generator.fill(slot, 2));
        self.set(local);
        for _ in 0..self.dice.between(1, 4) {
            self.touch(local, ty);
            self.statements(self.dice.pick(&[0, 0, size / 3]));
        }
        Some(())
    }

    /// An object that takes the place of the one from the last turn of a loop, which may still be read.
    fn replaced_object(&mut self, _: Type, _: u32) -> Option<()> {
        let ty = self.concrete_under(Type::ANYREF)?;
        let [current, previous] = [(); 2].map(|()| self.temporary(reference_to(ty).with_nullable(true)));
        self.emit(&[Op::LocalGet(current), Op::LocalSet(previous)]);
        self.allocate(ty, &mut |generator, slot| generator.fill(slot, 2));
        self.set(current);
        self.touch(current, ty);
        let end = self.open_block(Type::VOID);
        self.emit(&[Op::LocalGet(previous), Op::RefIsNull, Op::BrIf(end)]);
        self.touch(previous, ty);
        self.close();
        Some(())
    }

    /// `if ((x = ..) == null) leave; x.field`.
    fn null_check(&mut self, ty: Type, size: u32) -> Option<()> {
        let class = self.concrete_under(Type::ANYREF)?;
        let nullable = reference_to(class).with_nullable(true);
        let (local, end) = (self.temporary(nullable), self.open_block(ty));
        self.value(nullable, size / 2);
        self.tee(local);
        self.emit(&[Op::RefIsNull]);
        if self.dice.percent(60) {
            self.emit(&[Op::BrIf(end)]);
        } else {
            self.open_if(ty);
            self.diverge(2);
            self.close();
        }
        self.touch(local, class);
        self.statements(size / 2);
        self.close();
        Some(())
    }

    /// Reads or writes a field of the object in `local`.
    fn touch(&mut self, local: LocalId, ty: TypeId) {
        let places = self.fields().chain(self.elements()).filter(|place| place.0 == ty);
        let Some(place @ (_, index, field, slot)) = self.dice.choose(places) else { return };
        let is_array = self.class(ty).is_none();
        self.get_as(local, reference_to(ty).with_nullable(true));
        if is_array {
            self.array_index(1);
        }
        if field.mutable && self.dice.percent(50) {
            self.fill(slot, self.dice.between(1, 4));
            self.emit(&[if is_array { Op::ArraySet(ty) } else { Op::StructSet(ty, index) }]);
        } else {
            self.emit(&[read_op(place, is_array, self.dice.percent(50))]);
            self.narrow(slot, slot.holds);
            self.consume(slot.holds);
        }
    }

    /// A type to test references of type `ty` for.
    fn cast_target(&self, ty: Type) -> Type {
        let near =
            self.concrete_under(self.widen(ty)).map(HeapType::Defined).filter(|_| self.dice.percent(85));
        let abstracts = [HeapType::I31, HeapType::Struct, HeapType::Array, HeapType::Eq, HeapType::None];
        Type::reference(near.unwrap_or_else(|| self.dice.pick(&abstracts)), self.dice.percent(25))
    }

    fn inspect(&mut self, _: Type, size: u32) -> Option<()> {
        let ty = self.any_internal_type()?;
        let is_comparable = self.types.is_subtype(ty, Type::nullable(HeapType::Eq));
        match self.dice.between(0, 5) {
            0 | 1 if is_comparable => {
                self.operands(&[ty, ty], size);
                self.emit(&[Op::RefEq]);
            }
            2 => {
                self.value(ty, size);
                self.emit(&[Op::RefIsNull]);
            }
            3 => match self.dice.choose(self.elements()) {
                Some((array, ..)) if self.dice.percent(60) => {
                    self.non_null(reference_to(array), size);
                    self.emit(&[Op::ArrayLen]);
                }
                _ => {
                    self.non_null(Type::non_null(HeapType::I31), size);
                    self.emit(&[self.dice.pick(&[Op::I31GetS, Op::I31GetU])]);
                }
            },
            _ => {
                self.value(ty, size);
                self.emit(&[Op::RefTest(self.cast_target(ty))]);
            }
        }
        Some(())
    }

    /// `if (x instanceof T) { t = (T) x; .. } else { .. }`.
    fn if_instance(&mut self, ty: Type, size: u32) -> Option<()> {
        let tested = self.readable_as(Type::ANYREF)?;
        let class = self.concrete_under(self.slot_of(tested).declared)?;
        self.get(tested);
        self.emit(&[Op::RefTest(reference_to(class))]);
        self.open_if(ty);
        let cast = self.temporary(reference_to(class));
        self.get(tested);
        self.emit(&[Op::RefCast(reference_to(class))]);
        self.set(cast);
        self.touch(cast, class);
        self.sequence(ty, size / 2);
        self.otherwise();
        self.sequence(ty, size / 3);
        self.close();
        Some(())
    }

    fn unless_null(&mut self, ty: Type, size: u32) -> Option<()> {
        let (tested, end) = (self.any_internal_type()?, self.open_block(ty));
        self.value(tested.with_nullable(true), size / 2);
        self.emit(&[Op::BrOnNull(end)]);
        self.consume(tested.with_nullable(false));
        self.statements(size / 2);
        self.close();
        Some(())
    }

    /// A branch on a reference that also carries the values under it.
    fn branch_with_extras(&mut self, _: Type, size: u32) -> Option<()> {
        require(self.has(Features::MULTI_VALUE))?;
        let hit = self.any_internal_type()?;
        let (from, choice) = (self.widen(hit), self.dice.between(0, 3));
        let extras: Vec<Type> = (0..self.dice.between(1, 2)).map(|_| self.any_type()).collect();
        // What the branch sends, and what it leaves if it is not taken.
        let (sent, left) = match choice {
            0 => (None, Some(from.with_nullable(false))),
            1 => (Some(from), None),
            2 => (Some(hit), Some(from)),
            _ => (Some(from), Some(hit)),
        };
        let carried = self.types.tuple(&[&extras[..], sent.as_slice()].concat());
        let end = self.open_block(carried);
        self.operands(&[&extras[..], &[from]].concat(), size);
        match choice {
            0 => self.emit(&[Op::BrOnNull(end)]),
            1 => self.emit(&[Op::BrOnNonNull(end)]),
            _ => self.emit_br_on_cast(choice == 3, end, from, hit),
        }
        left.into_iter().for_each(|ty| self.consume(ty));
        sent.into_iter().for_each(|ty| self.value(ty, 2));
        self.close();
        self.consume(carried);
        Some(())
    }

    /// Turns the reference on the stack into a number that depends on it, and returns that number's type.
    pub(super) fn summarize_reference(&mut self, ty: Type) -> Type {
        let can_cast = self.has(Features::GC) && self.types.is_subtype(ty, Type::ANYREF);
        let is_shown = |place: &Place| {
            ty == reference_to(place.0) && !place.3.holds.is_ref() && place.3.holds != Type::V128
        };
        if let Some(place) = self.dice.choose(self.fields().chain(self.elements()).filter(is_shown)) {
            let is_array = self.class(place.0).is_none();
            if is_array {
                self.emit(&[Op::I32Const(self.dice.between(0, ARRAY_LEN - 1) as i32)]);
            }
            self.emit(&[read_op(place, is_array, self.dice.percent(50))]);
            return place.3.holds;
        }
        if can_cast && self.dice.percent(60) {
            self.emit(&[Op::RefTest(self.cast_target(ty))]);
        } else {
            self.emit(&[Op::RefIsNull, Op::Num(Num::I32Eqz)]);
        }
        Type::I32
    }
}
