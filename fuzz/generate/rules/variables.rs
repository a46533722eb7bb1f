//! Locals, globals, repeated code, and values that wait on the operand stack.

use wasm_hone_ir::{GlobalId, Id, Num, Op, Type};

use super::{ANY, INTEGER, Rule, SINGLE, STATEMENT};
use crate::generate::emit::sized;
use crate::generate::items::Global;
use crate::generate::scope::Role;
use crate::generate::{Generator, require};

pub(super) const RULES: &[Rule] = &[
    (STATEMENT, 22, 2, Generator::assign),
    (STATEMENT, 5, 2, Generator::copy),
    (STATEMENT, 5, 2, Generator::update),
    (STATEMENT, 2, 2, Generator::swap),
    (STATEMENT, 6, 2, Generator::set_global),
    (STATEMENT, 1, 4, Generator::run_once),
    (STATEMENT, 9, 2, Generator::show),
    (STATEMENT, 5, 2, Generator::discard_or_keep),
    (SINGLE, 7, 2, Generator::assign_and_give),
    (INTEGER, 2, 3, Generator::mix_locals),
    (SINGLE, 2, 4, Generator::waiting_value),
    (STATEMENT, 2, 8, Generator::echo),
    (ANY, 9, 2, Generator::repeat),
];

impl Generator {
    fn global_where(&self, test: impl Fn(&Global) -> bool) -> Option<GlobalId> {
        let matching = self.globals.iter().enumerate().filter(|(_, global)| global.is_free && test(global));
        self.dice.choose(matching).map(|(index, _)| GlobalId::new(index))
    }

    /// Emits a local, a global or a constant.
    pub(in crate::generate) fn leaf(&mut self, ty: Type) {
        if let Some(local) = self.dice.percent(75).then(|| self.readable_as(ty)).flatten() {
            return self.get_as(local, ty);
        }
        let fitting = || self.global_where(|global| self.types.is_subtype(global.slot.holds, ty));
        let Some(global) = self.dice.percent(45).then(fitting).flatten() else { return self.constant(ty) };
        self.emit(&[Op::GlobalGet(global)]);
        self.narrow(self.globals[global.index()].slot, ty);
    }

    fn assign(&mut self, _: Type, size: u32) -> Option<()> {
        let local = self.writable(self.any_type());
        self.fill(self.slot_of(local), size);
        self.set(local);
        Some(())
    }

    fn copy(&mut self, ty: Type, _: u32) -> Option<()> {
        self.assign(ty, 1)
    }

    /// `x = x op y`.
    fn update(&mut self, _: Type, size: u32) -> Option<()> {
        let local = self.readable(|local| local.role == Role::Free && local.slot.holds.is_integer())?;
        let ty = self.slot_of(local).holds;
        self.get(local);
        self.value(ty, size / 2);
        self.emit(&[sized(ty, self.dice.pick(&[Num::I32Add, Num::I32Add, Num::I32Xor, Num::I32Sub]))]);
        self.set(local);
        Some(())
    }

    /// Exchanges two locals, through the stack or through a third.
    fn swap(&mut self, _: Type, _: u32) -> Option<()> {
        let ty = self.any_type();
        let pick = || self.readable(|local| local.role == Role::Free && local.slot.holds == ty);
        let (first, second) = (pick()?, pick()?);
        self.get_as(first, ty);
        let third = self.dice.percent(50).then(|| self.temporary(ty));
        third.into_iter().for_each(|third| self.set(third));
        self.get_as(second, ty);
        self.set(first);
        third.into_iter().for_each(|third| self.get(third));
        self.set(second);
        Some(())
    }

    fn set_global(&mut self, _: Type, size: u32) -> Option<()> {
        self.allow_effects()?;
        let global = self.global_where(|global| global.mutable)?;
        self.fill(self.globals[global.index()].slot, size);
        self.emit(&[Op::GlobalSet(global)]);
        Some(())
    }

    /// `if (!done) { done = 1; .. }`.
    fn run_once(&mut self, _: Type, size: u32) -> Option<()> {
        self.allow_effects()?;
        let is_flag = |holds: Type| holds == Type::I32 || holds.is_nullable() && holds.defined().is_some();
        let global = self.global_where(|global| global.mutable && is_flag(global.slot.holds))?;
        let holds = self.globals[global.index()].slot.holds;
        self.emit(&[
            Op::GlobalGet(global),
            if holds.is_ref() { Op::RefIsNull } else { Op::Num(Num::I32Eqz) },
        ]);
        self.open_if(Type::VOID);
        if holds.is_ref() {
            self.value(holds.with_nullable(false), 3)
        } else {
            self.emit(&[Op::I32Const(1)])
        }
        self.emit(&[Op::GlobalSet(global)]);
        self.statements(size);
        self.close();
        Some(())
    }

    fn show(&mut self, _: Type, size: u32) -> Option<()> {
        self.allow_effects()?;
        let ty = self.any_type();
        self.value(ty, size);
        self.report(ty);
        Some(())
    }

    fn discard_or_keep(&mut self, _: Type, size: u32) -> Option<()> {
        let ty = self.any_types();
        require(ty.has_value())?;
        self.value(ty, size + 1);
        if ty.is_single() && self.dice.percent(60) {
            self.emit(&[Op::Drop])
        } else {
            self.consume(ty)
        }
        Some(())
    }

    fn assign_and_give(&mut self, ty: Type, size: u32) -> Option<()> {
        let local = self.writable(ty);
        self.value(ty, size);
        self.tee(local);
        self.narrow(self.slot_of(local), ty);
        Some(())
    }

    /// The sum of several locals, which keeps them all alive.
    fn mix_locals(&mut self, ty: Type, size: u32) -> Option<()> {
        self.leaf(ty);
        for _ in 0..size.min(5) {
            self.leaf(ty);
            self.emit(&[sized(ty, self.dice.pick(&[Num::I32Add, Num::I32Xor, Num::I32Sub]))]);
        }
        Some(())
    }

    /// A value that stays on the stack while statements run.
    fn waiting_value(&mut self, ty: Type, size: u32) -> Option<()> {
        self.value(ty, size / 3);
        self.statements(size - size / 3);
        Some(())
    }

    /// The same statements several times over, as from a macro.
    fn echo(&mut self, _: Type, size: u32) -> Option<()> {
        let (cost, count) = (self.frame.cost, self.dice.between(2, 4));
        let code = self.fragment(|generator| generator.statements(size.min(14)));
        self.frame.cost += (self.frame.cost - cost) * count;
        for _ in 0..count {
            self.paste(&code);
            self.statements(self.dice.pick(&[0, 2, 4]));
        }
        Some(())
    }

    /// Code that the function already has, once more.
    fn repeat(&mut self, ty: Type, _: u32) -> Option<()> {
        let frame = &mut self.frame;
        let earlier = self.dice.choose(frame.reusable.iter().rev().filter(|code| code.ty == ty).take(5))?;
        require(earlier.cost * frame.trips < 200)?;
        frame.cost += earlier.cost * frame.trips;
        frame.code.extend(&earlier.code);
        Some(())
    }
}
