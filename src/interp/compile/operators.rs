//! Compiles the operators that evaluate their operands, act, and go on.

use wasm_hone_ir::{Access, AccessKind, ExprId, Features, Immediate, Literal, MemArg, Num, Op, Type};

use super::{Compiler, Instr, Slot, slot_of};
use crate::store::Object;
use crate::{FuncAddr, Ref, eval};

impl Compiler<'_> {
    pub(super) fn operator(&mut self, id: ExprId, to: Slot) {
        let (body, addresses) = (self.body, self.addresses);
        let operands = body.operands(id);
        if let Some(bits) = self.small_constant(id) {
            return self.push(Instr::Const { to, bits });
        }
        let instr = match body[id].op {
            Op::Nop | Op::AtomicFence => return,
            Op::Drop => {
                self.operand(operands[0]);
                return;
            }
            Op::LocalGet(local) => return self.copy(to, slot_of(local), 1),
            Op::LocalSet(local) => return self.emit(operands[0], slot_of(local)),
            Op::LocalTee(local) => {
                self.emit(operands[0], slot_of(local));
                return self.copy(to, slot_of(local), 1);
            }
            Op::Tuple => {
                let first = self.arguments(operands);
                return self.copy(to, first, operands.len() as u32);
            }
            Op::AnyConvertExtern | Op::ExternConvertAny => return self.emit(operands[0], to),
            Op::GlobalGet(global) => Instr::GlobalGet { to, global: addresses.globals[global] },
            Op::GlobalSet(global) => {
                Instr::GlobalSet { from: self.operand(operands[0]), global: addresses.globals[global] }
            }
            Op::Select => {
                let slots = self.operands(operands);
                Instr::Select { to, a: slots[0], b: slots[1], condition: slots[2] }
            }
            Op::Num(op) => self.numeric(op, operands, to),
            Op::RefIsNull => self.numeric(Num::I64Eqz, operands, to),
            Op::RefEq => self.numeric(Num::I64Eq, operands, to),
            Op::Lane(op, lane) => {
                let [a, b, _] = self.exposed_operands(operands);
                Instr::Lane { op, lane, to, a, b }
            }
            Op::V128Const(bits) => Instr::VectorConst { to, index: self.vector(body.wide(bits)) },
            Op::Shuffle(lanes) => {
                let slots = self.operands(operands);
                Instr::Shuffle { lanes: self.vector(body.wide(lanes)), to, a: slots[0], b: slots[1] }
            }
            Op::Access(access, arg) => self.access(access, arg, operands, to),
            Op::StringConst(string) => {
                let object = self.heap.add_pinned(Object::String(self.module.string(string).into()));
                Instr::Const { to, bits: Ref::Object(object).bits() }
            }
            op => {
                let args = if let [only] = *operands { self.operand(only) } else { self.arguments(operands) };
                self.reserve(0);
                Instr::Other { op: self.relocate(op), to, args }
            }
        };
        self.push(instr);
    }

    fn small_constant(&self, id: ExprId) -> Option<u64> {
        match (self.body[id].op, self.body.as_literal(id)) {
            (_, Some(Literal::V128(_))) => None,
            (_, Some(literal)) => Some(eval::to_bits(literal) as u64),
            (Op::RefNull(_), _) => Some(Ref::Null.bits()),
            (Op::RefFunc(func), _) => Some(Ref::Func(FuncAddr(self.addresses.funcs[func])).bits()),
            _ => None,
        }
    }

    fn vector(&mut self, bits: u128) -> u32 {
        self.code.vectors.push(bits);
        self.code.vectors.len() as u32 - 1
    }

    /// Compiles up to three operands, of which the last may be a float whose bits are about to show.
    fn exposed_operands(&mut self, operands: &[ExprId]) -> [Slot; 3] {
        let (slots, last) = (self.operands(operands), operands.len() - 1);
        if let ty @ (Type::F32 | Type::F64) = self.body[operands[last]].ty {
            self.push(Instr::WatchNan { is_64: ty == Type::F64, slot: slots[last] });
        }
        [0, 1, 2].map(|position| slots[last.min(position)])
    }

    fn numeric(&mut self, op: Num, operands: &[ExprId], to: Slot) -> Instr {
        use Num::{F32Copysign, F64Copysign, I32ReinterpretF32, I64ReinterpretF64};
        if op.feature() == Features::WIDE_ARITHMETIC {
            let args = self.arguments(operands);
            return Instr::WideArithmetic { op, to, args };
        }
        if op.feature().intersects(Features::SIMD | Features::RELAXED_SIMD) {
            let [a, b, c] = self.exposed_operands(operands);
            return Instr::Vector { op, to, a, b, c };
        }
        if matches!(op, I32ReinterpretF32 | I64ReinterpretF64 | F32Copysign | F64Copysign) {
            let [a, b, _] = self.exposed_operands(operands);
            return Instr::Scalar { op, to, a, b };
        }
        if let [first, second] = *operands
            && let Some(b) = self.small_constant(second)
        {
            return Instr::ScalarConst { op, to, a: self.operand(first), b };
        }
        let slots = self.operands(operands);
        Instr::Scalar { op, to, a: slots[0], b: slots[slots.len() - 1] }
    }

    fn access(&mut self, access: Access, arg: MemArg, operands: &[ExprId], to: Slot) -> Instr {
        let (memory, offset) = (self.addresses.memories[arg.memory()], arg.offset());
        match access.kind() {
            AccessKind::Load => {
                Instr::Load { access, to, address: self.operand(operands[0]), memory, offset }
            }
            AccessKind::Store => {
                let [address, from, _] = self.exposed_operands(operands);
                Instr::Store { bytes: access.bytes(), from, address, memory, offset }
            }
            _ => {
                Instr::Access { access, lane: arg.lane(), to, args: self.arguments(operands), memory, offset }
            }
        }
    }

    /// `op` with the store's ids in place of the module's.
    fn relocate(&self, mut op: Op) -> Op {
        let addresses = self.addresses;
        op.for_each_immediate_mut(|immediate| match immediate {
            Immediate::Table(id) => *id = addresses.tables[*id],
            Immediate::Memory(id) => *id = addresses.memories[*id],
            Immediate::Data(id) => *id = addresses.data[*id],
            Immediate::Elem(id) => *id = addresses.elems[*id],
            Immediate::Defined(id) => *id = addresses.types[*id],
            Immediate::Ref(ty) => *ty = addresses.ty(*ty),
            _ => {}
        });
        op
    }
}
