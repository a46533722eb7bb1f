//! Declares private tables of any type of reference, and element segments of expressions.

use wasm_hone_ir::{ElemId, Features, HeapType, Id, Op, TableId, Type, TypeId};

use super::classes::reference_to;
use super::constants::ARRAY_LEN;
use super::emit::int;
use super::items::{Elem, Entries, Placement};
use super::{Generator, Slot};

/// A table with [`ARRAY_LEN`] entries at first.
#[derive(Clone)]
pub(super) struct Shelf {
    pub(super) id: TableId,
    pub(super) index_type: Type,
    pub(super) slot: Slot,
    pub(super) init: Option<Vec<u8>>,
    /// A passive segment to refill it from, if it is ever written.
    pub(super) supply: Option<ElemId>,
}

impl Generator {
    pub(super) fn declare_shelves(&mut self) {
        if !self.has(Features::REFERENCE_TYPES) || self.style.pausable {
            return;
        }
        for _ in 0..self.dice.pick(&[0, 0, 1, 2]) {
            let func =
                self.func_of_type(Type::FUNCREF).filter(|_| self.has(Features::GC) && self.dice.percent(35));
            let func = func.map(|func| reference_to(self.signatures[self.funcs[func.index()].signature].ty));
            if let Some(holds) =
                func.or(self.dice.choose(self.palette.iter().copied().filter(|ty| ty.is_ref())))
            {
                self.declare_shelf(holds);
            }
        }
        for (array, slot) in self.arrays.clone().into_iter().filter(|(_, slot)| slot.holds.is_ref()) {
            let supply = self.declare_segment(None, slot, ARRAY_LEN);
            self.array_supplies.push((array, supply));
        }
    }

    fn declare_shelf(&mut self, holds: Type) {
        let (mut slot, index_type) = (self.slot_for(holds), self.any_index_type());
        // A table's initial value cannot read the globals, which most objects need.
        let init = match holds.heap() {
            _ if !self.has(Features::GC) || self.dice.percent(40) => None,
            Some(HeapType::Any | HeapType::Eq | HeapType::I31) => Some(vec![Op::I32Const(7), Op::RefI31]),
            _ => self.func_of_type(holds).map(|func| vec![Op::RefFunc(func)]),
        };
        let init = init.map(|ops| self.fragment(|generator| generator.emit(&ops)));
        if init.is_none() {
            slot.declared = slot.declared.with_nullable(true);
        }
        let id = TableId::new(self.tables.len() + self.shelves.len());
        let start = if init.is_some() || holds.is_nullable() { self.dice.between(0, ARRAY_LEN) } else { 0 };
        let offset = self.fragment(|generator| generator.emit(&[int(index_type, start.into())]));
        self.declare_segment(Some((id.index(), offset)), slot, ARRAY_LEN - start);
        let supply = self.dice.percent(50).then(|| self.declare_segment(None, slot, ARRAY_LEN));
        self.shelves.push(Shelf { id, index_type, slot, init, supply });
    }

    fn declare_segment(&mut self, placement: Placement, slot: Slot, len: u32) -> ElemId {
        let exprs = (0..len).map(|_| self.fragment(|generator| generator.constant_for(slot))).collect();
        let entries = Entries::Exprs(self.dice.pick(&[slot.holds, slot.declared]), exprs);
        self.elems.push(Elem { placement, entries });
        ElemId::new(self.elems.len() - 1)
    }

    /// A passive segment with [`ARRAY_LEN`] elements for `array`, if they are references.
    pub(super) fn supply_of(&self, array: TypeId) -> Option<ElemId> {
        self.array_supplies.iter().find(|supply| supply.0 == array).map(|supply| supply.1)
    }
}
