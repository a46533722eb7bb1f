//! The lengths of numbers in the binary format.

use wasm_hone_ir::Literal;

/// The bytes of `value` as an unsigned LEB128.
pub(crate) fn unsigned_len(value: u64) -> usize {
    (value | 1).ilog2() as usize / 7 + 1
}

fn signed_len(value: i64) -> usize {
    unsigned_len(((value ^ (value >> 63)) as u64) << 1)
}

/// The bytes of the instruction that gives `value`.
pub(crate) fn literal_len(value: Literal) -> usize {
    match value {
        Literal::I32(value) => 1 + signed_len(value.into()),
        Literal::I64(value) => 1 + signed_len(value),
        Literal::F32(_) => 5,
        Literal::F64(_) => 9,
        Literal::V128(_) => 18,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lengths_change_at_the_edges_of_seven_bits() {
        assert_eq!([0, 127, 128, 16_383, 16_384, u64::MAX].map(unsigned_len), [1, 1, 2, 2, 3, 10]);
        assert_eq!([0, 63, 64, -64, -65, i64::MIN, i64::MAX].map(signed_len), [1, 1, 2, 1, 2, 10, 10]);
    }
}
