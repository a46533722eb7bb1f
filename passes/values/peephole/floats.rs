//! Rules for floats. Arithmetic quiets a signalling NaN, so most identities need `--fast-math`.

use wasm_hone_ir::{ExprId, Literal, Num, Op};

use super::{Fired, Peephole};

impl Peephole<'_, '_> {
    fn float_constant(&self, id: ExprId) -> Option<f64> {
        match self.body.as_literal(id)? {
            Literal::F32(bits) => Some(f32::from_bits(bits).into()),
            Literal::F64(bits) => Some(f64::from_bits(bits)),
            _ => None,
        }
    }

    pub(super) fn float(&mut self, id: ExprId, num: Num) -> Fired {
        use Num::{
            F32Abs, F32Add, F32Div, F32Mul, F32Neg, F32Sub, F64Abs, F64Add, F64Div, F64Mul, F64Neg, F64Sub,
        };
        let (x, y) = (*self.body.operands(id).first()?, *self.body.operands(id).last()?);
        let inner = |id: ExprId| if let Op::Num(inner) = self.body[id].op { Some(inner) } else { None };
        let constant = self.float_constant(y).filter(|_| self.cx.settings().fast_math);
        match (num, inner(y), constant) {
            // --x  ==  x
            (F32Neg, Some(F32Neg), _) | (F64Neg, Some(F64Neg), _) => self.keep(id, self.body.operand(x, 0)),
            // |-x|  ==  ||x||  ==  |x|
            (F32Abs, Some(F32Neg | F32Abs), _) | (F64Abs, Some(F64Neg | F64Abs), _) => {
                self.set_num(id, num, &[self.body.operand(x, 0)])
            }
            // x + -y  ==  x - y, and x - -y  ==  x + y
            (F32Add, Some(F32Neg), _) => self.set_num(id, F32Sub, &[x, self.body.operand(y, 0)]),
            (F64Add, Some(F64Neg), _) => self.set_num(id, F64Sub, &[x, self.body.operand(y, 0)]),
            (F32Sub, Some(F32Neg), _) => self.set_num(id, F32Add, &[x, self.body.operand(y, 0)]),
            (F64Sub, Some(F64Neg), _) => self.set_num(id, F64Add, &[x, self.body.operand(y, 0)]),
            // x * 1  ==  x / 1  ==  x, and x * -1  ==  -x
            (F32Mul | F64Mul | F32Div | F64Div, _, Some(1.0)) => self.keep(id, x),
            (F32Mul | F32Div, _, Some(-1.0)) => self.set_num(id, F32Neg, &[x]),
            (F64Mul | F64Div, _, Some(-1.0)) => self.set_num(id, F64Neg, &[x]),
            // x - 0  ==  x + -0  ==  x
            (F32Sub | F64Sub, _, Some(c)) if c.to_bits() == 0 => self.keep(id, x),
            (F32Add | F64Add, _, Some(c)) if c.to_bits() == (-0.0f64).to_bits() => self.keep(id, x),
            _ => None,
        }
    }
}
