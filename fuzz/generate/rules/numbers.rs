//! Arithmetic: any operator, and the shapes that peephole rules look for.

use wasm_hone_ir::Num::*;
use wasm_hone_ir::{Features, Float32, Float64, LaneOp, Num, Op, Type};

use super::{FLOAT, I32, I64, INTEGER, NUMBER, Rule, STATEMENT, VECTOR};
use crate::generate::emit::{int, sized};
use crate::generate::scope::Role;
use crate::generate::{Generator, require};

pub(super) const RULES: &[Rule] = &[
    (NUMBER, 22, 2, Generator::any_operator),
    (INTEGER, 20, 2, Generator::with_constants),
    (INTEGER, 10, 2, Generator::plain_arithmetic),
    (INTEGER, 3, 2, Generator::shift_pair),
    (INTEGER, 4, 2, Generator::shared_operand),
    (I32, 8, 2, Generator::truth),
    (I32, 5, 2, Generator::narrowed),
    (I64, 12, 2, Generator::widened),
    (STATEMENT, 3, 4, Generator::wide_register),
    (FLOAT, 10, 2, Generator::float_identity),
    (NUMBER, 3, 2, Generator::lane),
    (VECTOR, 3, 2, Generator::shuffle),
    (STATEMENT, 2, 4, Generator::wide_arithmetic),
];

const ARITHMETIC: &[Num] = &[
    I32Add, I32Add, I32Add, I32Sub, I32Sub, I32Mul, I32And, I32And, I32Or, I32Xor, I32Shl, I32ShrS, I32ShrU,
];
const SHIFTS: &[Num] = &[I32Shl, I32ShrS, I32ShrU, I32Rotl, I32Rotr];
const DIVISIONS: &[Num] = &[I32DivS, I32DivU, I32RemS, I32RemU];
const COMPARISONS: &[Num] =
    &[I32Eq, I32Eq, I32Ne, I32LtS, I32LtU, I32GtS, I32GtU, I32LeS, I32LeU, I32GeS, I32GeU];

fn float(ty: Type, value: f64) -> Op {
    match ty {
        Type::F32 => Op::F32Const(Float32((value as f32).to_bits())),
        _ => Op::F64Const(Float64(value.to_bits())),
    }
}

fn width(ty: Type) -> i64 {
    if ty == Type::I64 { 64 } else { 32 }
}

impl Generator {
    fn any_operator(&mut self, ty: Type, size: u32) -> Option<()> {
        let op = (0..40).map(|_| self.dice.pick(&self.operators)).find(|op| op.result() == ty)?;
        self.apply(op, size);
        Some(())
    }

    fn apply(&mut self, op: Num, size: u32) {
        let shows_bits = matches!(
            op,
            I32ReinterpretF32 | I64ReinterpretF64 | F32Copysign | F64Copysign | F32x4Splat | F64x2Splat
        );
        match *op.params() {
            [ty, _] if op.may_trap() && !self.takes_risk() => {
                self.operands(&[ty, ty], size);
                self.emit(&[int(ty, 0xffff), sized(ty, I32And), int(ty, 1), sized(ty, I32Or)]);
            }
            [ty] if op.may_trap() && !self.takes_risk() => {
                self.masked(Type::I32, 0xffff, size);
                self.emit(&[Op::Num(if ty == Type::F32 { F32ConvertI32S } else { F64ConvertI32U })]);
            }
            _ if shows_bits => op.params().iter().for_each(|&ty| self.settled(ty, size / 2)),
            _ => self.operands(op.params(), size),
        }
        self.emit(&[Op::Num(op)]);
        let lanes_equal = [("f32x4", F32x4Eq), ("f64x2", F64x2Eq)];
        if let Some(&(_, equal)) = lanes_equal.iter().find(|(shape, _)| op.name().starts_with(shape)) {
            // Lanes that are NaN become zero.
            let local = self.temporary(Type::V128);
            let get = Op::LocalGet(local);
            self.emit(&[
                Op::LocalTee(local),
                get,
                get,
                Op::Num(equal),
                Op::Num(V128And),
                Op::LocalTee(local),
            ]);
        }
    }

    /// Emits a value whose bits may be seen: a float is not a NaN that arithmetic made.
    pub(super) fn settled(&mut self, ty: Type, size: u32) {
        if ty != Type::F32 && ty != Type::F64 {
            return self.value(ty, size);
        }
        if self.dice.percent(15) {
            return self.literal(ty);
        }
        if self.dice.percent(25) {
            let (bits, op) =
                if ty == Type::F32 { (Type::I32, F32ReinterpretI32) } else { (Type::I64, F64ReinterpretI64) };
            self.value(bits, size);
            return self.emit(&[Op::Num(op)]);
        }
        self.value(ty, size);
        let local = self.temporary(ty);
        let (get, equal) = (Op::LocalGet(local), if ty == Type::F32 { F32Eq } else { F64Eq });
        self.emit(&[Op::LocalTee(local), float(ty, 7.0), get, get, Op::Num(equal), Op::Select]);
    }

    /// Emits an integer with no bits outside `mask`.
    pub(super) fn masked(&mut self, ty: Type, mask: i64, size: u32) {
        self.value(ty, size);
        self.emit(&[int(ty, mask), sized(ty, I32And)]);
    }

    /// Emits an integer from 0 to `mask`, which is often a constant.
    pub(super) fn small(&mut self, ty: Type, mask: i64, size: u32) {
        if self.dice.percent(60) {
            self.emit(&[int(ty, self.dice.bits() as i64 & mask)]);
        } else {
            self.masked(ty, mask, size);
        }
    }

    /// Applies `op` with a constant to the integer on the stack.
    fn apply_constant(&mut self, ty: Type, op: Num) {
        let mut constant = self.any_integer(ty);
        if SHIFTS.contains(&op) && self.dice.percent(85) {
            constant =
                self.dice.pick(&[1, 2, 3, 8, 16, 24, 31, 32, width(ty) - 1, width(ty) + 1, constant & 63]);
        } else if DIVISIONS.contains(&op) && matches!(constant as i32, 0 | -1) && !self.takes_risk() {
            constant = 8;
        }
        self.emit(&[int(ty, constant), sized(ty, op)]);
    }

    /// `(x op C1) op C2`, often with one operator twice, or `C op x`.
    fn with_constants(&mut self, ty: Type, size: u32) -> Option<()> {
        if self.dice.percent(15) {
            let any = self.any_integer(ty);
            self.emit(&[int(ty, self.dice.pick(&[0, -1, 1, any, any]))]);
            self.value(ty, size);
            self.emit(&[sized(ty, self.dice.pick(ARITHMETIC))]);
            return Some(());
        }
        self.value(ty, size.saturating_sub(2));
        let mut op = I32Add;
        for step in 0..self.dice.pick(&[1, 1, 2, 2, 3]) {
            if step == 0 || self.dice.percent(60) {
                op = self.dice.pick(
                    self.dice.pick(&[ARITHMETIC, ARITHMETIC, ARITHMETIC, ARITHMETIC, SHIFTS, DIVISIONS]),
                );
            }
            self.apply_constant(ty, op);
        }
        Some(())
    }

    fn plain_arithmetic(&mut self, ty: Type, size: u32) -> Option<()> {
        self.operands(&[ty, ty], size);
        self.emit(&[sized(ty, self.dice.pick(ARITHMETIC))]);
        Some(())
    }

    /// `(x << C) >> C` and its near misses, or the same two shifts of one local joined as a rotation.
    fn shift_pair(&mut self, ty: Type, size: u32) -> Option<()> {
        let count = width(ty) - self.dice.pick(&[8, 16, 32, 1, 5]);
        let other = count + self.dice.pick(&[0, 0, 0, 0, 1, -8, width(ty)]);
        let right = sized(ty, self.dice.pick(&[I32ShrS, I32ShrU]));
        if self.dice.percent(25) {
            let x = Op::LocalGet(self.readable_as(ty)?);
            self.emit(&[
                x,
                int(ty, count),
                sized(ty, I32Shl),
                x,
                int(ty, width(ty) - other),
                right,
                sized(ty, I32Or),
            ]);
            return Some(());
        }
        self.value(ty, size);
        let mut shifts = [sized(ty, I32Shl), right];
        shifts.rotate_left(usize::from(self.dice.percent(20)));
        self.emit(&[int(ty, count), shifts[0], int(ty, other), shifts[1]]);
        Some(())
    }

    /// `x op x` or `x op (y op x)`, where `x` may have effects and `y` may change what it reads.
    fn shared_operand(&mut self, ty: Type, size: u32) -> Option<()> {
        let has_effect = self.dice.percent(30);
        let x = self.fragment(|generator| {
            match generator.readable(|local| local.role == Role::Free && local.slot.holds == ty) {
                Some(local) if has_effect => {
                    generator.get(local);
                    generator.apply_constant(ty, I32Add);
                    generator.tee(local);
                    generator.apply_constant(ty, generator.dice.pick(ARITHMETIC));
                }
                _ => generator.value(ty, size / 2 + 1),
            }
        });
        let compare = if ty == Type::I32 { self.dice.pick(COMPARISONS) } else { I32Sub };
        let [outer, inner] =
            [(); 2].map(|()| sized(ty, self.dice.pick(&[I32Add, I32Sub, I32Xor, I32And, I32Or, compare])));
        self.paste(&x);
        if self.dice.percent(50) {
            self.value(ty, size / 2 + 1);
            self.paste(&x);
            self.emit(&[if self.dice.percent(50) { outer } else { inner }]);
        } else {
            self.paste(&x);
        }
        self.emit(&[outer]);
        Some(())
    }

    fn truth(&mut self, _: Type, size: u32) -> Option<()> {
        self.condition(size + 1);
        Some(())
    }

    /// Emits an `i32` that is fit to branch on.
    pub(super) fn condition(&mut self, size: u32) {
        let (ty, size) = (self.integer_type(), size.saturating_sub(1));
        let compare = self.dice.pick(COMPARISONS);
        match self.dice.between(0, 11) {
            0 => self.value(Type::I32, size),
            1 | 2 => self.masked(Type::I32, self.dice.pick(&[1, 1, 2, 3]), size),
            3 if size > 1 => {
                self.condition(size);
                self.emit(&[Op::Num(I32Eqz)]);
            }
            3 | 4 => {
                self.value(ty, size);
                self.emit(&[sized(ty, I32Eqz)]);
            }
            5 if size > 2 => {
                self.condition(size / 2);
                self.condition(size / 2);
                self.emit(&[Op::Num(self.dice.pick(&[I32And, I32Or, I32Xor, I32Eq]))]);
            }
            5 | 6 | 9 if self.compare_floats(size).is_some() => {}
            7 | 8 => {
                self.operands(&[ty, ty], size);
                self.emit(&[sized(ty, compare)]);
            }
            _ => {
                self.value(ty, size);
                if self.dice.percent(35) {
                    self.apply_constant(
                        ty,
                        self.dice.pick(&[I32Add, I32Add, I32Sub, I32And, I32Xor, I32ShrU]),
                    );
                }
                self.apply_constant(ty, compare);
            }
        }
    }

    /// A comparison of floats, or its negation, where one side is often a NaN.
    fn compare_floats(&mut self, size: u32) -> Option<()> {
        let compares_floats =
            |op: &&Num| op.is_boolean() && matches!(op.params(), [Type::F32 | Type::F64, _]);
        let op = *self.dice.choose(self.operators.iter().filter(compares_floats))?;
        let ty = op.params()[0];
        for _ in 0..2 {
            if self.dice.percent(25) {
                // The root of -1 or of 0.
                self.masked(Type::I32, 1, size / 2);
                let root =
                    if ty == Type::F32 { [F32ConvertI32S, F32Sqrt] } else { [F64ConvertI32S, F64Sqrt] };
                self.emit(&[Op::I32Const(1), Op::Num(I32Sub), Op::Num(root[0]), Op::Num(root[1])]);
            } else {
                self.value(ty, size / 2);
            }
        }
        self.emit(&[Op::Num(op)]);
        if self.dice.percent(30) {
            self.emit(&[Op::Num(I32Eqz)]);
        }
        Some(())
    }

    /// Emits a condition that is mostly false.
    pub(super) fn rare_condition(&mut self, size: u32) {
        if self.dice.percent(40) {
            return self.condition(size);
        }
        self.masked(Type::I32, 7, size);
        self.emit(&[Op::I32Const(self.dice.between(1, 7) as i32), Op::Num(I32Eq)]);
    }

    /// A test of one local against a constant near a favourite, so that such tests imply each other.
    pub(super) fn test_local(&mut self, local: wasm_hone_ir::LocalId) {
        let ty = self.slot_of(local).holds;
        let constant = self.dice.pick(&[0, self.favourites[0]]).wrapping_add(self.dice.pick(&[0, 0, 1, -1]));
        self.get(local);
        self.emit(&[int(ty, constant), sized(ty, self.dice.pick(COMPARISONS))]);
    }

    fn narrowed(&mut self, _: Type, size: u32) -> Option<()> {
        require(self.palette.contains(&Type::I64))?;
        self.value(Type::I64, size + 1);
        self.emit(&[Op::Num(I32WrapI64)]);
        Some(())
    }

    /// An `i64` made from an `i32`, as Go makes addresses and booleans.
    fn widened(&mut self, ty: Type, size: u32) -> Option<()> {
        self.value(Type::I32, size);
        self.emit(&[Op::Num(self.dice.pick(&[I64ExtendI32U, I64ExtendI32U, I64ExtendI32S]))]);
        if self.dice.percent(50) {
            self.apply_constant(ty, self.dice.pick(ARITHMETIC));
        }
        Some(())
    }

    /// An `i64` local that mostly holds, and is mostly read as, 32 bits.
    fn wide_register(&mut self, _: Type, size: u32) -> Option<()> {
        require(self.palette.contains(&Type::I64))?;
        let register = self.temporary(Type::I64);
        for step in 0..self.dice.between(2, 5) {
            if step == 0 || self.dice.percent(30) {
                if self.dice.percent(75) {
                    self.widened(Type::I64, 2)?
                } else {
                    self.value(Type::I64, 3)
                }
                self.set(register);
            } else if self.dice.percent(15) {
                self.get(register);
                self.consume(Type::I64);
            } else {
                self.get(register);
                self.emit(&[Op::Num(self.dice.pick(&[I32WrapI64, I32WrapI64, I32WrapI64, I64Eqz]))]);
                self.consume(Type::I32);
                self.statements(self.dice.pick(&[0, 0, size / 3]));
            }
        }
        Some(())
    }

    /// `x * 1`, `x - 0` and others that look like nothing and are not.
    fn float_identity(&mut self, ty: Type, size: u32) -> Option<()> {
        let ops =
            if ty == Type::F32 { [F32Add, F32Sub, F32Mul, F32Div] } else { [F64Add, F64Sub, F64Mul, F64Div] };
        self.value(ty, size);
        let constant = float(ty, self.dice.pick(&[0.0, -0.0, 1.0, 1.0, -1.0, 2.0, 3.0]));
        self.emit(&[constant, Op::Num(self.dice.pick(&ops))]);
        Some(())
    }

    fn lane(&mut self, ty: Type, size: u32) -> Option<()> {
        require(self.palette.contains(&Type::V128))?;
        let op = self.dice.choose(LaneOp::ALL.iter().filter(|op| op.result() == ty))?;
        let lanes = [("x16", 16), ("x8", 8), ("x4", 4), ("x2", 2)].into_iter();
        let (_, count) = lanes.into_iter().find(|(shape, _)| op.name().contains(shape))?;
        op.params().iter().for_each(|&param| self.settled(param, size / 2));
        self.emit(&[Op::Lane(*op, self.dice.index(count) as u8)]);
        Some(())
    }

    fn shuffle(&mut self, ty: Type, size: u32) -> Option<()> {
        self.operands(&[ty, ty], size);
        let lanes = u128::from_le_bytes([(); 16].map(|()| self.dice.index(32) as u8));
        self.emit_wide(Op::Shuffle(Default::default()), lanes);
        Some(())
    }

    /// Turns the vector on the stack into an `i32` that depends on every lane.
    pub(super) fn summarize_vector(&mut self) -> Type {
        let local = self.temporary(Type::V128);
        self.emit(&[Op::LocalTee(local), Op::Lane(LaneOp::I32x4ExtractLane, 0)]);
        for lane in 1..4 {
            let rotate = [Op::I32Const(5), Op::Num(I32Rotl)];
            self.emit(&rotate);
            self.emit(&[Op::LocalGet(local), Op::Lane(LaneOp::I32x4ExtractLane, lane), Op::Num(I32Add)]);
        }
        Type::I32
    }

    fn wide_arithmetic(&mut self, _: Type, size: u32) -> Option<()> {
        require(self.has(Features::WIDE_ARITHMETIC))?;
        self.apply(self.dice.pick(&[I64Add128, I64Sub128, I64MulWideS, I64MulWideU]), size);
        self.consume(Type::I64_PAIR);
        Some(())
    }
}
