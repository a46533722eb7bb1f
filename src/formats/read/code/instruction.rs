//! One instruction and its immediates, as the operator table describes them.

use wasm_hone_ir::{Handler, HeapType, Id, Immediate, LabelId, MemArg, Op, Opcode, TagId, Type};
use wasmparser::Result;

use super::Decoder;
use crate::{Error, strings};

pub(super) enum Instruction {
    /// Labels in the operator have been resolved.
    Plain(Op),
    TypedSelect(Type),
    /// A structured operator with its parameters and its result.
    Open(Op, Type, Type),
    Else,
    Catch(Option<TagId>),
    Delegate(u32),
    End,
}

impl Decoder<'_> {
    #[inline]
    pub(super) fn instruction(&mut self) -> Result<Instruction, Error> {
        let byte = self.reader.read_u8()?;
        Ok(match byte {
            0x20 => Instruction::Plain(Op::LocalGet(self.local()?)),
            0x21 => Instruction::Plain(Op::LocalSet(self.local()?)),
            0x22 => Instruction::Plain(Op::LocalTee(self.local()?)),
            0x41 => Instruction::Plain(Op::I32Const(self.reader.read_var_i32()?)),
            0x02..=0x04 | 0x06 | 0x1f => {
                let (params, result) = self.block_type()?;
                let op = match byte {
                    0x1f => Op::TryTable(self.catch_clauses()?),
                    _ => self.blank_op(Opcode::plain(byte))?,
                };
                Instruction::Open(op, params, result)
            }
            0x05 => Instruction::Else,
            0x07 => Instruction::Catch(Some(self.id()?)),
            0x19 => Instruction::Catch(None),
            0x18 => Instruction::Delegate(self.reader.read_var_u32()?),
            0x0b => Instruction::End,
            0x09 => {
                let depth = self.reader.read_var_u32()?;
                Instruction::Plain(Op::Rethrow(self.handler_label(depth)))
            }
            0x1c => {
                self.reader.read_var_u32()?;
                Instruction::TypedSelect(self.value_type()?)
            }
            0xd0 => {
                let ty = self.ref_type(true)?;
                Instruction::Plain(Op::RefNull(self.module.types.null_type(ty)))
            }
            0xfb..=0xfe => {
                let code = self.reader.read_var_u32()? as u16;
                Instruction::Plain(self.prefixed(byte, code)?)
            }
            _ => Instruction::Plain(self.regular(Opcode::plain(byte))?),
        })
    }

    fn prefixed(&mut self, prefix: u8, code: u16) -> Result<Op, Error> {
        Ok(match (prefix, code) {
            (0xfb, 0x14 | 0x15) => Op::RefTest(self.ref_type(code == 0x15)?),
            (0xfb, 0x16 | 0x17) => Op::RefCast(self.ref_type(code == 0x17)?),
            (0xfb, 0x18 | 0x19) => {
                let (flags, label) = (self.reader.read_u8()?, self.label()?);
                let (_source, target) = (self.ref_type(true)?, self.ref_type(flags & 2 != 0)?);
                if code == 0x18 { Op::BrOnCast(label, target) } else { Op::BrOnCastFail(label, target) }
            }
            (0xfb, 0x08) => {
                let (ty, len) = (self.reader.read_var_u32()?, self.reader.read_var_u32()?);
                match strings::Instruction::from_mark(ty) {
                    Some(strings::Instruction::Const(index)) => {
                        Op::StringConst(self.type_ids.strings[index as usize])
                    }
                    _ => Op::ArrayNewFixed(self.type_ids.id(ty), len),
                }
            }
            // A view is its string, and as in wasm-opt a null traps where the view is used.
            _ if Opcode::prefixed(prefix, code) == strings::AS_WTF16 => Op::Nop,
            (0xfe, 0x03) => self.reader.read_u8().map(|_ordering| Op::AtomicFence)?,
            _ => self.regular(Opcode::prefixed(prefix, code))?,
        })
    }

    #[inline]
    fn blank_op(&self, opcode: Opcode) -> Result<Op, Error> {
        Op::from_opcode(opcode)
            .ok_or_else(|| Error::invalid("unknown opcode", self.reader.original_position()))
    }

    /// An operator whose immediates are just those of its row.
    #[inline]
    fn regular(&mut self, opcode: Opcode) -> Result<Op, Error> {
        let mut op = self.blank_op(opcode)?;
        let mut status = Ok(());
        op.for_each_immediate_mut(|immediate| {
            if status.is_ok() {
                status = self.immediate(immediate);
            }
        });
        Ok(status.map(|()| op)?)
    }

    #[inline]
    fn immediate(&mut self, immediate: Immediate<'_>) -> Result<()> {
        match immediate {
            Immediate::MemArg(access, arg) => {
                const HAS_MEMORY: u32 = 1 << 6;
                let flags = self.reader.read_var_u32()?;
                let memory = if flags & HAS_MEMORY != 0 { self.id()? } else { Id::new(0) };
                *arg = MemArg::new(memory, self.reader.read_var_u64()?, (flags & !HAS_MEMORY) as u8);
                if access.has_lane() {
                    *arg = arg.with_lane(self.reader.read_u8()?);
                }
            }
            Immediate::Label(label) => *label = self.label()?,
            Immediate::Targets(list) => {
                let labels =
                    (0..=self.reader.read_var_u32()?).map(|_| self.label()).collect::<Result<_>>()?;
                *list = self.body.add_targets(labels);
            }
            Immediate::Handlers(list) => {
                let handlers =
                    (0..self.reader.read_var_u32()?).map(|_| self.on_clause()).collect::<Result<_>>()?;
                *list = self.body.add_handlers(handlers);
            }
            Immediate::Func(id) => *id = self.id()?,
            Immediate::Global(id) => *id = self.id()?,
            Immediate::Table(id) => *id = self.id()?,
            Immediate::Memory(id) => *id = self.id()?,
            Immediate::Tag(id) => *id = self.id()?,
            Immediate::Data(id) => *id = self.id()?,
            Immediate::Elem(id) => *id = self.id()?,
            Immediate::String(id) => *id = self.type_ids.strings[self.reader.read_var_u32()? as usize],
            Immediate::Defined(id) => *id = self.type_ids.id(self.reader.read_var_u32()?),
            Immediate::Count(count) => *count = self.reader.read_var_u32()?,
            Immediate::Lane(lane) => *lane = self.reader.read_u8()?,
            Immediate::I32(value) => *value = self.reader.read_var_i32()?,
            Immediate::I64(value) => *value = self.reader.read_var_i64()?.into(),
            Immediate::F32(value) => value.0 = self.reader.read_u32()?,
            Immediate::F64(value) => value.0 = self.reader.read_u64()?,
            Immediate::Wide(wide) => {
                let (low, high) = (self.reader.read_u64()?, self.reader.read_u64()?);
                *wide = self.body.add_wide(u128::from(high) << 64 | u128::from(low));
            }
            other => unreachable!("{other:?} belongs to an operator with an encoding of its own"),
        }
        Ok(())
    }

    #[inline]
    fn id<I: Id>(&mut self) -> Result<I> {
        Ok(I::new(self.reader.read_var_u32()? as usize))
    }

    fn label(&mut self) -> Result<LabelId> {
        let depth = self.reader.read_var_u32()?;
        Ok(self.branch_label(depth))
    }

    pub(super) fn value_type(&mut self) -> Result<Type> {
        let mut ahead = self.reader.clone();
        match ahead.read_u8()? {
            strings::STRING => self.ref_type(true),
            prefix @ (0x63 | 0x64) => {
                self.reader = ahead;
                self.ref_type(prefix == 0x63)
            }
            _ => Ok(self.type_ids.value(self.reader.read()?)),
        }
    }

    fn ref_type(&mut self, nullable: bool) -> Result<Type> {
        let heap = match self.reader.clone().read_u8()? {
            strings::STRING => self.reader.read_u8().map(|_| HeapType::String)?,
            _ => self.type_ids.heap(self.reader.read()?),
        };
        Ok(Type::reference(heap, nullable))
    }

    /// The parameters and the result.
    fn block_type(&mut self) -> Result<(Type, Type)> {
        match self.reader.clone().read_u8()? {
            0x40 => self.reader.read_u8().map(|_| (Type::VOID, Type::VOID)),
            0x41..=0x7f => Ok((Type::VOID, self.value_type()?)),
            _ => {
                let ty = self.type_ids.id(self.reader.read_var_s33()? as u32);
                Ok((self.module.types.params(ty), self.module.types.result(ty)))
            }
        }
    }

    fn catch_clauses(&mut self) -> Result<wasm_hone_ir::HandlerList> {
        let mut handlers = Vec::new();
        for _ in 0..self.reader.read_var_u32()? {
            let kind = self.reader.read_u8()?;
            let tag = if kind < 2 { Some(self.id()?) } else { None };
            handlers.push(Handler::Catch { tag, with_ref: kind & 1 != 0, label: self.label()? });
        }
        Ok(self.body.add_handlers(handlers))
    }

    fn on_clause(&mut self) -> Result<Handler> {
        let (kind, tag) = (self.reader.read_u8()?, self.id()?);
        Ok(if kind == 0 {
            Handler::OnSuspend { tag, label: self.label()? }
        } else {
            Handler::OnSwitch { tag }
        })
    }
}
