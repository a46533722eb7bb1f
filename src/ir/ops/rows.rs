//! The macros that turn rows of the operator table into enums and their lookups.

/// Traits that a row of the numeric table may list.
pub(super) mod traits {
    pub const COMMUTES: u8 = 1;
    pub const TRAPS: u8 = 2;
    pub const BOOLEAN: u8 = 4;
}

/// What every family of fixed-type operators has.
macro_rules! family {
    ($(#[$doc:meta])* $family:ident:
        $($feature:ident $variant:ident $code:literal $name:literal [$($param:ident)*] $result:ident)*
    ) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[non_exhaustive]
        pub enum $family {
            $(#[doc = concat!("`", $name, "`.")] $variant,)*
        }

        impl $family {
            /// Every operator of this family.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// The operator with this encoding.
            #[inline]
            #[doc(hidden)]
            pub fn from_opcode(opcode: $crate::Opcode) -> Option<Self> {
                match opcode.0 {
                    $($code => Some(Self::$variant),)*
                    _ => None,
                }
            }

            /// The encoding.
            #[inline]
            #[doc(hidden)]
            pub fn opcode(self) -> $crate::Opcode {
                const CODES: &[u32] = &[$($code),*];
                $crate::Opcode(CODES[self as usize])
            }

            /// The name in the text format.
            pub fn name(self) -> &'static str {
                const NAMES: &[&str] = &[$($name),*];
                NAMES[self as usize]
            }

            /// The types of the operands, after the address if there is one.
            #[inline]
            pub fn params(self) -> &'static [$crate::Type] {
                const PARAMS: &[&[$crate::Type]] = &[$(&[$($crate::Type::$param),*]),*];
                PARAMS[self as usize]
            }

            /// The type of the result.
            #[inline]
            pub fn result(self) -> $crate::Type {
                const RESULTS: &[$crate::Type] = &[$($crate::Type::$result),*];
                RESULTS[self as usize]
            }

            /// The proposal that the operator belongs to.
            #[inline]
            pub fn feature(self) -> $crate::Features {
                const FEATURES: &[$crate::Features] = &[$($crate::Features::$feature),*];
                FEATURES[self as usize]
            }
        }
    };
}

macro_rules! numeric_table {
    ($(#[$doc:meta])* $family:ident: $($feature:ident {
        $($variant:ident = $code:literal $name:literal [$($param:ident)*] -> $result:ident $($trait:ident)*;)*
    })*) => {
        super::rows::family! {
            $(#[$doc])* $family: $($($feature $variant $code $name [$($param)*] $result)*)*
        }

        impl $family {
            #[inline]
            fn has(self, wanted: u8) -> bool {
                const TRAITS: &[u8] = &[$($(0 $(| super::rows::traits::$trait)*,)*)*];
                TRAITS[self as usize] & wanted != 0
            }

            /// Whether swapping the two operands gives the same result, NaN bits aside.
            #[inline]
            pub fn commutes(self) -> bool {
                self.has(super::rows::traits::COMMUTES)
            }

            /// Whether some operands make it trap.
            #[inline]
            pub fn may_trap(self) -> bool {
                self.has(super::rows::traits::TRAPS)
            }

            /// Whether the result is always 0 or 1.
            #[inline]
            pub fn is_boolean(self) -> bool {
                self.has(super::rows::traits::BOOLEAN)
            }
        }
    };
}

macro_rules! access_table {
    ($(#[$doc:meta])* $family:ident: $($feature:ident {
        $($variant:ident = $code:literal $name:literal [$($param:ident)*] -> $result:ident,
            $kind:ident($bytes:literal);)*
    })*) => {
        super::rows::family! {
            $(#[$doc])* $family: $($($feature $variant $code $name [$($param)*] $result)*)*
        }

        impl $family {
            /// What the operator does to memory.
            #[inline]
            pub fn kind(self) -> $crate::AccessKind {
                const KINDS: &[$crate::AccessKind] = &[$($($crate::AccessKind::$kind,)*)*];
                KINDS[self as usize]
            }

            /// How many bytes it touches, which is also its natural alignment.
            #[inline]
            pub fn bytes(self) -> u8 {
                const BYTES: &[u8] = &[$($($bytes,)*)*];
                BYTES[self as usize]
            }
        }
    };
}

macro_rules! op_table {
    ($(#[$enum_doc:meta])* Op: $($feature:ident {
        $($(#[$doc:meta])* $variant:ident $(($($field:ident: $ty:ty),*))? = $($code:literal)?, $name:literal
            $(reads $($read:ident)|+,)? $(writes $($write:ident)|+,)? $(may $($control:ident)|+)?;)*
    })*) => {
        $(#[$enum_doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Op {
            /// An operator on numbers or vectors.
            Num(Num),
            /// An operator on the given lane of a vector.
            Lane(LaneOp, u8),
            /// An access to linear memory. The first operand is the address.
            Access(Access, MemArg),
            $($(#[doc = concat!("`", $name, "`.")] $(#[$doc])* $variant $(($($ty),*))?,)*)*
        }

        #[allow(unused_variables)]
        impl Op {
            /// Calls `visit` on each immediate, in the order of the binary format, to change it.
            #[inline]
            #[doc(hidden)]
            pub fn for_each_immediate_mut(&mut self, mut visit: impl FnMut(Immediate<'_>)) {
                match self {
                    Self::Num(_) => {}
                    Self::Lane(_, lane) => visit(Immediate::Lane(lane)),
                    Self::Access(access, arg) => visit(Immediate::MemArg(*access, arg)),
                    $($(Self::$variant $(($($field),*))? => { $($(visit(Immediate::from($field));)*)? })*)*
                }
            }

            #[inline]
            pub(super) fn from_row_opcode(opcode: Opcode) -> Option<Self> {
                match opcode.0 {
                    $($(code if false $(|| code == $code)? => Some(Self::$variant $(($(<$ty>::default()),*))?),)*)*
                    _ => None,
                }
            }

            #[inline]
            pub(super) fn row_opcode(&self) -> Option<Opcode> {
                match self {
                    $($(Self::$variant { .. } => None $(.or(Some(Opcode($code))))?,)*)*
                    _ => None,
                }
            }

            pub(super) fn row_name(&self) -> &'static str {
                match self {
                    $($(Self::$variant { .. } => $name,)*)*
                    _ => "",
                }
            }

            #[inline]
            pub(super) fn row_feature(&self) -> Features {
                match self {
                    $($(Self::$variant { .. } => Features::$feature,)*)*
                    _ => Features::MVP,
                }
            }

            /// The state read, the state written, and what else may happen, whatever the immediates.
            #[inline]
            pub(crate) fn row_effects(&self) -> (State, State, Control) {
                match self {
                    $($(Self::$variant { .. } => const { (
                        State::empty() $($(.union(State::$read))+)?,
                        State::empty() $($(.union(State::$write))+)?,
                        Control::empty() $($(.union(Control::$control))+)?,
                    ) },)*)*
                    _ => (State::empty(), State::empty(), Control::empty()),
                }
            }
        }
    };
}

pub(super) use {access_table, family, numeric_table, op_table};
