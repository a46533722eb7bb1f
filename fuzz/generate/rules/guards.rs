//! Code that is safe only because an exit comes before it. The other rules avoid traps by masking
//! values, which stays safe in any order.

use wasm_hone_ir::{Access, Features, Id, LocalId, MemArg, MemoryId, Num, Op, Type};

use super::objects::read_op;
use super::{I32, Rule};
use crate::generate::classes::reference_to;
use crate::generate::{Generator, require};

pub(super) const RULES: &[Rule] = &[(I32, 4, 4, Generator::guarded_use)];

/// Two ways to make an `i32` of a local.
struct Hazard {
    subject: LocalId,
    /// Tells whether `usage` would trap.
    test: Vec<Op>,
    usage: Vec<Op>,
}

impl Generator {
    /// `y = (unsafe(x) ? exit : value); use(x) - y`, and the like.
    fn guarded_use(&mut self, _: Type, size: u32) -> Option<()> {
        let Hazard { subject, test, usage } = match self.dice.between(0, 3) {
            0 => self.zero_divisor(size / 3),
            1 => self.wild_address(size / 3)?,
            _ => self.wrong_object(size / 3)?,
        };
        let end = self.open_block(Type::I32);
        if self.dice.percent(40) {
            self.value(Type::I32, size / 3);
            self.get(subject);
            self.emit(&test);
            self.emit(&[Op::BrIf(end)]);
        } else {
            self.open_block(Type::I32);
            self.get(subject);
            self.emit(&test);
            self.open_if(Type::VOID);
            self.diverge(size / 3);
            self.close();
            if self.dice.percent(15) {
                self.diverge(1)
            } else {
                self.value(Type::I32, size / 3)
            }
            self.close();
        }
        let held = self.dice.percent(50).then(|| self.temporary(Type::I32));
        held.into_iter().for_each(|held| self.set(held));
        self.get(subject);
        self.emit(&usage);
        held.into_iter().for_each(|held| self.get(held));
        if self.dice.percent(25) {
            self.condition(2);
            self.emit_select(Type::I32);
        } else {
            self.emit(&[Op::Num(self.dice.pick(&[Num::I32Add, Num::I32Sub, Num::I32LtU, Num::I32Eq]))]);
        }
        self.close();
        Some(())
    }

    /// Moves the value on the stack into a new local.
    fn subject(&mut self, ty: Type) -> LocalId {
        let subject = self.temporary(ty);
        self.set(subject);
        subject
    }

    fn zero_divisor(&mut self, size: u32) -> Hazard {
        self.masked(Type::I32, 3, size);
        let subject = self.subject(Type::I32);
        let usage = vec![Op::LocalGet(subject), Op::Num(Num::I32DivU)];
        Hazard { subject, test: vec![Op::Num(Num::I32Eqz)], usage }
    }

    fn wild_address(&mut self, size: u32) -> Option<Hazard> {
        require(self.memories.first()?.index_type == Type::I32)?;
        self.masked(Type::I32, 1, size);
        let low = Op::I32Const(self.low_address() as i32);
        self.emit(&[Op::I32Const(31), Op::Num(Num::I32Shl), low, Op::Num(Num::I32Or)]);
        let load = Op::Access(Access::I32Load, MemArg::natural(Access::I32Load, MemoryId::new(0), 0));
        let test = vec![Op::I32Const(0), Op::Num(Num::I32LtS)];
        Some(Hazard { subject: self.subject(Type::I32), test, usage: vec![load] })
    }

    /// A null, an object of another class, or a local that has no default.
    fn wrong_object(&mut self, size: u32) -> Option<Hazard> {
        require(self.has(Features::GC))?;
        let place = self.dice.choose(self.fields().filter(|place| place.3.holds == Type::I32))?;
        let class = reference_to(place.0);
        let ty = self.dice.pick(&[class, class.with_nullable(true), class.with_nullable(true), Type::ANYREF]);
        self.value(ty, size);
        let subject = self.subject(ty);
        if self.dice.percent(30) {
            self.value(ty, size);
            self.set(subject);
        }
        let read = read_op(place, false, false);
        Some(if ty == Type::ANYREF {
            let test = vec![Op::RefTest(class), Op::Num(Num::I32Eqz)];
            Hazard { subject, test, usage: vec![Op::RefCast(class), read] }
        } else {
            Hazard { subject, test: vec![Op::RefIsNull], usage: vec![read] }
        })
    }
}
