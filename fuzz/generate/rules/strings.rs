//! The `stringref` instructions.

use wasm_hone_ir::{HeapType, Num, Op, Opcode, Type};

use super::{I32, REFERENCE, Rule};
use crate::generate::classes::reference_to;
use crate::generate::{Generator, require};

pub(super) const RULES: &[Rule] = &[
    (REFERENCE, 30, 2, Generator::make_string),
    (REFERENCE, 5, 2, Generator::string_or_else),
    (I32, 14, 2, Generator::use_string),
];

/// The constants, in WTF-8. The last two are the halves of a surrogate pair.
pub(in crate::generate) const STRINGS: &[&[u8]] =
    &[b"", b"a", b"ab", b"b\"\\\n\0", "é€".as_bytes(), "😀".as_bytes(), b"\xed\xa0\xbd", b"\xed\xb8\x80"];

const STRING: Type = Type::non_null(HeapType::String);
const AS_WTF16: Opcode = Opcode::prefixed(0xfb, 0x98);

impl Generator {
    /// Emits a string of at most `len` code units, or of exactly that many if `is_padded`.
    fn short_string(&mut self, len: i32, is_padded: bool, size: u32) {
        self.non_null(STRING, size);
        if is_padded {
            self.emit(&[Op::StringConst(wasm_hone_ir::Id::new(2)), Op::StringConcat]);
        }
        self.opcode(AS_WTF16);
        self.emit(&[Op::I32Const(0), Op::I32Const(len), Op::StringSlice]);
    }

    fn uses_utf8(&self) -> bool {
        !self.style.lowerable && self.dice.percent(30)
    }

    /// Emits one of the two arrays that strings convert from and to, and returns whether it is of bytes.
    fn text_array(&mut self, size: u32) -> bool {
        let is_utf8 = self.uses_utf8();
        self.non_null(reference_to(self.arrays[usize::from(is_utf8)].0), size);
        is_utf8
    }

    fn make_string(&mut self, ty: Type, size: u32) -> Option<()> {
        require(ty.heap() == Some(HeapType::String))?;
        match self.dice.between(0, 5) {
            0 | 1 => {
                // One side is cut, so that a string cannot double on every trip of a loop.
                self.non_null(STRING, size / 2);
                if self.dice.percent(60) {
                    self.constant(STRING)
                } else {
                    self.short_string(3, false, size / 2)
                }
                self.emit(&[Op::StringConcat]);
            }
            2 => {
                self.non_null(STRING, size);
                self.opcode(AS_WTF16);
                self.small(Type::I32, 1, 1);
                self.small(Type::I32, self.dice.pick(&[3, 7, -1]), 1);
                self.emit(&[Op::StringSlice]);
            }
            3 => {
                self.small(
                    Type::I32,
                    if self.takes_risk() { -1 } else { self.dice.pick(&[0x7f, 0xdfff, 0x1ffff]) },
                    size,
                );
                self.emit(&[Op::StringFromCodePoint]);
            }
            _ => {
                let is_utf8 = self.text_array(size);
                self.small(Type::I32, 1, 1);
                self.emit(&[Op::I32Const(if self.takes_risk() {
                    6
                } else {
                    self.dice.between(1, 4) as i32
                })]);
                self.emit(&[if is_utf8 { Op::StringNewLossyUtf8Array } else { Op::StringNewWtf16Array }]);
            }
        }
        Some(())
    }

    /// A host value if it is a string, and otherwise a constant.
    fn string_or_else(&mut self, ty: Type, size: u32) -> Option<()> {
        require(ty.heap() == Some(HeapType::String))?;
        let (local, end) = (self.temporary(Type::EXTERNREF), self.open_block(ty));
        self.value(self.dice.pick(&[Type::EXTERNREF, ty]), size);
        self.tee(local);
        match self.dice.between(0, 2) {
            0 => self.emit_br_on_cast(false, end, Type::EXTERNREF, ty),
            choice => {
                self.emit(&[Op::RefTest(ty)]);
                let failed = self.open_if(Type::EXTERNREF);
                self.get(local);
                if choice == 1 {
                    self.emit(&[Op::RefCast(ty)]);
                } else {
                    self.emit_br_on_cast(true, failed, Type::EXTERNREF, ty);
                }
                self.emit(&[Op::Br(end)]);
                self.otherwise();
                self.get(local);
                self.close();
            }
        }
        self.emit(&[Op::Drop]);
        self.constant(ty);
        self.close();
        Some(())
    }

    fn use_string(&mut self, _: Type, size: u32) -> Option<()> {
        match self.dice.between(0, 6) {
            0 => {
                self.operands(&[STRING.with_nullable(true); 2], size);
                self.emit(&[Op::StringEq]);
            }
            1 => {
                (0..2).for_each(|_| self.non_null(STRING, size / 2));
                self.emit(&[Op::StringCompare]);
            }
            2 => {
                self.short_string(2, !self.takes_risk(), size);
                self.opcode(AS_WTF16);
                self.small(Type::I32, 1, 1);
                self.emit(&[Op::StringGetCodeUnit]);
            }
            3 if !self.frame.is_pure => {
                self.short_string(1, false, size / 2);
                let is_utf8 = self.text_array(size / 2);
                self.small(Type::I32, 1, 1);
                self.emit(&[if is_utf8 {
                    Op::StringEncodeLossyUtf8Array
                } else {
                    Op::StringEncodeWtf16Array
                }]);
            }
            4 => {
                self.value(self.dice.pick(&[Type::EXTERNREF, STRING.with_nullable(true)]), size);
                self.emit(&[Op::StringTest]);
            }
            _ => {
                self.non_null(STRING, size);
                self.emit(&[if self.uses_utf8() { Op::StringMeasureUtf8 } else { Op::StringMeasureWtf16 }]);
            }
        }
        Some(())
    }

    /// Turns the string on the stack into an `i32` that depends on its length and its order.
    pub(super) fn summarize_string(&mut self) -> Type {
        let local = self.temporary(STRING);
        self.emit(&[Op::LocalTee(local), Op::StringMeasureWtf16, Op::I32Const(2), Op::Num(Num::I32Shl)]);
        self.emit(&[Op::LocalGet(local)]);
        self.constant(STRING);
        self.emit(&[Op::StringCompare, Op::Num(Num::I32Add)]);
        Type::I32
    }
}
