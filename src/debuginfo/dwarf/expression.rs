//! DWARF expressions, split at the operations that depend on the code.

use gimli::{Operation, UnitRef};
use wasm_encoder::Encode;

use super::Slice;

/// The kinds of `DW_OP_WASM_location`.
const LOCAL: u8 = 0;
const FIXED_WIDTH_GLOBAL: u8 = 3;

#[derive(Clone, PartialEq)]
pub(super) enum Term {
    /// Operations that mean the same anywhere in the output.
    Fixed(Vec<u8>),
    /// The value of this local of the input.
    Local(u32),
    /// The frame base plus this offset.
    Frame(i64),
}

/// Splits `expression`, and renumbers its `globals`. Nothing if it needs what cannot be followed: a
/// removed global, the operand stack, a value on entry, or another entry.
pub(super) fn parse(
    expression: Slice<'_>,
    unit: UnitRef<'_, Slice<'_>>,
    globals: &[Option<u32>],
) -> Option<Vec<Term>> {
    let (mut terms, mut rest) = (Vec::new(), expression);
    let (mut has_jump, mut changes_length) = (false, false);
    while !rest.is_empty() {
        let before = rest.slice();
        let operation = Operation::parse(&mut rest, unit.encoding()).ok()?;
        let raw = &before[..before.len() - rest.len()];
        has_jump |= matches!(operation, Operation::Bra { .. } | Operation::Skip { .. });
        let term = match operation {
            Operation::WasmLocal { index } => Term::Local(index),
            Operation::FrameOffset { offset } => Term::Frame(offset),
            Operation::WasmGlobal { index } => {
                let index = (*globals.get(index as usize)?)?.to_le_bytes();
                Term::Fixed([&[gimli::DW_OP_WASM_location.0, FIXED_WIDTH_GLOBAL][..], &index].concat())
            }
            // The expression may move to a unit with another table of addresses.
            Operation::AddressIndex { index } => {
                let address = unit.address(index).ok()?.to_le_bytes();
                Term::Fixed(
                    [&[gimli::DW_OP_addr.0], &address[..unit.encoding().address_size.into()]].concat(),
                )
            }
            Operation::ConstantIndex { index } => {
                let mut bytes = vec![gimli::DW_OP_constu.0];
                unit.address(index).ok()?.encode(&mut bytes);
                Term::Fixed(bytes)
            }
            Operation::Deref { base_type, .. }
            | Operation::Convert { base_type }
            | Operation::Reinterpret { base_type }
                if base_type.0 != 0 =>
            {
                return None;
            }
            Operation::WasmStack { .. }
            | Operation::EntryValue { .. }
            | Operation::CallFrameCFA
            | Operation::Call { .. }
            | Operation::ImplicitPointer { .. }
            | Operation::ParameterRef { .. }
            | Operation::RegisterOffset { .. }
            | Operation::TypedLiteral { .. }
            | Operation::VariableValue { .. } => return None,
            _ => Term::Fixed(raw.to_vec()),
        };
        changes_length |= !matches!(&term, Term::Fixed(bytes) if bytes.len() == raw.len());
        terms.push(term);
    }
    (!(has_jump && changes_length)).then_some(terms)
}

/// The expression, if it is the same everywhere.
pub(super) fn as_fixed(terms: &[Term]) -> Option<Vec<u8>> {
    let parts = terms.iter().map(|term| if let Term::Fixed(bytes) = term { Some(&bytes[..]) } else { None });
    parts.collect::<Option<Vec<_>>>().map(|parts| parts.concat())
}

pub(super) fn local(index: u32) -> Vec<u8> {
    let mut bytes = vec![gimli::DW_OP_WASM_location.0, LOCAL];
    index.encode(&mut bytes);
    bytes
}

pub(super) fn frame_base_plus(offset: i64) -> Vec<u8> {
    let mut bytes = vec![gimli::DW_OP_fbreg.0];
    offset.encode(&mut bytes);
    bytes
}

pub(super) fn local_plus(index: u32, offset: i64) -> Vec<u8> {
    let mut bytes = local(index);
    bytes.push(gimli::DW_OP_consts.0);
    offset.encode(&mut bytes);
    bytes.push(gimli::DW_OP_plus.0);
    bytes
}
