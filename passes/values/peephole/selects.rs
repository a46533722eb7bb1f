//! Rules for `select`.

use wasm_hone_ir::{ExprId, Num, Op, Type};

use super::super::conditions::{is_boolean, negate, negation_cost};
use super::super::int_ops::Int;
use super::{Fired, Peephole};
use crate::analysis::shape::{can_swap, small_effects};

impl Peephole<'_, '_> {
    pub(super) fn select(&mut self, id: ExprId) -> Fired {
        let &[a, b, condition] = self.body.operands(id) else { return None };
        // select a b 1  ==  a, and select a b 0  ==  b
        match self.body.as_integer(condition) {
            Some(0) => {
                let statements = [self.body.drop(a), b];
                self.body.set_block(id, &statements);
                return Some(());
            }
            Some(_) if self.is_pure(b) => return self.keep(id, a),
            _ => {}
        }
        // select a a c  ==  a
        if self.is_same_value(a, b) && self.is_pure(condition) {
            return self.keep(id, a);
        }
        // select a b !c  ==  select b a c
        if negation_cost(self.body, condition) < 0 && can_swap(&mut self.scan, self.body, a, b) {
            negate(self.body, condition);
            self.body.operands_mut(id).swap(0, 1);
            return Some(());
        }
        self.select_as_arithmetic(id, a, b, condition).or_else(|| self.hoist_from_select(id, a, b))
    }

    fn select_as_arithmetic(&mut self, id: ExprId, a: ExprId, b: ExprId, condition: ExprId) -> Fired {
        let ty = self.body[id].ty;
        let is_flag = |id| ty == Type::I32 && is_boolean(self.body, id);
        match (self.body.as_integer(a), self.body.as_integer(b)) {
            // select 1 0 c  ==  !!c, and select 0 1 c  ==  !c
            (Some(first @ (0 | 1)), Some(second @ (0 | 1))) if first != second => {
                let mut flag = self.settled(Num::I32Eqz, &[condition]);
                if first == 1 {
                    flag = self.settled(Num::I32Eqz, &[flag]);
                }
                if ty == Type::I32 {
                    self.keep(id, flag)
                } else {
                    self.set_num(id, Num::I64ExtendI32U, &[flag])
                }
            }
            // select a 0 c  ==  a & c, and select 1 b c  ==  b | c, for booleans
            (_, Some(0)) if is_flag(a) && is_flag(condition) => self.set_binary(id, Int::And, a, condition),
            (Some(1), _) if is_flag(b) && is_flag(condition) => self.set_binary(id, Int::Or, b, condition),
            // select 0 b c  ==  b & !c, and select a 1 c  ==  a | !c
            (Some(0), _) if is_flag(b) => {
                let negated = self.settled(Num::I32Eqz, &[condition]);
                self.set_binary(id, Int::And, b, negated)
            }
            (_, Some(1)) if is_flag(a) => {
                let negated = self.settled(Num::I32Eqz, &[condition]);
                self.set_binary(id, Int::Or, a, negated)
            }
            _ => None,
        }
    }

    /// select (OP x k) (OP y k) c  ==  OP (select x y c) k, and likewise for one operand
    fn hoist_from_select(&mut self, id: ExprId, a: ExprId, b: ExprId) -> Fired {
        let Op::Num(num) = self.body[a].op else { return None };
        (self.body[b].op == Op::Num(num) && !num.may_trap()).then_some(())?;
        let (x, y, shared) = match (self.body.operands(a), self.body.operands(b)) {
            (&[x], &[y]) => (x, y, None),
            (&[x, k], &[y, other])
                if self.body[k].op.is_literal() && self.body[k].op == self.body[other].op =>
            {
                (x, y, Some(k))
            }
            _ => return None,
        };
        small_effects(&mut self.scan, self.body, id)?;
        let choice = self.body.add(Op::Select, num.params()[0], &[x, y, self.body.operand(id, 2)]);
        self.settle(choice);
        let operands: smallvec::SmallVec<[ExprId; 2]> = std::iter::once(choice).chain(shared).collect();
        self.set_num(id, num, &operands)
    }
}
