//! Whole bodies: ordinary functions and their twins, tail-calling pairs, and drivers.

use wasm_encoder::Encode;
use wasm_hone_ir::{FuncId, Id, LocalId, Num, Op, Type};

use super::Generator;
use super::emit::encode_type;
use super::items::{Purpose, STACK_TOP};
use super::scope::{Frame, LabelKind, Role};

/// How many calls that may recurse one run of a driver can make.
const FUEL: i32 = 10;

/// What decides a body, so that it can be made again.
#[derive(Clone, Copy)]
struct Recipe {
    seed: u64,
    callable: usize,
}

impl Generator {
    pub(super) fn define_functions(&mut self) {
        let mut last: Option<(usize, Recipe)> = None;
        for index in 0..self.funcs.len() {
            let (signature, purpose) = (self.funcs[index].signature, self.funcs[index].purpose);
            if matches!(purpose, Purpose::Import(_)) {
                continue;
            }
            let model = last.filter(|&(other, _)| other == signature && self.dice.percent(50));
            let recipe =
                model.map_or(Recipe { seed: self.dice.bits(), callable: index }, |(_, recipe)| recipe);
            self.begin(signature, recipe.callable);
            if model.is_some() && self.dice.percent(65) {
                self.frame.altered_constant = Some(self.dice.between(0, 5));
            }
            match purpose {
                Purpose::Driver => self.driver_body(index),
                Purpose::Fatal => self.fatal_body(),
                Purpose::Bounce(partner) => self.bounce_body(partner),
                _ => self.with_seed(recipe.seed, Self::ordinary_body),
            }
            last = (purpose == Purpose::Ordinary).then_some((signature, recipe));
            self.finish(index);
        }
    }

    fn begin(&mut self, signature: usize, callable: usize) {
        let signature = self.signatures[signature].clone();
        let returned: Vec<Type> = signature.results.iter().map(|slot| slot.holds).collect();
        let (param_count, results) = (signature.params.len(), signature.results);
        self.frame = Frame { param_count, results, callable, trips: 1, ..Frame::default() };
        signature.params.into_iter().for_each(|slot| _ = self.add_local(slot, Role::Free));
        let returned = self.types.tuple(&returned);
        self.push_label(returned, LabelKind::Open);
    }

    fn finish(&mut self, index: usize) {
        self.close();
        let (frame, func) = (&self.frame, &mut self.funcs[index]);
        let locals = &frame.locals[frame.param_count..];
        locals.len().encode(&mut func.code);
        for local in locals {
            func.code.push(1);
            encode_type(local.slot.declared, &mut func.code);
        }
        func.code.extend(&frame.code);
        (func.cost, func.is_pure, func.may_throw) = (frame.cost, frame.is_pure, frame.may_throw);
    }

    fn ordinary_body(&mut self) {
        self.frame.is_pure = self.dice.percent(20);
        let size = self.dice.pick(&[1, 4, 8, 16, 30, 50, 80, 120]);
        // Some locals are read before any write, and rely on starting at zero.
        for _ in 0..self.dice.between(0, 3) {
            self.add_local(self.slot_for(self.any_type()), Role::Free);
        }
        if self.dice.percent(20) {
            self.early_exit();
        } else if !self.frame.is_pure && self.frame.results.is_empty() && self.dice.percent(15) {
            self.emit(&[Op::GlobalGet(self.has_run)]);
            self.open_if(Type::VOID);
            self.emit(&[Op::Return]);
            self.close();
            self.emit(&[Op::I32Const(1), Op::GlobalSet(self.has_run)]);
        }
        self.statements(size);
        if !self.frame.is_pure {
            for local in self.locals_where(|local| local.role == Role::Free).collect::<Vec<_>>() {
                let ty = self.slot_of(local).holds;
                if !ty.is_non_null() && self.dice.percent(size.min(40)) {
                    self.get_as(local, ty);
                    self.report(ty);
                }
            }
        }
        if self.dice.percent(12) {
            return self.diverge(size / 4);
        }
        self.results(2 + size / 4);
    }

    /// `if (param) return`, which partial inlining looks for.
    fn early_exit(&mut self) {
        self.leaf(Type::I32);
        if self.dice.percent(50) {
            self.emit(&[Op::Num(Num::I32Eqz)]);
        }
        self.open_if(Type::VOID);
        self.results(1);
        self.emit(&[Op::Return]);
        self.close();
    }

    fn fatal_body(&mut self) {
        self.statements(self.dice.pick(&[0, 5, 20]));
        if self.throw(2).is_none() {
            self.emit(&[Op::Unreachable]);
        }
    }

    /// `f(n, x) = n == 0 ? x : partner(n - 1, x * 3 + 1)`.
    fn bounce_body(&mut self, partner: FuncId) {
        let [count, sum] = [0, 1].map(|index| Op::LocalGet(LocalId::new(index)));
        self.emit(&[count, Op::Num(Num::I32Eqz)]);
        self.open_if(Type::VOID);
        self.emit(&[sum, Op::Return]);
        self.close();
        self.emit(&[count, Op::I32Const(1), Op::Num(Num::I32Sub), sum]);
        self.literal(Type::I32);
        self.emit(&[Op::Num(Num::I32Add)]);
        let is_guarded = !self.tags.is_empty() && self.dice.percent(40);
        let leave = |generator: &mut Self| generator.emit(&[count, sum, Op::ReturnCall(partner)]);
        self.emit(&[Op::LocalSet(LocalId::new(1)), Op::LocalSet(LocalId::new(0))]);
        if is_guarded {
            self.catching_all(leave);
            self.emit(&[sum]);
        } else {
            leave(self);
        }
    }

    fn driver_body(&mut self, index: usize) {
        self.emit(&[Op::I32Const(FUEL), Op::GlobalSet(self.fuel)]);
        self.emit(&[Op::I32Const(STACK_TOP), Op::GlobalSet(self.stack_pointer)]);
        let is_last = index + 1 == self.funcs.len();
        for callee in (0..index).rev() {
            let (func, id) = (&self.funcs[callee], FuncId::new(callee));
            if matches!(func.purpose, Purpose::Bounce(_)) && self.dice.percent(50) {
                let depth = crate::observe::OPTIMIZED_DEPTH as i32 * 2 + 50;
                self.emit(&[Op::I32Const(depth), Op::I32Const(0), Op::Call(id)]);
                self.report(Type::I32);
            } else if func.purpose == Purpose::Ordinary
                && self.dice.percent(if is_last && !func.is_called { 95 } else { 30 })
            {
                let call = |generator: &mut Self| {
                    let results = generator.direct_call(id, 4);
                    results.into_iter().rev().for_each(|slot| generator.report_slot(slot));
                };
                if func.may_throw && self.dice.percent(75) { self.catching_all(call) } else { call(self) }
            }
        }
        self.statements(self.dice.pick(&[0, 10, 30]));
        self.results(4);
    }
}
