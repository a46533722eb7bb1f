//! Instructions and types as bytes. A label's id is its position in the stack of open blocks.

use wasm_encoder::Encode;
use wasm_hone_ir::{HeapType, Id, Immediate, LabelId, Num, Op, Opcode, Type};

use super::Generator;
use super::scope::{Label, LabelKind};

pub(super) const END: u8 = 0x0b;
const ELSE: u8 = 0x05;
const TYPED_SELECT: u8 = 0x1c;
const EMPTY_BLOCK: u8 = 0x40;

fn encode_heap(ty: Type, out: &mut Vec<u8>) {
    match ty.defined() {
        Some(id) => (id.index() as i64).encode(out),
        None => out.extend(ty.heap().and_then(HeapType::byte)),
    }
}

pub(super) fn encode_type(ty: Type, out: &mut Vec<u8>) {
    let numbers = [Type::I32, Type::I64, Type::F32, Type::F64, Type::V128];
    if let Some(position) = numbers.iter().position(|&number| number == ty) {
        return out.push(0x7f - position as u8);
    }
    if ty.is_non_null() || ty.defined().is_some() {
        out.push(if ty.is_nullable() { 0x63 } else { 0x64 });
    }
    encode_heap(ty, out);
}

/// The `i32` operator `op`, or its `i64` twin if `ty` is that.
pub(super) fn sized(ty: Type, op: Num) -> Op {
    let code = op.opcode().code() as u8;
    let distance = if op.is_boolean() { 11 } else { 18 };
    let twin = Num::from_opcode(Opcode::plain(code + distance)).filter(|_| ty == Type::I64);
    Op::Num(twin.unwrap_or(op))
}

/// The constant `value` of the integer type `ty`.
pub(super) fn int(ty: Type, value: i64) -> Op {
    if ty == Type::I64 { Op::I64Const(value.into()) } else { Op::I32Const(value as i32) }
}

impl Generator {
    pub(super) fn opcode(&mut self, opcode: Opcode) {
        let code = &mut self.frame.code;
        match opcode.prefix() {
            Some(prefix) => {
                code.push(prefix);
                u32::from(opcode.code()).encode(code);
            }
            None => code.push(opcode.code() as u8),
        }
    }

    fn opcode_of(&mut self, op: Op) {
        self.opcode(op.opcode().expect("only real instructions are emitted"));
    }

    pub(super) fn index(&mut self, index: usize) {
        index.encode(&mut self.frame.code);
    }

    pub(super) fn label(&mut self, label: LabelId) {
        self.frame.outermost_used = self.frame.outermost_used.min(label.index());
        self.index(self.frame.labels.len() - 1 - label.index());
    }

    /// Emits instructions whose immediates are all in the operator.
    pub(super) fn emit(&mut self, ops: &[Op]) {
        for &op in ops {
            self.frame.cost += self.frame.trips;
            self.opcode_of(op);
            match op {
                Op::RefTest(ty) | Op::RefCast(ty) if ty.is_nullable() => {
                    self.frame.code.last_mut().into_iter().for_each(|code| *code += 1);
                }
                Op::RefFunc(func) => self.funcs[func.index()].is_referenced = true,
                Op::AtomicFence => self.index(0),
                _ => {}
            }
            op.for_each_immediate(|immediate| self.immediate(immediate));
        }
    }

    fn immediate(&mut self, immediate: Immediate<'_>) {
        let code = &mut self.frame.code;
        match immediate {
            Immediate::Label(label) => self.label(*label),
            Immediate::Local(id) => id.index().encode(code),
            Immediate::Func(id) => id.index().encode(code),
            Immediate::Global(id) => id.index().encode(code),
            Immediate::Table(id) => id.index().encode(code),
            Immediate::Memory(id) => id.index().encode(code),
            Immediate::Tag(id) => id.index().encode(code),
            Immediate::Data(id) => id.index().encode(code),
            Immediate::Elem(id) => id.index().encode(code),
            Immediate::Defined(id) => id.index().encode(code),
            Immediate::String(id) => id.index().encode(code),
            Immediate::Ref(ty) => encode_heap(*ty, code),
            Immediate::Count(count) => count.encode(code),
            Immediate::I32(value) => value.encode(code),
            Immediate::I64(value) => value.get().encode(code),
            Immediate::F32(bits) => code.extend(bits.0.to_le_bytes()),
            Immediate::F64(bits) => code.extend({ bits.0 }.to_le_bytes()),
            Immediate::Lane(lane) => code.push(*lane),
            Immediate::MemArg(access, arg) => {
                let (align, memory) = (arg.align_log2(), arg.memory().index() as u8);
                code.extend(if memory == 0 { vec![align] } else { vec![align | 0x40, memory] });
                arg.offset().encode(code);
                code.extend(access.has_lane().then_some(arg.lane()));
            }
            _ => unreachable!("an immediate that lives in a pool has a method of its own"),
        }
    }

    /// Emits a `v128.const` or a shuffle.
    pub(super) fn emit_wide(&mut self, op: Op, bits: u128) {
        self.opcode_of(op);
        self.frame.code.extend(bits.to_le_bytes());
    }

    pub(super) fn emit_select(&mut self, ty: Type) {
        if !ty.is_ref() {
            return self.emit(&[Op::Select]);
        }
        self.frame.code.extend([TYPED_SELECT, 1]);
        encode_type(ty, &mut self.frame.code);
    }

    /// Emits a `br_table` whose default is the last of `labels`.
    pub(super) fn emit_br_table(&mut self, labels: &[LabelId]) {
        self.opcode_of(Op::BrTable(Default::default()));
        self.index(labels.len() - 1);
        labels.iter().for_each(|&label| self.label(label));
    }

    pub(super) fn emit_br_on_cast(&mut self, on_failure: bool, label: LabelId, from: Type, to: Type) {
        self.opcode_of(if on_failure { Op::BrOnCastFail(label, to) } else { Op::BrOnCast(label, to) });
        self.frame.code.push(u8::from(from.is_nullable()) | u8::from(to.is_nullable()) << 1);
        self.label(label);
        encode_heap(from, &mut self.frame.code);
        encode_heap(to, &mut self.frame.code);
    }

    /// Emits the opcode and type of a structured instruction.
    pub(super) fn block_start(&mut self, op: Op, params: Type, results: Type) {
        self.opcode_of(op);
        if params.has_value() || results.is_tuple() {
            let id = self.types.add_func(&self.members(params), &self.members(results));
            (id.index() as i64).encode(&mut self.frame.code);
        } else if results.has_value() {
            encode_type(results, &mut self.frame.code);
        } else {
            self.frame.code.push(EMPTY_BLOCK);
        }
    }

    pub(super) fn push_label(&mut self, carries: Type, kind: LabelKind) -> LabelId {
        self.frame.labels.push(Label { carries, kind, ready_before: self.frame.ready.len() });
        LabelId::new(self.frame.labels.len() - 1)
    }

    /// Opens a `block`, `if` or `try`.
    pub(super) fn open(&mut self, op: Op, params: Type, results: Type) -> LabelId {
        self.block_start(op, params, results);
        self.push_label(results, LabelKind::Open)
    }

    pub(super) fn open_block(&mut self, results: Type) -> LabelId {
        self.open(Op::Block(LabelId::default()), Type::VOID, results)
    }

    pub(super) fn open_if(&mut self, results: Type) -> LabelId {
        self.open(Op::If, Type::VOID, results)
    }

    /// Opens a loop that only its maker branches to.
    pub(super) fn open_loop(&mut self, params: Type, results: Type) -> LabelId {
        self.block_start(Op::Loop(LabelId::default()), params, results);
        self.push_label(params, LabelKind::Reserved)
    }

    /// Forgets the writes to locals in the innermost block, as the validator does when an arm ends.
    pub(super) fn leave_arm(&mut self) {
        let ready_before = self.frame.labels.last().map_or(0, |label| label.ready_before);
        self.frame.ready.truncate(ready_before);
    }

    pub(super) fn otherwise(&mut self) {
        self.leave_arm();
        self.frame.code.push(ELSE);
    }

    pub(super) fn close(&mut self) {
        self.leave_arm();
        self.frame.labels.pop();
        self.frame.code.push(END);
    }

    /// Returns what `make` emits, and leaves it out of the code. It is valid at this depth.
    pub(super) fn fragment(&mut self, make: impl FnOnce(&mut Self)) -> Vec<u8> {
        let (start, ready) = (self.frame.code.len(), self.frame.ready.len());
        make(self);
        self.frame.ready.truncate(ready);
        self.frame.code.split_off(start)
    }

    pub(super) fn paste(&mut self, fragment: &[u8]) {
        self.frame.code.extend_from_slice(fragment);
    }
}
