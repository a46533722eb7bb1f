//! Linear memory. Addresses fall in a small range, so that accesses often overlap.

use wasm_hone_ir::{Access, AccessKind, DataId, Features, Id, MemArg, MemoryId, Num, Op, Type};

use super::{INTEGER, NUMBER, Rule, STATEMENT};
use crate::generate::emit::{int, sized};
use crate::generate::items::{PAGE, PASSIVE_LEN};
use crate::generate::scope::Role;
use crate::generate::{Generator, Slot, require};

pub(super) const RULES: &[Rule] = &[
    (NUMBER, 11, 2, Generator::any_access),
    (STATEMENT, 11, 3, Generator::any_access),
    (STATEMENT, 4, 4, Generator::same_address),
    (STATEMENT, 2, 4, Generator::adjacent_stores),
    (STATEMENT, 4, 2, Generator::set_pointer),
    (STATEMENT, 2, 8, Generator::stack_frame),
    (STATEMENT, 3, 3, Generator::bulk),
    (STATEMENT, 1, 2, Generator::drop_data_or_fence),
    (INTEGER, 1, 2, Generator::size_or_grow),
];

impl Generator {
    fn any_memory(&self) -> (MemoryId, Type) {
        let index = self.dice.index(self.memories.len());
        (MemoryId::new(index), self.memories[index].index_type)
    }

    /// Emits an address that is a multiple of `align`.
    fn address(&mut self, memory: MemoryId, align: i64, size: u32) {
        let (ty, low) = (self.memories[memory.index()].index_type, self.low_address());
        if self.takes_risk() {
            let edge = self.dice.pick(&[PAGE - 8, PAGE - 4, PAGE - 1, PAGE, PAGE + 1, -4, -1, 1 << 32]);
            if self.dice.percent(50) {
                return self.emit(&[int(ty, edge)]);
            }
            // An address that wraps around to a valid one, or does not.
            self.masked(ty, 0xc, size);
            let step = int(ty, self.dice.pick(&[0, 4, 8, 16]));
            return self.emit(&[int(ty, edge), sized(ty, Num::I32Add), step, sized(ty, Num::I32Add)]);
        }
        let pointer = self.readable(|local| local.role == Role::Pointer(memory));
        let step = self.dice.bits() as i64 & 31 & -align;
        match pointer {
            Some(pointer) if self.dice.percent(60) => {
                self.get(pointer);
                if self.dice.percent(30) {
                    self.emit(&[int(ty, step), sized(ty, Num::I32Add)]);
                }
            }
            _ if self.dice.percent(50) => self.emit(&[int(ty, low + step)]),
            _ => {
                self.masked(ty, 63 & -align, size);
                if low > 0 || self.dice.percent(30) {
                    self.emit(&[int(ty, low + step), sized(ty, Num::I32Add)]);
                }
            }
        }
    }

    /// An operator that gives `ty` and that this function may use.
    fn access_giving(&self, ty: Type) -> Option<Access> {
        let fits = |access: &Access| {
            let only_reads = matches!(access.kind(), AccessKind::Load | AccessKind::LoadLane);
            let is_wanted = access.feature() != Features::THREADS || self.dice.percent(15);
            let blocks = access.kind() == AccessKind::Sync;
            access.result() == ty && is_wanted && !blocks && (only_reads || !self.frame.is_pure)
        };
        (0..60).map(|_| self.dice.pick(&self.accesses)).find(fits)
    }

    fn alignment(&self, access: Access) -> i64 {
        let is_natural = access.feature() == Features::THREADS || self.dice.percent(75);
        if is_natural { access.bytes().into() } else { 1 }
    }

    /// Emits the rest of `access`, whose address is on the stack.
    fn finish_access(&mut self, access: Access, memory: MemoryId, offset: u64, size: u32) {
        access.params().iter().for_each(|&ty| self.settled(ty, size));
        let lane = if access.has_lane() { self.dice.index(16 / usize::from(access.bytes())) } else { 0 };
        self.emit(&[Op::Access(access, MemArg::natural(access, memory, offset).with_lane(lane as u8))]);
    }

    fn any_access(&mut self, ty: Type, size: u32) -> Option<()> {
        let (access, (memory, _)) = (self.access_giving(ty)?, self.any_memory());
        let align = self.alignment(access);
        self.address(memory, align, size / 2);
        let offset = match self.takes_risk() && self.dice.percent(30) {
            true => self.dice.pick(&[PAGE as u64 - 8, u64::from(u32::MAX) - 7]),
            false => self.dice.pick(&[0, 0, 1, 2]) * align as u64,
        };
        self.finish_access(access, memory, offset, size / 2);
        Some(())
    }

    /// Loads and stores at one address, with other code between them.
    fn same_address(&mut self, _: Type, size: u32) -> Option<()> {
        self.allow_effects()?;
        let (memory, _) = self.any_memory();
        let address = self.fragment(|generator| generator.address(memory, 16, 1));
        let ty = Some(self.any_type()).filter(|ty| !ty.is_ref()).unwrap_or(Type::I32);
        let whole = |access: &&Access| access.feature() != Features::THREADS && !access.has_lane();
        let store = self.accesses.iter().filter(whole).find(|access| access.params() == [ty]).copied();
        let load = self.accesses.iter().filter(whole).find(|access| access.result() == ty).copied();
        for _ in 0..self.dice.between(2, 4) {
            let (result, usual) = self.dice.pick(&[(Type::VOID, store), (ty, load)]);
            let Some(access) = (if self.dice.percent(60) { usual } else { self.access_giving(result) })
            else {
                continue;
            };
            self.paste(&address);
            let offset = if self.dice.percent(80) { 0 } else { self.alignment(access) as u64 };
            self.finish_access(access, memory, offset, 2);
            self.consume(result);
            self.statements(self.dice.pick(&[0, 0, size / 2]));
        }
        Some(())
    }

    /// Constants stored side by side, as when a struct is initialized.
    fn adjacent_stores(&mut self, _: Type, _: u32) -> Option<()> {
        self.allow_effects()?;
        let (memory, _) = self.any_memory();
        let address = self.fragment(|generator| generator.address(memory, 1, 1));
        let access =
            self.dice.pick(&[Access::I32Store, Access::I32Store, Access::I32Store16, Access::I32Store8]);
        let mut offsets: Vec<u64> = (0..self.dice.between(2, 4)).map(u64::from).collect();
        if self.dice.percent(40) {
            offsets.reverse();
        }
        for offset in offsets {
            self.paste(&address);
            self.literal(Type::I32);
            self.emit(&[Op::Access(
                access,
                MemArg::natural(access, memory, offset * u64::from(access.bytes())),
            )]);
        }
        Some(())
    }

    fn set_pointer(&mut self, _: Type, size: u32) -> Option<()> {
        let (memory, ty) = self.any_memory();
        let old =
            self.readable(|local| local.role == Role::Pointer(memory)).filter(|_| self.dice.percent(60));
        self.address(memory, 16, size);
        let pointer = old.unwrap_or_else(|| self.add_local(Slot::plain(ty), Role::Pointer(memory)));
        self.set(pointer);
        Some(())
    }

    /// Code with a frame on the shadow stack.
    fn stack_frame(&mut self, _: Type, size: u32) -> Option<()> {
        self.allow_effects()?;
        require(self.memories[0].index_type == Type::I32)?;
        let (top, frame) = (self.stack_pointer, self.temporary(Type::I32));
        let pointer = self.add_local(Slot::plain(Type::I32), Role::Pointer(MemoryId::new(0)));
        self.emit(&[Op::GlobalGet(top), Op::I32Const(16), Op::Num(Num::I32Sub), Op::LocalTee(frame)]);
        self.tee(pointer);
        self.emit(&[Op::GlobalSet(top)]);
        self.statements(size);
        self.emit(&[Op::LocalGet(frame), Op::I32Const(16), Op::Num(Num::I32Add), Op::GlobalSet(top)]);
        Some(())
    }

    /// A data segment to read, which is passive unless a risk is taken.
    pub(super) fn any_data(&self) -> Option<DataId> {
        let is_risky = self.takes_risk();
        let usable = self.data.iter().enumerate().filter(|(_, data)| is_risky || data.placement.is_none());
        self.dice.choose(usable).map(|(index, _)| DataId::new(index))
    }

    fn bulk(&mut self, _: Type, size: u32) -> Option<()> {
        self.allow_effects()?;
        require(self.has(Features::BULK_MEMORY_OPT))?;
        let ((to, to_type), (from, from_type)) = (self.any_memory(), self.any_memory());
        self.address(to, 1, size / 3);
        let (op, length_type) = match self.any_data() {
            Some(data) if self.has(Features::BULK_MEMORY) && self.dice.percent(35) => {
                let start =
                    if self.takes_risk() { self.dice.pick(&[PASSIVE_LEN.into(), 1 << 31]) } else { 0 };
                self.small(Type::I32, 15, 1);
                if start > 0 {
                    self.emit(&[int(Type::I32, start), Op::Num(Num::I32Or)]);
                }
                (Op::MemoryInit(data, to), Type::I32)
            }
            _ if self.dice.percent(50) => {
                self.value(Type::I32, size / 3);
                (Op::MemoryFill(to), to_type)
            }
            _ => {
                self.address(from, 1, size / 3);
                (Op::MemoryCopy(to, from), to_type.min(from_type))
            }
        };
        if self.dice.percent(70) {
            self.emit(&[int(length_type, self.dice.pick(&[0, 0, 1, 2, 3, 4, 8, 12, 16, 24]))]);
        } else {
            self.masked(length_type, 15, size / 3);
        }
        self.emit(&[op]);
        Some(())
    }

    fn drop_data_or_fence(&mut self, _: Type, _: u32) -> Option<()> {
        self.allow_effects()?;
        let data = self.any_data().filter(|_| self.has(Features::BULK_MEMORY) && self.style.risk > 0);
        let fence = self.has(Features::THREADS).then_some(Op::AtomicFence);
        self.emit(&[fence.or(data.filter(|_| self.dice.percent(30)).map(Op::DataDrop))?]);
        Some(())
    }

    fn size_or_grow(&mut self, ty: Type, size: u32) -> Option<()> {
        let (memory, index_type) = self.any_memory();
        require(ty == index_type)?;
        if self.frame.is_pure || self.dice.percent(65) {
            self.emit(&[Op::MemorySize(memory)]);
        } else {
            self.small(ty, 1, size);
            self.emit(&[Op::MemoryGrow(memory)]);
        }
        Some(())
    }
}
