//! Loops that end, and a rare one that does not.

use wasm_hone_ir::{Features, LocalId, Num, Op, Type};

use super::{ANY, Rule, STATEMENT};
use crate::generate::emit::{int, sized};
use crate::generate::scope::LabelKind;
use crate::generate::{Generator, require};

pub(super) const RULES: &[Rule] = &[
    (ANY, 4, 6, Generator::test_at_end),
    (STATEMENT, 5, 6, Generator::test_at_start),
    (STATEMENT, 3, 12, Generator::dispatch),
    (ANY, 1, 6, Generator::loop_with_params),
    (STATEMENT, 1, 2, Generator::spin),
];

/// No code is put in loops that run it more often than this.
const MOST_TRIPS: u32 = 20;

impl Generator {
    /// Emits a loop through `body`, which gets a counter set to its number of trips.
    fn counting(&mut self, body: impl FnOnce(&mut Self, LocalId)) -> Option<()> {
        let (outer, trips) = (self.frame.trips, self.dice.between(2, 4));
        require(outer * trips <= MOST_TRIPS)?;
        let ty = self.integer_type();
        let counter = self.temporary(ty);
        if self.dice.percent(30) {
            self.masked(ty, 3, 1);
            self.emit(&[int(ty, 1), sized(ty, Num::I32Add)]);
        } else {
            self.emit(&[int(ty, trips.into())]);
        }
        self.set(counter);
        self.frame.trips *= trips;
        body(self, counter);
        self.frame.trips = outer;
        Some(())
    }

    /// Counts down, and leaves the counter's comparison with zero.
    fn count_down(&mut self, counter: LocalId, compare: Num) {
        let ty = self.slot_of(counter).holds;
        self.emit(&[Op::LocalGet(counter), int(ty, -1), sized(ty, Num::I32Add), Op::LocalTee(counter)]);
        if compare != Num::I32Ne || ty != Type::I32 {
            self.emit(&[int(ty, 0), sized(ty, compare)]);
        }
    }

    fn test_at_end(&mut self, ty: Type, size: u32) -> Option<()> {
        self.counting(|generator, counter| {
            let top = generator.open_loop(Type::VOID, ty);
            generator.statements(size);
            generator.count_down(counter, generator.dice.pick(&[Num::I32Ne, Num::I32GtS]));
            if generator.dice.percent(70) {
                generator.emit(&[Op::BrIf(top)]);
            } else {
                generator.open_if(Type::VOID);
                generator.statements(3);
                generator.emit(&[Op::Br(top)]);
                generator.close();
            }
            generator.value(ty, u32::from(ty.has_value()) * 2);
            generator.close();
        })
    }

    /// A loop that any code inside may continue or leave.
    fn test_at_start(&mut self, ty: Type, size: u32) -> Option<()> {
        self.counting(|generator, counter| {
            let (end, top) = (generator.open_block(ty), generator.open_loop(Type::VOID, ty));
            generator.count_down(counter, Num::I32LtS);
            generator.emit(&[Op::BrIf(end)]);
            generator.set_label_kind(top, LabelKind::Open);
            generator.statements(size);
            generator.emit(&[Op::Br(top)]);
            generator.close();
            generator.close();
        })
    }

    /// Go's form of a function: every jump sets a local and goes back to one `br_table`.
    fn dispatch(&mut self, ty: Type, size: u32) -> Option<()> {
        self.counting(|generator, counter| {
            let (next, count) = (generator.temporary(Type::I32), generator.dice.between(2, 6));
            generator.small(Type::I32, generator.dice.pick(&[0, 0, 3]), 1);
            generator.set(next);
            let (end, top) = (generator.open_block(ty), generator.open_loop(Type::VOID, ty));
            generator.open_cases(count, |generator| generator.get(next));
            for case in 0..count {
                generator.close();
                generator.statements(generator.share(size, count as usize));
                let target = generator.dice.between(0, count - 1);
                let is_conditional = target <= case || generator.dice.percent(60);
                if target <= case {
                    generator.count_down(counter, Num::I32GtS);
                } else if is_conditional {
                    generator.condition(3);
                }
                if is_conditional {
                    generator.open_if(ty);
                }
                generator.emit(&[Op::I32Const(target as i32), Op::LocalSet(next), Op::Br(top)]);
                if is_conditional {
                    generator.close();
                }
            }
            generator.emit(&[Op::Br(end)]);
            generator.close();
            generator.close();
        })
    }

    fn loop_with_params(&mut self, ty: Type, size: u32) -> Option<()> {
        let params = self.any_types();
        require(self.has(Features::MULTI_VALUE) && params.has_value())?;
        self.counting(|generator, counter| {
            generator.value(params, 2);
            let top = generator.open_loop(params, ty);
            generator.consume(params);
            generator.sequence(params, size);
            generator.count_down(counter, Num::I32GtS);
            generator.emit(&[Op::BrIf(top)]);
            generator.consume(params);
            generator.value(ty, 1);
            generator.close();
        })
    }

    /// A loop with no effects that may never end.
    fn spin(&mut self, ty: Type, _: u32) -> Option<()> {
        require(self.takes_risk())?;
        let top = self.open_loop(Type::VOID, ty);
        self.masked(Type::I32, 1, 1);
        self.emit(&[Op::BrIf(top)]);
        self.close();
        Some(())
    }
}
