//! Rules for integer comparisons and `eqz`. `c` and `d` are constants.

use wasm_hone_ir::{ExprId, Num, Op, Type};

use super::super::conditions::{is_boolean, opposite};
use super::super::int_ops::{Binary, Int, binary, eqz, operand_of, with_constant, wrapped};
use super::super::narrowing::{has_zero_high_half, narrow, narrowing_gain};
use super::{Fired, Peephole};
use crate::analysis::size::signed_bytes;

impl Peephole<'_, '_> {
    pub(super) fn comparison(&mut self, id: ExprId, node: Binary) -> Fired {
        let Binary { op, ty, left, right } = node;
        if ty == Type::I64 && self.narrow_comparison(id, node).is_some() {
            return Some(());
        }
        match self.body.as_integer(right) {
            Some(c) if matches!(op, Int::Eq | Int::Ne) => self.equality(id, node, c),
            Some(c) => self.ordering(id, node, c),
            // x == x
            None if self.is_same_value(left, right) => self.constant_after(
                id,
                left,
                matches!(op, Int::Eq | Int::LeS | Int::LeU | Int::GeS | Int::GeU).into(),
            ),
            None => None,
        }
    }

    /// extend(a) < extend(b)  ==  a < b
    fn narrow_comparison(&mut self, id: ExprId, Binary { op, left, right, .. }: Binary) -> Fired {
        let body = &*self.body;
        let is_sign_extended = |id| {
            body[id].op == Op::Num(Num::I64ExtendI32S)
                || body.as_integer(id).is_some_and(|c| i32::try_from(c).is_ok())
        };
        let op = if has_zero_high_half(body, left) && has_zero_high_half(body, right) {
            op.unsigned()
        } else {
            (is_sign_extended(left) && is_sign_extended(right)).then_some(op)?
        };
        (narrowing_gain(body, left) + narrowing_gain(body, right) > 0).then_some(())?;
        narrow(self.body, left);
        narrow(self.body, right);
        self.set_binary(id, op, left, right)
    }

    fn equality(&mut self, id: ExprId, Binary { op, ty, left: x, .. }: Binary, c: i64) -> Fired {
        let is_flag = ty == Type::I32 && is_boolean(self.body, x);
        match (op, c) {
            // x == 0  ==  !x
            (Int::Eq, 0) => self.set_num(id, eqz(ty), &[x]),
            // b != 0  ==  b == 1  ==  b, and b != 1  ==  !b, for a boolean
            (Int::Ne, 0) | (Int::Eq, 1) if is_flag => self.keep(id, x),
            (Int::Ne, 1) if is_flag => self.set_num(id, Num::I32Eqz, &[x]),
            // x != 0  ==  !!x, which is a byte shorter
            (Int::Ne, 0) => {
                let is_zero = self.settled(eqz(ty), &[x]);
                self.set_num(id, Num::I32Eqz, &[is_zero])
            }
            // x + d == c  ==  x == c - d, which holds even when they wrap
            _ if let Some((x, d)) = self.offset_of(x) => self.set_with_constant(id, op, x, c.wrapping_sub(d)),
            _ => match with_constant(self.body, x)? {
                // x ^ d == c  ==  x == c ^ d
                (Int::Xor, x, d) => self.set_with_constant(id, op, x, c ^ d),
                // x & c == c  ==  x & c != 0, for a single bit
                (Int::And, _, d) if d == c && c.count_ones() == 1 => {
                    self.set_with_constant(id, op.negated()?, x, 0)
                }
                _ => None,
            },
        }
    }

    fn ordering(&mut self, id: ExprId, Binary { op, ty, left: x, .. }: Binary, c: i64) -> Fired {
        let is_signed = op.unsigned() != op;
        let (min, max) = match (is_signed, ty) {
            (false, _) => (0, -1),
            (true, Type::I32) => (i32::MIN.into(), i32::MAX.into()),
            (true, _) => (i64::MIN, i64::MAX),
        };
        let pick = |signed, unsigned| if is_signed { signed } else { unsigned };
        // The same test with the other strictness, and the bound at which this one is constant.
        let (other, step, bound, result) = match op.unsigned() {
            Int::LtU => (pick(Int::LeS, Int::LeU), -1, min, 0),
            Int::GeU => (pick(Int::GtS, Int::GtU), -1, min, 1),
            Int::LeU => (pick(Int::LtS, Int::LtU), 1, max, 1),
            _ => (pick(Int::GeS, Int::GeU), 1, max, 0),
        };
        // x <u 0  ==  0, and x <=u max  ==  1
        if c == bound {
            return self.constant_after(id, x, result);
        }
        let d = wrapped(ty, c.wrapping_add(step));
        match (op.unsigned(), c, d) {
            // x <= min  ==  x == min, and x > min  ==  x != min; likewise at the other end
            (Int::LeU, edge, _) | (Int::LtU, _, edge) if edge == min => {
                self.set_with_constant(id, Int::Eq, x, edge)
            }
            (Int::GtU, edge, _) | (Int::GeU, _, edge) if edge == min => {
                self.set_with_constant(id, Int::Ne, x, edge)
            }
            (Int::GeU, edge, _) | (Int::GtU, _, edge) if edge == max => {
                self.set_with_constant(id, Int::Eq, x, edge)
            }
            (Int::LtU, edge, _) | (Int::LeU, _, edge) if edge == max => {
                self.set_with_constant(id, Int::Ne, x, edge)
            }
            // x < c  ==  x <= c - 1; the shorter constant wins, and then zero
            _ if signed_bytes(d) < signed_bytes(c) || d == 0 => self.set_with_constant(id, other, x, d),
            _ => None,
        }
    }

    pub(super) fn eqz(&mut self, id: ExprId) -> Fired {
        let x = self.body.operand(id, 0);
        if self.body[x].ty == Type::I32 && self.condition(x).is_some() {
            return Some(());
        }
        match self.body[x].op {
            // !(a < b)  ==  a >= b
            Op::Num(num) if let Some(opposite) = opposite(num) => {
                self.body[x].op = Op::Num(opposite);
                self.keep(id, x)
            }
            // !!b  ==  b, for a boolean
            Op::Num(Num::I32Eqz) => {
                let inner =
                    operand_of(self.body, x, Num::I32Eqz).filter(|&inner| is_boolean(self.body, inner))?;
                self.keep(id, inner)
            }
            // !extend(a)  ==  !a
            Op::Num(Num::I64ExtendI32U | Num::I64ExtendI32S) => {
                self.set_num(id, Num::I32Eqz, &[self.body.operand(x, 0)])
            }
            _ if self.body[x].ty == Type::I64
                && has_zero_high_half(self.body, x)
                && narrowing_gain(self.body, x) >= 0 =>
            {
                narrow(self.body, x);
                self.set_num(id, Num::I32Eqz, &[x])
            }
            // !(x + c)  ==  x == -c
            _ if let Some((x, c)) = self.offset_of(x) => {
                self.set_with_constant(id, Int::Eq, x, c.wrapping_neg())
            }
            // !(a - b)  ==  !(a ^ b)  ==  a == b
            _ => {
                let node = binary(self.body, x).filter(|node| matches!(node.op, Int::Sub | Int::Xor))?;
                self.set_binary(id, Int::Eq, node.left, node.right)
            }
        }
    }
}
