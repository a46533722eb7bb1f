//! Loads, stores and atomic operations. There is one thread, so atomics only check their alignment.

use wasm_hone_ir::{Access, AccessKind, Num};

use crate::store::{LinearMemory, span};
use crate::{Bound, Error, Trap, eval};

#[inline(always)]
fn read<const N: usize>(memory: &[u8], address: u64) -> Result<[u8; N], Trap> {
    let bytes = span(address, N as u64, memory.len()).and_then(|range| memory[range].try_into().ok());
    bytes.ok_or(Trap::MemoryOutOfBounds)
}

#[inline(always)]
fn write<const N: usize>(memory: &mut [u8], address: u64, bytes: [u8; N]) -> Result<(), Trap> {
    let range = span(address, N as u64, memory.len()).ok_or(Trap::MemoryOutOfBounds)?;
    memory[range].copy_from_slice(&bytes);
    Ok(())
}

/// Reads `bytes` bytes, zero-extended.
#[inline(always)]
fn load_bytes(bytes: u8, memory: &[u8], address: u64) -> Result<u128, Trap> {
    Ok(match bytes {
        4 => u32::from_le_bytes(read(memory, address)?).into(),
        8 => u64::from_le_bytes(read(memory, address)?).into(),
        1 => u8::from_le_bytes(read(memory, address)?).into(),
        2 => u16::from_le_bytes(read(memory, address)?).into(),
        _ => u128::from_le_bytes(read(memory, address)?),
    })
}

#[inline(always)]
pub(super) fn load(access: Access, memory: &[u8], address: u64) -> Result<u128, Trap> {
    use Access::*;
    let bits = load_bytes(access.bytes(), memory, address)?;
    let vector = |op: Num| eval::vector(op, bits, 0, 0, &mut false);
    Ok(match access {
        I32Load8S => (bits as i8 as u32).into(),
        I32Load16S => (bits as i16 as u32).into(),
        I64Load8S => (bits as i8 as u64).into(),
        I64Load16S => (bits as i16 as u64).into(),
        I64Load32S => (bits as i32 as u64).into(),
        V128Load8x8S => vector(Num::I16x8ExtendLowI8x16S),
        V128Load8x8U => vector(Num::I16x8ExtendLowI8x16U),
        V128Load16x4S => vector(Num::I32x4ExtendLowI16x8S),
        V128Load16x4U => vector(Num::I32x4ExtendLowI16x8U),
        V128Load32x2S => vector(Num::I64x2ExtendLowI32x4S),
        V128Load32x2U => vector(Num::I64x2ExtendLowI32x4U),
        V128Load8Splat => vector(Num::I8x16Splat),
        V128Load16Splat => vector(Num::I16x8Splat),
        V128Load32Splat => vector(Num::I32x4Splat),
        V128Load64Splat => vector(Num::I64x2Splat),
        _ => bits,
    })
}

/// Writes the low `bytes` bytes of `value`.
#[inline(always)]
pub(super) fn store(bytes: u8, memory: &mut [u8], address: u64, value: u128) -> Result<(), Trap> {
    match bytes {
        4 => write(memory, address, (value as u32).to_le_bytes()),
        8 => write(memory, address, (value as u64).to_le_bytes()),
        1 => write(memory, address, (value as u8).to_le_bytes()),
        2 => write(memory, address, (value as u16).to_le_bytes()),
        _ => write(memory, address, value.to_le_bytes()),
    }
}

/// Runs an atomic access, or one to a lane. `operands` are those after the address.
pub(super) fn other(
    access: Access,
    lane: u8,
    memory: &mut LinearMemory,
    address: u64,
    operands: &[u128],
) -> Result<u128, Error> {
    let bytes = access.bytes();
    let old = load_bytes(bytes, &memory.bytes, address)?;
    if !access.has_lane() && !address.is_multiple_of(bytes.into()) {
        return Err(Trap::UnalignedAtomic.into());
    }
    let (mask, shift) = ((1 << (8 * bytes)) - 1, 8 * bytes * lane);
    let new = match access.kind() {
        AccessKind::LoadLane => return Ok(operands[0] & !(mask << shift) | old << shift),
        AccessKind::AtomicLoad => return Ok(old),
        AccessKind::Sync if access == Access::MemoryAtomicNotify => return Ok(0),
        AccessKind::Sync => return wait(memory.shared, old == operands[0], operands[1] as i64),
        AccessKind::StoreLane => operands[0] >> shift,
        AccessKind::AtomicRmw => {
            // The encodings come in runs of seven widths for each operation.
            match (access.opcode().code() - Access::I32AtomicRmwAdd.opcode().code()) / 7 {
                0 => old.wrapping_add(operands[0]),
                1 => old.wrapping_sub(operands[0]),
                2 => old & operands[0],
                3 => old | operands[0],
                4 => old ^ operands[0],
                5 => operands[0],
                _ if old == operands[0] & mask => operands[1],
                _ => old,
            }
        }
        _ => operands[0],
    };
    store(bytes, &mut memory.bytes, address, new)?;
    Ok(old)
}

/// No other thread can end a wait, so it times out at once or lasts forever.
fn wait(is_shared: bool, is_expected: bool, timeout: i64) -> Result<u128, Error> {
    const NOT_EQUAL: u128 = 1;
    const TIMED_OUT: u128 = 2;
    match (is_shared, is_expected) {
        (false, _) => Err(Trap::UnsharedWait.into()),
        (_, false) => Ok(NOT_EQUAL),
        _ if timeout < 0 => Err(Bound::Fuel.into()),
        _ => Ok(TIMED_OUT),
    }
}
