//! Tables of any type of reference.

use wasm_hone_ir::{Op, Type};

use super::{REFERENCE, Rule, STATEMENT};
use crate::generate::Generator;
use crate::generate::constants::ARRAY_LEN;
use crate::generate::emit::int;
use crate::generate::shelves::Shelf;

pub(super) const RULES: &[Rule] = &[
    (REFERENCE, 15, 2, Generator::take_from_shelf),
    (STATEMENT, 2, 2, Generator::show_shelf),
    (STATEMENT, 3, 3, Generator::write_shelf),
];

impl Generator {
    fn shelf_index(&mut self, shelf: &Shelf, size: u32) {
        if self.takes_risk() {
            self.emit(&[int(shelf.index_type, ARRAY_LEN.into())]);
        } else {
            self.small(shelf.index_type, i64::from(ARRAY_LEN - 1), size);
        }
    }

    pub(super) fn take_from_shelf(&mut self, ty: Type, size: u32) -> Option<()> {
        let fitting = self.shelves.iter().filter(|shelf| self.types.is_subtype(shelf.slot.holds, ty));
        let shelf = self.dice.choose(fitting)?.clone();
        self.shelf_index(&shelf, size);
        self.emit(&[Op::TableGet(shelf.id)]);
        self.narrow(shelf.slot, ty);
        Some(())
    }

    fn show_shelf(&mut self, _: Type, size: u32) -> Option<()> {
        self.allow_effects()?;
        let ty = self.dice.choose(&self.shelves)?.slot.holds;
        self.take_from_shelf(ty, size)?;
        self.report(ty);
        Some(())
    }

    fn write_shelf(&mut self, _: Type, size: u32) -> Option<()> {
        self.allow_effects()?;
        let shelf = self.dice.choose(self.shelves.iter().filter(|shelf| shelf.supply.is_some()))?.clone();
        let Shelf { id, index_type, slot, supply, .. } = shelf;
        let choice = self.dice.between(0, 6);
        if choice == 0 {
            self.fill(slot, size);
            self.emit(&[int(index_type, 1), Op::TableGrow(id), Op::Drop]);
            return Some(());
        }
        self.shelf_index(&shelf, size / 2);
        match (choice, supply) {
            (1, Some(supply)) => {
                self.small(Type::I32, i64::from(ARRAY_LEN - 1), 1);
                self.emit(&[Op::I32Const(1), Op::TableInit(supply, id)]);
            }
            (2, _) => {
                let fitting = self.shelves.iter().filter(|other| self.fits_in(other.slot, slot));
                let from = self.dice.choose(fitting).unwrap_or(&shelf).clone();
                self.shelf_index(&from, size / 2);
                self.emit(&[int(index_type.min(from.index_type), 1), Op::TableCopy(id, from.id)]);
            }
            (3, _) => {
                self.fill(slot, size / 2);
                self.emit(&[int(index_type, 1), Op::TableFill(id)]);
            }
            _ => {
                self.fill(slot, size / 2);
                self.emit(&[Op::TableSet(id)]);
            }
        }
        Some(())
    }
}
