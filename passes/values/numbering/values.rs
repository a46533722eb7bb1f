//! The table of numbered values, and what is known of each.

use rustc_hash::FxHashMap;
use wasm_hone_ir::{ExprId, Literal, LocalId, Op, Type};

use super::scopes::{CLOSED, Scopes, Stretch};

/// A position in the table.
pub(super) type Number = u32;

/// The number of what has no value, and of an operand that is not there.
pub(super) const NO_VALUE: Number = 0;

/// An operator with its operands' numbers; a load's last is the version of what it reads.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Key {
    pub(super) op: Op,
    pub(super) operands: [Number; 3],
}

impl std::hash::Hash for Key {
    #[inline]
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        let [a, b, c] = self.operands.map(u64::from);
        let detail = match self.op {
            Op::I32Const(value) => value as u64,
            Op::I64Const(value) => !value.get() as u64,
            Op::Num(num) => num as u64,
            Op::Access(access, arg) => arg.offset() << 8 | access as u64,
            op => return (op, self.operands).hash(state),
        };
        state.write_u64(a << 32 | b);
        state.write_u64(detail ^ c << 40);
    }
}

pub(super) struct Value {
    /// How it is computed; `nop` if that is not known.
    pub(super) key: Key,
    /// The bits that may be set, if it is an integer.
    pub(super) bits: u64,
    /// A local that had it, and may still.
    pub(super) holder: Option<LocalId>,
    /// The expression that first computed it in a stretch that may still be open.
    pub(super) first: (ExprId, Stretch),
    /// What a branch has shown: the constant that it equals, or with none that it is not zero.
    fact: (Number, Stretch),
}

pub(super) struct Values {
    pub(super) table: Vec<Value>,
    by_key: FxHashMap<Key, Number>,
}

impl Values {
    pub(super) fn with_capacity(nodes: usize) -> Self {
        let by_key = FxHashMap::with_capacity_and_hasher(nodes / 3, Default::default());
        let mut values = Self { table: Vec::with_capacity(nodes / 2), by_key };
        values.unknown(Type::VOID);
        values
    }

    #[inline]
    fn add(table: &mut Vec<Value>, key: Key, bits: u64) -> Number {
        table.push(Value {
            key,
            bits,
            holder: None,
            first: (ExprId::default(), CLOSED),
            fact: (NO_VALUE, CLOSED),
        });
        table.len() as Number - 1
    }

    /// A value that equals no other.
    #[inline]
    pub(super) fn unknown(&mut self, ty: Type) -> Number {
        Self::add(&mut self.table, Key { op: Op::Nop, operands: [NO_VALUE; 3] }, super::bits::all(ty))
    }

    #[inline]
    pub(super) fn number(&mut self, key: Key, bits: u64) -> Number {
        *self.by_key.entry(key).or_insert_with(|| Self::add(&mut self.table, key, bits))
    }

    /// The number of the constant that `op` gives.
    #[inline]
    pub(super) fn constant(&mut self, op: Op) -> Number {
        let bits = literal_of(op).and_then(Literal::unsigned).unwrap_or(u64::MAX);
        self.number(Key { op, operands: [NO_VALUE; 3] }, bits)
    }

    #[inline]
    pub(super) fn get(&self, number: Number) -> &Value {
        &self.table[number as usize]
    }

    /// The scalar that `number` is here, by its definition or by a fact.
    #[inline]
    pub(super) fn literal(&self, number: Number, scopes: &Scopes) -> Option<Literal> {
        let value = self.get(number);
        literal_of(value.key.op)
            .or_else(|| scopes.holds(value.fact.1).then(|| literal_of(self.get(value.fact.0).key.op))?)
    }

    /// Whether `number` is known here to be other than zero, or to be zero.
    #[inline]
    pub(super) fn truth(&self, number: Number, scopes: &Scopes) -> Option<bool> {
        match self.literal(number, scopes) {
            Some(literal) => literal.unsigned().map(|value| value != 0),
            None => scopes.holds(self.get(number).fact.1).then_some(true),
        }
    }

    /// Records that `number` equals the constant `equals`, or if there is none that it is not zero.
    pub(super) fn learn(&mut self, number: Number, equals: Number, scopes: &Scopes) {
        if self.literal(number, scopes).is_none()
            && (equals != NO_VALUE || !scopes.holds(self.get(number).fact.1))
        {
            self.table[number as usize].fact = (equals, scopes.current());
        }
    }
}

/// Vectors are left to the peephole pass.
#[inline]
pub(super) fn literal_of(op: Op) -> Option<Literal> {
    match op {
        Op::I32Const(value) => Some(Literal::I32(value)),
        Op::I64Const(value) => Some(Literal::I64(value.get())),
        Op::F32Const(bits) => Some(Literal::F32(bits.0)),
        Op::F64Const(bits) => Some(Literal::F64(bits.0)),
        _ => None,
    }
}
