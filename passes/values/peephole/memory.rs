//! Rules for loads, stores and short bulk operations.

use wasm_hone_ir::{Access, AccessKind, ExprId, Literal, MemArg, Num, Op, Type};

use super::super::int_ops::{Int, bits, with_constant, wrapped};
use super::super::narrowing::{narrow, narrowing_gain};
use super::conversions::REINTERPRETATIONS;
use super::{Fired, Peephole};
use crate::analysis::size::{literal_bytes, signed_bytes, unsigned_bytes};

/// Under `--low-memory-unused`, an address that wraps to below this is never accessed.
const LOW_MEMORY: u64 = 1024;

/// The plain store of `bytes` bytes of a value of type `ty`.
fn store(ty: Type, bytes: u8) -> Option<Access> {
    Some(match (ty, bytes) {
        (Type::I32, 1) => Access::I32Store8,
        (Type::I32, 2) => Access::I32Store16,
        (Type::I32, 4) => Access::I32Store,
        (Type::I64, 1) => Access::I64Store8,
        (Type::I64, 2) => Access::I64Store16,
        (Type::I64, 4) => Access::I64Store32,
        (Type::I64, 8) => Access::I64Store,
        (Type::F32, 4) => Access::F32Store,
        (Type::F64, 8) => Access::F64Store,
        _ => return None,
    })
}

impl Peephole<'_, '_> {
    #[inline]
    pub(super) fn access(&mut self, id: ExprId, access: Access, arg: MemArg) -> Fired {
        self.address(id, access, arg)
            .or_else(|| (access.kind() == AccessKind::Store).then(|| self.stored(id, access, arg))?)
    }

    /// The static offset does not wrap and `add` does, so neither simply folds into the other.
    #[inline]
    fn address(&mut self, id: ExprId, access: Access, arg: MemArg) -> Fired {
        let address = self.body.operand(id, 0);
        let ty = self.body[address].ty;
        // offset=c (d)  ==  offset=0 (c + d), or the other way round, whichever is shorter
        if let Some(base) = self.body.as_integer(address) {
            let total = bits(ty, base).checked_add(arg.offset()).filter(|&total| total <= bits(ty, -1))?;
            let in_constant = signed_bytes(wrapped(ty, total as i64)) <= unsigned_bytes(total);
            let (constant, offset) = if in_constant { (total, 0) } else { (0, total) };
            (offset != arg.offset()).then_some(())?;
            self.body[id].op = Op::Access(access, arg.with_offset(offset));
            return self.literal(address, Literal::integer(ty, constant as i64));
        }
        // offset=c (x + d)  ==  offset=c+d (x)
        let (x, added) = self.cx.settings().low_memory_unused.then(|| self.offset_of(address))??;
        let offset =
            u64::try_from(added).ok()?.checked_add(arg.offset()).filter(|&offset| offset < LOW_MEMORY)?;
        self.body[id].op = Op::Access(access, arg.with_offset(offset));
        self.keep(address, x)
    }

    fn stored(&mut self, id: ExprId, access: Access, arg: MemArg) -> Fired {
        let (value, bytes) = (self.body.operand(id, 1), access.bytes());
        let low_bits = (bytes < 8).then(|| (1i64 << (8 * bytes)) - 1);
        let inner = self.body.operands(value).first().copied();
        match self.body[value].op {
            // Only the stored bits of a constant matter, and its type does not.
            op if op.is_literal() => {
                let old = self.body.as_literal(value)?;
                let all = match old {
                    Literal::F32(bits) => bits.into(),
                    Literal::F64(bits) => bits,
                    _ => old.unsigned()?,
                };
                let unused = 64 - 8 * u32::from(bytes);
                let new = Literal::integer(
                    if bytes == 8 { Type::I64 } else { Type::I32 },
                    (all << unused) as i64 >> unused,
                );
                (literal_bytes(new) < literal_bytes(old)).then(|| self.literal(value, new))?
            }
            // store32(wrap(x))  ==  store32(x), and likewise for a reinterpretation
            Op::Num(num) if num == Num::I32WrapI64 || REINTERPRETATIONS.iter().any(|row| row.0 == num) => {
                store(num.params()[0], bytes)?;
                self.keep(value, inner?)
            }
            // store8(extend8_s(x))  ==  store8(x & 0xff)  ==  store8(x)
            Op::Num(Num::I32Extend8S | Num::I64Extend8S) if bytes == 1 => self.keep(value, inner?),
            Op::Num(Num::I32Extend16S | Num::I64Extend16S) if bytes <= 2 => self.keep(value, inner?),
            Op::Num(Num::I64Extend32S) if bytes <= 4 => self.keep(value, inner?),
            _ if let Some((Int::And, x, mask)) = with_constant(self.body, value)
                && low_bits.is_some_and(|low| mask & low == low) =>
            {
                self.keep(value, x)
            }
            // store32(extend(x))  ==  store32(x)
            _ if self.body[value].ty == Type::I64 && bytes <= 4 && narrowing_gain(self.body, value) > 0 => {
                narrow(self.body, value);
                Some(())
            }
            _ => None,
        }?;
        self.body[id].op = Op::Access(store(self.body[value].ty, bytes)?, arg);
        Some(())
    }

    /// A copy or fill of 1, 2, 4 or 8 bytes is one store. An empty one still checks its bounds.
    pub(super) fn bulk(&mut self, id: ExprId) -> Fired {
        let &[to, source, length] = self.body.operands(id) else { return None };
        let (bytes, load) = match self.body.as_integer(length)? {
            1 => (1, Access::I32Load8U),
            2 => (2, Access::I32Load16U),
            4 => (4, Access::I32Load),
            8 => (8, Access::I64Load),
            _ => return None,
        };
        let (memory, value) = match self.body[id].op {
            Op::MemoryCopy(to, from) => {
                (to, self.body.add(Op::Access(load, MemArg::new(from, 0, 0)), load.result(), &[source]))
            }
            Op::MemoryFill(memory) if bytes == 1 => (memory, source),
            Op::MemoryFill(memory) => {
                let byte = self.body.as_integer(source).filter(|byte| matches!(byte & 0xff, 0 | 0xff))?;
                (memory, self.body.literal(Literal::integer(load.result(), (byte as i8).into())))
            }
            _ => return None,
        };
        self.body.set(
            id,
            Op::Access(store(load.result(), bytes)?, MemArg::new(memory, 0, 0)),
            Type::VOID,
            &[to, value],
        );
        Some(())
    }
}
