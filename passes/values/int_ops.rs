//! Binary integer operators without their width, so that one rule serves `i32` and `i64`.

use wasm_hone_ir::{Body, ExprId, Num, Op, Type};

macro_rules! int_ops {
    ($($name:ident: $narrow:ident $wide:ident,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Int {
            $($name,)*
        }

        impl Int {
            /// The operator and the type of its operands.
            #[inline]
            pub(crate) fn of(num: Num) -> Option<(Self, Type)> {
                match num {
                    $(Num::$narrow => Some((Self::$name, Type::I32)), Num::$wide => Some((Self::$name, Type::I64)),)*
                    _ => None,
                }
            }

            /// The operator on operands of type `ty`.
            #[inline]
            pub(crate) fn on(self, ty: Type) -> Num {
                match self {
                    $(Self::$name => if ty == Type::I32 { Num::$narrow } else { Num::$wide },)*
                }
            }
        }
    };
}

int_ops! {
    Add: I32Add I64Add, Sub: I32Sub I64Sub, Mul: I32Mul I64Mul,
    DivS: I32DivS I64DivS, DivU: I32DivU I64DivU, RemS: I32RemS I64RemS, RemU: I32RemU I64RemU,
    And: I32And I64And, Or: I32Or I64Or, Xor: I32Xor I64Xor,
    Shl: I32Shl I64Shl, ShrS: I32ShrS I64ShrS, ShrU: I32ShrU I64ShrU, Rotl: I32Rotl I64Rotl, Rotr: I32Rotr I64Rotr,
    Eq: I32Eq I64Eq, Ne: I32Ne I64Ne,
    LtS: I32LtS I64LtS, LtU: I32LtU I64LtU, GtS: I32GtS I64GtS, GtU: I32GtU I64GtU,
    LeS: I32LeS I64LeS, LeU: I32LeU I64LeU, GeS: I32GeS I64GeS, GeU: I32GeU I64GeU,
}

/// Each comparison with the one that is true when it is false, and the one for swapped operands.
const COMPARISONS: [(Int, Int, Int); 10] = [
    (Int::Eq, Int::Ne, Int::Eq),
    (Int::Ne, Int::Eq, Int::Ne),
    (Int::LtS, Int::GeS, Int::GtS),
    (Int::LtU, Int::GeU, Int::GtU),
    (Int::GtS, Int::LeS, Int::LtS),
    (Int::GtU, Int::LeU, Int::LtU),
    (Int::LeS, Int::GtS, Int::GeS),
    (Int::LeU, Int::GtU, Int::GeU),
    (Int::GeS, Int::LtS, Int::LeS),
    (Int::GeU, Int::LtU, Int::LeU),
];

impl Int {
    #[inline]
    fn comparison(self) -> Option<&'static (Int, Int, Int)> {
        COMPARISONS.get((self as usize).wrapping_sub(Self::Eq as usize))
    }

    pub(crate) fn is_comparison(self) -> bool {
        self.comparison().is_some()
    }

    pub(crate) fn is_shift(self) -> bool {
        matches!(self, Self::Shl | Self::ShrS | Self::ShrU | Self::Rotl | Self::Rotr)
    }

    /// The comparison that is true when this one is false.
    pub(crate) fn negated(self) -> Option<Self> {
        self.comparison().map(|row| row.1)
    }

    /// The operator that gives the same result for the operands in the other order.
    pub(crate) fn swapped(self) -> Option<Self> {
        self.comparison().map(|row| row.2).or(self.on(Type::I32).commutes().then_some(self))
    }

    /// The unsigned form of a signed comparison.
    pub(crate) fn unsigned(self) -> Self {
        match self {
            Self::LtS => Self::LtU,
            Self::GtS => Self::GtU,
            Self::LeS => Self::LeU,
            Self::GeS => Self::GeU,
            other => other,
        }
    }
}

/// A node with a binary integer operator.
#[derive(Clone, Copy)]
pub(crate) struct Binary {
    pub(crate) op: Int,
    /// The type of the operands.
    pub(crate) ty: Type,
    pub(crate) left: ExprId,
    pub(crate) right: ExprId,
}

#[inline]
pub(crate) fn binary(body: &Body, id: ExprId) -> Option<Binary> {
    let Op::Num(num) = body[id].op else { return None };
    let (op, ty) = Int::of(num)?;
    Some(Binary { op, ty, left: body.operand(id, 0), right: body.operand(id, 1) })
}

/// The operator, the left operand and the constant of `x OP constant`.
#[inline]
pub(crate) fn with_constant(body: &Body, id: ExprId) -> Option<(Int, ExprId, i64)> {
    let node = binary(body, id)?;
    Some((node.op, node.left, body.as_integer(node.right)?))
}

/// The operand of `id`, if its operator is `num`.
#[inline]
pub(crate) fn operand_of(body: &Body, id: ExprId, num: Num) -> Option<ExprId> {
    (body[id].op == Op::Num(num)).then(|| body.operand(id, 0))
}

pub(crate) fn width(ty: Type) -> u32 {
    if ty == Type::I32 { 32 } else { 64 }
}

/// `value` as a constant of type `ty` holds it: wrapped, and extended by its sign.
pub(crate) fn wrapped(ty: Type, value: i64) -> i64 {
    if ty == Type::I32 { (value as i32).into() } else { value }
}

/// The bits of a constant of type `ty`.
pub(crate) fn bits(ty: Type, value: i64) -> u64 {
    if ty == Type::I32 { (value as u32).into() } else { value as u64 }
}

pub(crate) fn eqz(ty: Type) -> Num {
    if ty == Type::I32 { Num::I32Eqz } else { Num::I64Eqz }
}
