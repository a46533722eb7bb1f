//! Rules for wraps, extensions and reinterpretations.

use wasm_hone_ir::{Access, ExprId, Features, Num, Op};

use super::super::int_ops::{Int, with_constant};
use super::super::narrowing::{LOADS, has_zero_high_half, narrow, narrowing_gain};
use super::{Fired, Peephole};

/// Each reinterpretation with its inverse, the load that it takes, and the load that it then is.
pub(super) const REINTERPRETATIONS: [(Num, Num, Access, Access); 4] = [
    (Num::I32ReinterpretF32, Num::F32ReinterpretI32, Access::F32Load, Access::I32Load),
    (Num::F32ReinterpretI32, Num::I32ReinterpretF32, Access::I32Load, Access::F32Load),
    (Num::I64ReinterpretF64, Num::F64ReinterpretI64, Access::F64Load, Access::I64Load),
    (Num::F64ReinterpretI64, Num::I64ReinterpretF64, Access::I64Load, Access::F64Load),
];

impl Peephole<'_, '_> {
    pub(super) fn conversion(&mut self, id: ExprId, num: Num) -> Fired {
        let x = *self.body.operands(id).first()?;
        if self.extended_load(id, num, x).is_some() {
            return Some(());
        }
        match (num, self.body[x].op) {
            // wrap(extend(a) + c)  ==  a + c
            (Num::I32WrapI64, _) if narrowing_gain(self.body, x) >= 0 => {
                narrow(self.body, x);
                self.keep(id, x)
            }
            // extend_u(wrap(a))  ==  a, if its high half is zero
            (Num::I64ExtendI32U, Op::Num(Num::I32WrapI64))
                if has_zero_high_half(self.body, self.body.operand(x, 0)) =>
            {
                self.keep(id, self.body.operand(x, 0))
            }
            // extend_s(wrap(a))  ==  extend32_s(a)
            (Num::I64ExtendI32S, Op::Num(Num::I32WrapI64)) if self.has_feature(Features::SIGN_EXT) => {
                self.set_num(id, Num::I64Extend32S, &[self.body.operand(x, 0)])
            }
            // extend32_s(extend(a))  ==  extend_s(a)
            (Num::I64Extend32S, Op::Num(Num::I64ExtendI32U | Num::I64ExtendI32S)) => {
                self.set_num(id, Num::I64ExtendI32S, &[self.body.operand(x, 0)])
            }
            // extend16_s(extend8_s(a))  ==  extend8_s(a)
            (Num::I32Extend8S | Num::I32Extend16S, Op::Num(Num::I32Extend8S))
            | (Num::I32Extend16S, Op::Num(Num::I32Extend16S)) => self.keep(id, x),
            // extend8_s(a & 0xff)  ==  extend8_s(a)
            (Num::I32Extend8S | Num::I32Extend16S, _) => {
                let low = if num == Num::I32Extend8S { 0xff } else { 0xffff };
                let (_, a, _) = with_constant(self.body, x)
                    .filter(|&(op, _, mask)| op == Int::And && mask & low == low)?;
                self.set_num(id, num, &[a])
            }
            // reinterpret(reinterpret(a))  ==  a
            (_, Op::Num(inner)) if REINTERPRETATIONS.iter().any(|row| (row.0, row.1) == (num, inner)) => {
                self.keep(id, self.body.operand(x, 0))
            }
            _ => None,
        }
    }

    /// A conversion of a load is one load, where there is such a load. Atomic loads have none.
    pub(super) fn extended_load(&mut self, id: ExprId, num: Num, x: ExprId) -> Fired {
        let Op::Access(load, arg) = self.body[x].op else { return None };
        let merged = match (num, load) {
            (Num::I32Extend8S, Access::I32Load8U | Access::I32Load8S) => Access::I32Load8S,
            (Num::I32Extend16S, Access::I32Load16U | Access::I32Load16S) => Access::I32Load16S,
            (Num::I64Extend8S, Access::I64Load8U | Access::I64Load8S) => Access::I64Load8S,
            (Num::I64Extend16S, Access::I64Load16U | Access::I64Load16S) => Access::I64Load16S,
            (Num::I64Extend32S, Access::I64Load32U | Access::I64Load32S)
            | (Num::I64ExtendI32S, Access::I32Load) => Access::I64Load32S,
            (Num::I64ExtendI32U, Access::I32Load8S | Access::I32Load16S) => return None,
            (Num::I64ExtendI32U | Num::I64ExtendI32S, _) => LOADS.iter().find(|row| row.1 == load)?.0,
            _ => REINTERPRETATIONS.iter().find(|row| (row.0, row.2) == (num, load))?.3,
        };
        (self.body[x].op, self.body[x].ty) = (Op::Access(merged, arg), merged.result());
        self.keep(id, x)
    }
}
