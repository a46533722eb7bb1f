//! Rules for integer arithmetic, logic and shifts. `c` and `d` are constants.

use wasm_hone_ir::{Access, ExprId, Features, Num, Op, Type};

use super::super::conditions::is_boolean;
use super::super::int_ops::{Binary, Int, binary, bits, operand_of, width, with_constant, wrapped};
use super::{Fired, Peephole};
use crate::analysis::shape::can_swap;
use crate::analysis::size::signed_bytes;

impl Peephole<'_, '_> {
    /// c OP x  ==  x OP' c, so that the other rules look only to the right.
    pub(super) fn order_operands(&mut self, id: ExprId, node: Binary) -> Fired {
        let op = node.op.swapped().filter(|_| self.body[node.left].op.is_literal())?;
        self.set_binary(id, op, node.right, node.left)
    }

    pub(super) fn arithmetic(&mut self, id: ExprId, node: Binary) -> Fired {
        match self.body.as_integer(node.right) {
            Some(c) => self
                .identity(id, node, c)
                .or_else(|| self.merge_constants(id, node, c))
                .or_else(|| self.cheaper_form(id, node, c)),
            None => self.two_variables(id, node),
        }
    }

    /// `x` and `c` of `x + c`, or of `x - (-c)`.
    pub(super) fn offset_of(&self, id: ExprId) -> Option<(ExprId, i64)> {
        match with_constant(self.body, id)? {
            (Int::Add, x, c) => Some((x, c)),
            (Int::Sub, x, c) => Some((x, c.wrapping_neg())),
            _ => None,
        }
    }

    fn identity(&mut self, id: ExprId, Binary { op, ty, left: x, .. }: Binary, c: i64) -> Fired {
        match (op, c) {
            // x + 0  ==  x * 1  ==  x & -1  ==  x
            (Int::Add | Int::Sub | Int::Or | Int::Xor, 0)
            | (Int::Mul | Int::DivS | Int::DivU, 1)
            | (Int::And, -1) => self.keep(id, x),
            _ if op.is_shift() && c & i64::from(width(ty) - 1) == 0 => self.keep(id, x),
            // x * 0  ==  x & 0  ==  x % 1  ==  0
            (Int::Mul | Int::And, 0) | (Int::RemS | Int::RemU, 1) | (Int::RemS, -1) => {
                self.constant_after(id, x, 0)
            }
            // x | -1  ==  -1
            (Int::Or, -1) => self.constant_after(id, x, -1),
            // b & 1  ==  b, and b ^ 1  ==  !b, for a boolean
            (Int::And, 1) if ty == Type::I32 && is_boolean(self.body, x) => self.keep(id, x),
            (Int::Xor, 1) if ty == Type::I32 && is_boolean(self.body, x) => {
                self.set_num(id, Num::I32Eqz, &[x])
            }
            _ => None,
        }
    }

    fn merge_constants(&mut self, id: ExprId, Binary { op, ty, left, .. }: Binary, d: i64) -> Fired {
        if let Some((_, d)) = self.offset_of(id) {
            // (x + c) + d  ==  x + (c + d)
            if let Some((x, c)) = self.offset_of(left) {
                return self.set_with_constant(id, Int::Add, x, c.wrapping_add(d));
            }
            // (c - x) + d  ==  (c + d) - x
            let inner = binary(self.body, left).filter(|inner| inner.op == Int::Sub)?;
            let sum = wasm_hone_ir::Literal::integer(ty, self.body.as_integer(inner.left)?.wrapping_add(d));
            self.body.set_literal(inner.left, sum);
            return self.keep(id, left);
        }
        let (inner, x, c) = with_constant(self.body, left)?;
        let width = i64::from(width(ty));
        let (c_count, d_count) = (c & (width - 1), d & (width - 1));
        match (inner, op) {
            // (x OP c) OP d  ==  x OP (c OP d)
            (Int::And, Int::And) => self.set_with_constant(id, op, x, c & d),
            (Int::Or, Int::Or) => self.set_with_constant(id, op, x, c | d),
            (Int::Xor, Int::Xor) => self.set_with_constant(id, op, x, c ^ d),
            (Int::Mul, Int::Mul) => self.set_with_constant(id, op, x, c.wrapping_mul(d)),
            // (x << c) * d  ==  x * (d << c), and (x * c) << d  ==  x * (c << d)
            (Int::Shl, Int::Mul) => self.set_with_constant(id, Int::Mul, x, d << c_count),
            (Int::Mul, Int::Shl) => self.set_with_constant(id, Int::Mul, x, c << d_count),
            // (x << c) << d  ==  x << (c + d), while that is less than the width
            (Int::Shl, Int::Shl) | (Int::ShrU, Int::ShrU) if c_count + d_count >= width => {
                self.constant_after(id, x, 0)
            }
            (Int::Shl, Int::Shl) | (Int::ShrU, Int::ShrU) | (Int::ShrS, Int::ShrS) => {
                self.set_with_constant(id, op, x, (c_count + d_count).min(width - 1))
            }
            // (x << c) >>s c  ==  a sign extension
            (Int::Shl, Int::ShrS) if c_count == d_count => self.sign_extension(id, x, width - c_count),
            // (x << c) >>u c  ==  x & mask, and (x >> c) << c  ==  x & ~mask
            (Int::Shl, Int::ShrU) if c_count == d_count => {
                self.short_mask(id, x, (bits(ty, -1) >> c_count) as i64)
            }
            (Int::ShrU | Int::ShrS, Int::Shl) if c_count == d_count => self.short_mask(id, x, -1 << c_count),
            _ => None,
        }
    }

    fn short_mask(&mut self, id: ExprId, x: ExprId, mask: i64) -> Fired {
        (signed_bytes(wrapped(self.body[x].ty, mask)) <= 4)
            .then(|| self.set_with_constant(id, Int::And, x, mask))?
    }

    fn sign_extension(&mut self, id: ExprId, x: ExprId, kept_bits: i64) -> Fired {
        let num = match (self.body[x].ty, kept_bits) {
            (Type::I32, 8) => Num::I32Extend8S,
            (Type::I32, 16) => Num::I32Extend16S,
            (Type::I64, 8) => Num::I64Extend8S,
            (Type::I64, 16) => Num::I64Extend16S,
            (Type::I64, 32) => Num::I64Extend32S,
            _ => return None,
        };
        if self.has_feature(Features::SIGN_EXT) {
            self.set_num(id, num, &[x])
        } else {
            self.extended_load(id, num, x)
        }
    }

    fn cheaper_form(&mut self, id: ExprId, Binary { op, ty, left: x, .. }: Binary, c: i64) -> Fired {
        let (unsigned, negated) = (bits(ty, c), wrapped(ty, c.wrapping_neg()));
        let log2 = unsigned.is_power_of_two().then(|| i64::from(unsigned.ilog2()));
        let is_shorter = |other: i64| signed_bytes(other) < signed_bytes(c);
        let is_no_longer = |other: i64| signed_bytes(other) <= signed_bytes(c);
        match (op, log2) {
            // x + c  ==  x - (-c); the shorter constant wins, and then the positive one
            (Int::Add | Int::Sub, _)
                if is_shorter(negated) || is_no_longer(negated) && c < 0 && negated > 0 =>
            {
                self.set_with_constant(id, if op == Int::Add { Int::Sub } else { Int::Add }, x, negated)
            }
            // x * 2^n  ==  x << n, x /u 2^n  ==  x >>u n, and x %u 2^n  ==  x & (2^n - 1)
            (Int::Mul, Some(n)) => self.set_with_constant(id, Int::Shl, x, n),
            (Int::DivU, Some(n)) => self.set_with_constant(id, Int::ShrU, x, n),
            (Int::RemU, Some(_)) => self.set_with_constant(id, Int::And, x, c.wrapping_sub(1)),
            // Shift counts are taken modulo the width.
            _ if op.is_shift() && unsigned >= width(ty).into() => {
                self.set_with_constant(id, op, x, c & i64::from(width(ty) - 1))
            }
            (Int::And, _) => self.mask(id, x, unsigned),
            _ => None,
        }
    }

    fn mask(&mut self, id: ExprId, x: ExprId, mask: u64) -> Fired {
        let unsigned_load = match (self.body[x].op, mask) {
            // load8_s & 0xff  ==  load8_u
            (Op::Access(Access::I32Load8S | Access::I32Load8U, arg), 0xff) => {
                Op::Access(Access::I32Load8U, arg)
            }
            (Op::Access(Access::I32Load16S | Access::I32Load16U, arg), 0xffff) => {
                Op::Access(Access::I32Load16U, arg)
            }
            // extend8_s(x) & c  ==  x & c, if c has only low bits
            (Op::Num(Num::I32Extend8S), ..=0xff) | (Op::Num(Num::I32Extend16S), ..=0xffff) => {
                return self.keep(x, self.body.operand(x, 0));
            }
            // x & 0xffffffff  ==  extend_u(wrap(x)), which is five bytes shorter
            (_, 0xffff_ffff) if self.body[x].ty == Type::I64 => {
                let low = self.settled(Num::I32WrapI64, &[x]);
                return self.set_num(id, Num::I64ExtendI32U, &[low]);
            }
            // extend_u(x) & c  ==  extend_u(x & c)
            (Op::Num(Num::I64ExtendI32U), _) => {
                let operands = [self.body.operand(x, 0), self.body.i32_const(mask as i32)];
                let low = self.settled(Num::I32And, &operands);
                return self.set_num(id, Num::I64ExtendI32U, &[low]);
            }
            _ => return None,
        };
        self.body[x].op = unsigned_load;
        self.keep(id, x)
    }

    fn negated(&self, id: ExprId) -> Option<ExprId> {
        binary(self.body, id)
            .filter(|node| node.op == Int::Sub && self.body.as_integer(node.left) == Some(0))
            .map(|node| node.right)
    }

    fn two_variables(&mut self, id: ExprId, Binary { op, ty, left: x, right: y }: Binary) -> Fired {
        match op {
            // x + (0 - y)  ==  x - y, and x - (0 - y)  ==  x + y
            Int::Add | Int::Sub if let Some(y) = self.negated(y) => {
                self.set_binary(id, if op == Int::Add { Int::Sub } else { Int::Add }, x, y)
            }
            // (0 - x) + y  ==  y - x
            Int::Add
                if let Some(x) = self.negated(x)
                    && can_swap(&mut self.scan, self.body, x, y) =>
            {
                self.set_binary(id, Int::Sub, y, x)
            }
            // (x + c) + (y + d)  ==  (x + y) + (c + d), and likewise for a difference
            Int::Add | Int::Sub if let Some((y, d)) = self.offset_of(y) => {
                let d = if op == Int::Add { d } else { d.wrapping_neg() };
                if let Some(c) = self.body.as_integer(x) {
                    self.body.set_literal(x, wasm_hone_ir::Literal::integer(ty, c.wrapping_add(d)));
                    return self.set_binary(id, op, x, y);
                }
                let (x, c) = self.offset_of(x)?;
                let sum = self.settled(op.on(ty), &[x, y]);
                self.set_with_constant(id, Int::Add, sum, c.wrapping_add(d))
            }
            // x << (y & 31)  ==  x << y
            _ if op.is_shift() => {
                let (inner, y, c) = with_constant(self.body, y)?;
                (inner == Int::And && !c & i64::from(width(ty) - 1) == 0)
                    .then(|| self.set_binary(id, op, x, y))?
            }
            // x - x  ==  x ^ x  ==  0, and x & x  ==  x | x  ==  x
            Int::Sub | Int::Xor if self.is_same_value(x, y) => self.constant_after(id, x, 0),
            Int::And | Int::Or if self.is_same_value(x, y) => self.keep(id, x),
            // !x & !y  ==  !(x | y)
            Int::And => {
                let operands =
                    [operand_of(self.body, x, Num::I32Eqz)?, operand_of(self.body, y, Num::I32Eqz)?];
                let either = self.settled(Num::I32Or, &operands);
                self.set_num(id, Num::I32Eqz, &[either])
            }
            _ => None,
        }
    }
}
