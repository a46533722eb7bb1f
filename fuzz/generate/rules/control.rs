//! Blocks, conditionals and forward branches.

use wasm_hone_ir::{Features, Id, LabelId, Num, Op, Type};

use super::{ANY, Rule, SINGLE, STATEMENT};
use crate::generate::emit::int;
use crate::generate::scope::Role;
use crate::generate::{Generator, require};

pub(super) const RULES: &[Rule] = &[
    (ANY, 5, 3, Generator::block),
    (ANY, 7, 4, Generator::conditional),
    (STATEMENT, 7, 4, Generator::one_armed),
    (STATEMENT, 3, 6, Generator::diamond),
    (SINGLE, 5, 3, Generator::select),
    (STATEMENT, 6, 2, Generator::branch_if),
    (SINGLE, 2, 3, Generator::branch_if_and_give),
    (STATEMENT, 4, 3, Generator::guarded_exit),
    (ANY, 3, 8, Generator::switch),
    (ANY, 3, 8, Generator::same_in_both_arms),
    (STATEMENT, 3, 8, Generator::same_before_branches),
    (STATEMENT, 2, 6, Generator::flag),
    (STATEMENT, 3, 6, Generator::related_tests),
    (STATEMENT, 1, 2, Generator::check),
    (ANY, 2, 5, Generator::with_params),
    (ANY, 1, 5, Generator::dead_code),
];

impl Generator {
    fn block(&mut self, ty: Type, size: u32) -> Option<()> {
        self.open_block(ty);
        self.sequence(ty, size);
        self.close();
        Some(())
    }

    /// Emits an `if` on the condition that is on the stack.
    pub(super) fn arms(&mut self, ty: Type, size: u32) {
        self.open_if(ty);
        self.sequence(ty, self.share(size, 2));
        self.otherwise();
        self.sequence(ty, self.share(size, 2));
        self.close();
    }

    fn conditional(&mut self, ty: Type, size: u32) -> Option<()> {
        self.condition(self.dice.between(1, 4));
        self.arms(ty, size - 2);
        Some(())
    }

    fn one_armed(&mut self, ty: Type, size: u32) -> Option<()> {
        self.condition(self.dice.between(1, 4));
        self.open_if(ty);
        self.sequence(ty, size - 1);
        self.close();
        Some(())
    }

    /// An `if` with two arms as LLVM writes it: two blocks, a `br_if` and a `br`.
    fn diamond(&mut self, ty: Type, size: u32) -> Option<()> {
        let (end, other) = (self.open_block(ty), self.open_block(ty));
        let merged = self.dice.percent(50).then(|| self.writable(self.any_type()));
        self.condition(3);
        self.emit(&[Op::BrIf(other)]);
        for is_first in [true, false] {
            self.statements(size / 2 - 1);
            if let Some(local) = merged {
                self.fill(self.slot_of(local), 2);
                self.set(local);
            }
            if is_first {
                self.emit(&[Op::Br(end)]);
            }
            self.close();
        }
        Some(())
    }

    fn select(&mut self, ty: Type, size: u32) -> Option<()> {
        if ty.is_integer() && self.dice.percent(25) {
            (0..2).for_each(|_| self.emit(&[int(ty, self.dice.pick(&[0, 1, -1]))]));
        } else {
            self.operands(&[ty, ty], size - 1);
        }
        self.condition(size.min(4));
        self.emit_select(ty);
        Some(())
    }

    fn branch_if(&mut self, _: Type, size: u32) -> Option<()> {
        let label = self.target(|_| true)?;
        require(label.index() > 0 || self.dice.percent(25))?;
        self.send_if(label, size);
        self.members(self.carried(label)).iter().for_each(|_| self.emit(&[Op::Drop]));
        Some(())
    }

    fn branch_if_and_give(&mut self, ty: Type, size: u32) -> Option<()> {
        // The function's own label has its declared type, which may be too wide.
        let label = self.target(|carried| self.types.is_subtype(carried, ty));
        self.send_if(label.filter(|label| label.index() > 0 || !ty.is_ref())?, size);
        Some(())
    }

    fn send_if(&mut self, label: LabelId, size: u32) {
        let carried = self.carried(label);
        self.value(carried, if carried.has_value() { size / 2 } else { 0 });
        self.rare_condition(size / 2 + 1);
        self.emit(&[Op::BrIf(label)]);
    }

    /// Emits code that does not fall through.
    pub(in crate::generate) fn diverge(&mut self, size: u32) {
        let left = match self.dice.between(0, 9) {
            0 | 1 => self.throw(size),
            2 | 3 => self.tail_call(size),
            4 if self.takes_risk() => return self.emit(&[Op::Unreachable]),
            4 => self.branch_by_table(size),
            5 => None,
            _ => self.target(|_| true).map(|label| {
                let carried = self.carried(label);
                self.value(carried, if carried.has_value() { size } else { 0 });
                self.emit(&[Op::Br(label)]);
            }),
        };
        if left.is_none() {
            self.results(size);
            self.emit(&[Op::Return]);
        }
    }

    fn branch_by_table(&mut self, size: u32) -> Option<()> {
        let carried = self.carried(self.target(|_| true)?);
        let labels = (0..self.dice.between(1, 5)).map(|_| self.target(|other| other == carried));
        let labels: Vec<LabelId> = labels.collect::<Option<_>>()?;
        self.value(carried, size / 2);
        self.masked(Type::I32, 3, size / 2 + 1);
        self.emit_br_table(&labels);
        Some(())
    }

    fn guarded_exit(&mut self, ty: Type, size: u32) -> Option<()> {
        self.rare_condition(2);
        self.open_if(ty);
        self.statements(size / 2);
        self.diverge(size / 2);
        self.close();
        Some(())
    }

    /// Opens `count` blocks and emits a `br_table` to them on what `index` emits. The blocks are left open.
    pub(super) fn open_cases(&mut self, count: u32, index: impl FnOnce(&mut Self)) {
        let mut labels: Vec<LabelId> = (0..count).map(|_| self.open_block(Type::VOID)).collect();
        labels.reverse();
        labels.extend((0..self.dice.between(0, 2)).map(|_| self.dice.pick(&labels)).collect::<Vec<_>>());
        index(self);
        self.emit_br_table(&labels);
    }

    /// Like [`open_cases`](Self::open_cases), with a comparison and a `br_if` for each case.
    fn open_tested_cases(&mut self, count: u32) {
        let labels: Vec<LabelId> = (0..count).map(|_| self.open_block(Type::VOID)).collect();
        let (subject, base) = (self.writable(Type::I32), self.dice.pick(&[0, 0, -3, 100, i32::MAX - 3]));
        self.masked(Type::I32, 7, 2);
        self.emit(&[Op::I32Const(base), Op::Num(Num::I32Add)]);
        self.tee(subject);
        for step in 0..self.dice.between(2, 7) {
            match step {
                0 => {}
                _ if self.dice.percent(10) => self.value(Type::I32, 2),
                _ => self.get(subject),
            }
            let value = base.wrapping_add(self.dice.between(0, 8) as i32);
            self.emit(&[Op::I32Const(value), Op::Num(Num::I32Eq), Op::BrIf(self.dice.pick(&labels))]);
        }
        if self.dice.percent(50) {
            self.emit(&[Op::Br(self.dice.pick(&labels))]);
        }
    }

    fn switch(&mut self, ty: Type, size: u32) -> Option<()> {
        let (end, count) = (self.open_block(ty), self.dice.between(2, 5));
        if self.dice.percent(40) {
            self.open_tested_cases(count);
        } else {
            self.open_cases(count, |generator| match generator.dice.percent(70) {
                true => generator.masked(Type::I32, 3, 2),
                false => generator.value(Type::I32, 3),
            });
        }
        for case in 1..=count {
            self.close();
            self.statements(self.share(size, count as usize));
            if case == count || self.dice.percent(75) {
                self.value(ty, u32::from(ty.has_value()));
                if case < count {
                    self.emit(&[Op::Br(end)]);
                }
            }
        }
        self.close();
        Some(())
    }

    /// An `if` whose arms begin or end alike.
    fn same_in_both_arms(&mut self, ty: Type, size: u32) -> Option<()> {
        self.condition(3);
        self.open_if(ty);
        let head = self.fragment(|generator| generator.statements(generator.dice.pick(&[0, 0, size / 4])));
        let tail = self.fragment(|generator| generator.sequence(ty, size / 3));
        for is_first in [true, false] {
            self.paste(&head);
            self.statements(self.dice.between(0, size / 3));
            self.paste(&tail);
            if is_first { self.otherwise() } else { self.close() }
        }
        Some(())
    }

    /// Several ways out of a block or of the function, with the same code before each.
    fn same_before_branches(&mut self, ty: Type, size: u32) -> Option<()> {
        let end = self.open_block(ty);
        let mut exit = None;
        for _ in 0..self.dice.between(2, 3) {
            self.statements(size / 6);
            self.rare_condition(2);
            self.open_if(ty);
            let exit = exit.get_or_insert_with(|| {
                self.fragment(|generator| {
                    generator.statements(size / 3 + 2);
                    if generator.dice.percent(60) {
                        generator.emit(&[Op::Br(end)])
                    } else {
                        generator.diverge(2)
                    }
                })
            });
            self.statements(self.dice.pick(&[0, 3]));
            self.paste(exit);
            self.close();
        }
        self.close();
        Some(())
    }

    /// A local that each path sets to a constant, and a branch on it where they meet.
    fn flag(&mut self, ty: Type, size: u32) -> Option<()> {
        let (flag, end) = (self.writable(Type::I32), self.open_block(ty));
        for step in 0..self.dice.between(2, 3) {
            if step > 0 {
                self.condition(2);
                self.emit(&[Op::BrIf(end)]);
            }
            self.emit(&[Op::I32Const(self.dice.between(0, 2) as i32)]);
            self.set(flag);
            self.statements(self.dice.between(0, size / 4));
        }
        self.close();
        self.get(flag);
        self.arms(ty, size / 2 + 2);
        Some(())
    }

    /// Tests of one local, of which the first may or may not decide the others.
    fn related_tests(&mut self, ty: Type, size: u32) -> Option<()> {
        let local = self.readable(|local| local.role == Role::Free && local.slot.holds.is_integer())?;
        self.test_local(local);
        if self.dice.percent(25) {
            self.test_local(local);
            self.emit(&[Op::Num(self.dice.pick(&[Num::I32And, Num::I32Or]))]);
        }
        if self.dice.percent(50) {
            self.open_if(ty);
        } else {
            let held = self.temporary(Type::I32);
            self.set(held);
            let end = self.open_block(ty);
            self.emit(&[Op::LocalGet(held), Op::BrIf(end)]);
        }
        self.statements(self.dice.between(0, size / 2));
        self.test_local(local);
        self.arms(ty, size / 2 + 2);
        self.close();
        Some(())
    }

    /// An assertion, which holds unless a risk is taken.
    fn check(&mut self, ty: Type, size: u32) -> Option<()> {
        if self.takes_risk() {
            self.rare_condition(size);
        } else {
            self.value(Type::I32, size.min(4));
            let root = self.temporary(Type::I32);
            self.emit(&[Op::LocalTee(root), Op::LocalGet(root), Op::Num(Num::I32Mul)]);
            // No square leaves 2 or 3 when divided by 4.
            self.emit(&[Op::I32Const(2), Op::Num(Num::I32And)]);
        }
        self.open_if(ty);
        self.statements(size / 2);
        if self.call_fatal().is_none() || self.dice.percent(50) {
            self.emit(&[Op::Unreachable]);
        }
        self.close();
        Some(())
    }

    /// A block or `if` that takes values from the stack.
    fn with_params(&mut self, ty: Type, size: u32) -> Option<()> {
        require(self.has(Features::MULTI_VALUE))?;
        let params = if self.dice.percent(40) { ty } else { self.any_types() };
        require(params.has_value())?;
        self.value(params, size / 3);
        let is_if = self.dice.percent(60);
        if is_if {
            self.condition(2);
        }
        self.open(if is_if { Op::If } else { Op::Block(LabelId::default()) }, params, ty);
        let arm_count = if is_if && (params != ty || self.dice.percent(50)) { 2 } else { 1 };
        for arm in 0..arm_count {
            if arm > 0 {
                self.otherwise();
            }
            if params == ty && self.dice.percent(40) {
                self.statements(size / 3);
            } else {
                self.consume(params);
                self.sequence(ty, size / 3);
            }
        }
        self.close();
        Some(())
    }

    /// A branch with operands left beneath it and unreachable code after it.
    fn dead_code(&mut self, ty: Type, size: u32) -> Option<()> {
        let end = self.open_block(ty);
        self.value(self.any_type(), size / 3);
        self.value(ty, size / 3);
        self.emit(&[Op::Br(end), Op::Num(Num::I32Add), Op::Drop]);
        self.sequence(ty, size / 3);
        self.close();
        Some(())
    }
}
