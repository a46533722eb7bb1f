//! The inner loop: everything that stays in one frame and leaves the heap alone.

use wasm_hone_ir::Features;

use super::access;
use crate::compile::{Code, Instr};
use crate::{Bound, Error, Store, eval};

impl Store {
    /// Runs from `next` on, up to an instruction that needs more of the store, and returns that.
    #[inline(always)]
    pub(super) fn run_straight(
        &mut self,
        code: &Code,
        base: usize,
        next: &mut usize,
    ) -> Result<Instr, Error> {
        let slots = &mut self.stack.slots[base..];
        let (instrs, latitude) = (code.instrs.as_slice(), &mut self.latitude);
        let (memories, globals) = (&mut self.memories, &mut self.globals);
        let mut pc = *next;

        macro_rules! slot {
            ($slot:expr) => {
                slots[$slot as usize]
            };
        }
        macro_rules! low {
            ($slot:expr) => {
                slots[$slot as usize] as u64
            };
        }

        loop {
            let instr = &instrs[pc];
            pc += 1;
            match *instr {
                Instr::Copy { to, from } => slot!(to) = slot!(from),
                Instr::CopyMany { to, from, count } => {
                    slots.copy_within(from as usize..(from + count) as usize, to as usize);
                }
                Instr::Const { to, bits } => slot!(to) = bits.into(),
                Instr::VectorConst { to, index } => slot!(to) = code.vectors[index as usize],
                Instr::Scalar { op, to, a, b } => {
                    slot!(to) = eval::scalar(op, low!(a), low!(b), &mut latitude.made_nan)?.into();
                }
                Instr::ScalarConst { op, to, a, b } => {
                    slot!(to) = eval::scalar(op, low!(a), b, &mut latitude.made_nan)?.into();
                }
                Instr::Vector { op, to, a, b, c } => {
                    slot!(to) = eval::vector(op, slot!(a), slot!(b), slot!(c), &mut latitude.exposed_nan);
                    latitude.made_nan |= latitude.exposed_nan;
                    latitude.relaxed_simd |= op.feature() == Features::RELAXED_SIMD;
                }
                Instr::Lane { op, lane, to, a, b } => slot!(to) = eval::lane(op, lane, slot!(a), slot!(b)),
                Instr::Shuffle { lanes, to, a, b } => {
                    slot!(to) = eval::shuffle(code.vectors[lanes as usize], slot!(a), slot!(b));
                }
                Instr::WideArithmetic { op, to, args } => {
                    let count = op.params().len() as u32;
                    let operands = [0, 1, 2, 3].map(|position| low!(args + position % count) as i64);
                    let halves =
                        eval::fold_wide(op, &operands[..count as usize]).expect("the operator is wide");
                    [slot!(to), slot!(to + 1)] = halves.map(|half| u128::from(half as u64));
                }
                Instr::Select { to, a, b, condition } => {
                    slot!(to) = slot!(if low!(condition) != 0 { a } else { b });
                }
                Instr::GlobalGet { to, global } => slot!(to) = globals[global].bits,
                Instr::GlobalSet { from, global } => globals[global].bits = slot!(from),
                Instr::Load { access, to, address, memory, offset } => {
                    slot!(to) =
                        access::load(access, &memories[memory].bytes, low!(address).saturating_add(offset))?;
                }
                Instr::Store { bytes, from, address, memory, offset } => {
                    let address = low!(address).saturating_add(offset);
                    access::store(bytes, &mut memories[memory].bytes, address, slot!(from))?;
                }
                Instr::Access { access, lane, to, args, memory, offset } => {
                    let (address, operands) =
                        (low!(args).saturating_add(offset), &slots[args as usize + 1..]);
                    slot!(to) = access::other(access, lane, &mut memories[memory], address, operands)?;
                }
                Instr::WatchNan { is_64, slot } => {
                    let bits = low!(slot);
                    let is_nan = if is_64 {
                        f64::from_bits(bits).is_nan()
                    } else {
                        f32::from_bits(bits as u32).is_nan()
                    };
                    latitude.exposed_nan |= latitude.made_nan && is_nan;
                }
                Instr::Jump { target } => pc = target as usize,
                Instr::JumpIf { slot, target } => {
                    if low!(slot) != 0 {
                        pc = target as usize;
                    }
                }
                Instr::JumpUnless { slot, target } => {
                    if low!(slot) == 0 {
                        pc = target as usize;
                    }
                }
                Instr::Skip { slot, last } => pc += last.min(low!(slot) as u32) as usize,
                Instr::Turn => self.bounds.fuel = self.bounds.fuel.checked_sub(1).ok_or(Bound::Fuel)?,
                _ => {
                    *next = pc;
                    return Ok(*instr);
                }
            }
        }
    }
}
