//! String instructions, and the marks that stand for them.

use wasm_encoder::Encode;
use wasm_hone_ir::{Body, Features, HeapType, Module, Op, Opcode, Type};
use wasmparser::BinaryReader;

const PREFIX: u8 = 0xfb;
const ARRAY_NEW_FIXED: u32 = 0x08;
const CONST: u32 = 0x82;
const AS_WTF16_CODE: u32 = 0x98;

/// `string.as_wtf16`, which engines want before `stringview_wtf16.*`. In the IR a view is its string.
pub(crate) const AS_WTF16: Opcode = Opcode::prefixed(PREFIX, AS_WTF16_CODE as u16);

/// A mark's type index is this plus an opcode, or plus 256 and the index of a constant. A module
/// may have a million types.
const FIRST_MARK: u32 = 0xc000_0000;
const FIRST_CONST_MARK: u32 = FIRST_MARK + 0x100;

#[derive(Clone, Copy)]
pub(crate) enum Instruction {
    /// `string.const`, with its index in the string section.
    Const(u32),
    AsWtf16,
    /// An operator with no immediates.
    Plain(Op),
}

impl Instruction {
    /// The instruction with this opcode, but for `string.const`.
    fn from_code(code: u32) -> Option<Self> {
        match code {
            AS_WTF16_CODE => Some(Self::AsWtf16),
            CONST | 0x100.. => None,
            _ => Op::from_opcode(Opcode::prefixed(PREFIX, code as u16))
                .filter(|op| op.feature() == Features::STRINGS)
                .map(Self::Plain),
        }
    }

    fn code(self) -> u32 {
        match self {
            Self::Const(_) => CONST,
            Self::AsWtf16 => AS_WTF16_CODE,
            Self::Plain(op) => op.opcode().map_or(0, |opcode| opcode.code().into()),
        }
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Const(_) => "string.const",
            Self::AsWtf16 => "string.as_wtf16",
            Self::Plain(op) => op.name(),
        }
    }

    pub(crate) fn named(name: &str) -> Option<Self> {
        (0x80..0x100).filter_map(Self::from_code).find(|instruction| instruction.name() == name)
    }

    /// The operands and the result.
    pub(super) fn signature(self) -> (Vec<Type>, Type) {
        let string = Type::non_null(HeapType::String);
        match self {
            Self::Const(_) => (Vec::new(), string),
            Self::AsWtf16 => (vec![string.with_nullable(true)], string),
            Self::Plain(op) => {
                let signature = Module::default().op_signature(&Body::new(&[]), op, Type::VOID);
                signature
                    .map(|signature| (signature.params.to_vec(), signature.result))
                    .expect("the operator has fixed types")
            }
        }
    }

    /// Reads the next instruction if it is one of these.
    pub(super) fn read(reader: &mut BinaryReader<'_>) -> Option<Self> {
        let mut ahead = reader.clone();
        let instruction = match (ahead.read_u8().ok()?, ahead.read_var_u32().ok()?) {
            (PREFIX, CONST) => Self::Const(ahead.read_var_u32().ok()?),
            (PREFIX, code) => Self::from_code(code)?,
            _ => return None,
        };
        *reader = ahead;
        Some(instruction)
    }

    pub(super) fn write(self, bytes: &mut Vec<u8>) {
        bytes.push(PREFIX);
        self.code().encode(bytes);
        if let Self::Const(index) = self {
            index.encode(bytes);
        }
    }

    /// The instruction that an `array.new_fixed` with this type index stands for.
    pub(crate) fn from_mark(type_index: u32) -> Option<Self> {
        match type_index.checked_sub(FIRST_CONST_MARK) {
            Some(index) => Some(Self::Const(index)),
            None => Self::from_code(type_index.checked_sub(FIRST_MARK)?),
        }
    }

    /// The immediates of the mark, which takes as many operands as the instruction.
    fn mark(self) -> [u32; 2] {
        let type_index = if let Self::Const(index) = self {
            FIRST_CONST_MARK.saturating_add(index)
        } else {
            FIRST_MARK + self.code()
        };
        [type_index, self.signature().0.len() as u32]
    }

    pub(crate) fn mark_text(self) -> String {
        let [type_index, count] = self.mark();
        format!("array.new_fixed {type_index} {count}")
    }

    pub(super) fn write_mark(self, bytes: &mut Vec<u8>) {
        bytes.push(PREFIX);
        ARRAY_NEW_FIXED.encode(bytes);
        self.mark().iter().for_each(|immediate| immediate.encode(bytes));
    }

    /// Reads the next instruction if it is a mark.
    pub(crate) fn read_mark(reader: &mut BinaryReader<'_>) -> Option<Self> {
        let mut ahead = reader.clone();
        if (ahead.read_u8().ok()?, ahead.read_var_u32().ok()?) != (PREFIX, ARRAY_NEW_FIXED) {
            return None;
        }
        let (instruction, _count) =
            (Self::from_mark(ahead.read_var_u32().ok()?)?, ahead.read_var_u32().ok()?);
        *reader = ahead;
        Some(instruction)
    }
}
