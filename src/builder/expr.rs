//! Expressions as plain values, which are checked when they are put into a module.

use wasm_hone_ir::{
    Access, FuncId, GlobalId, Handler, LabelId, Literal, LocalId, MemArg, MemoryId, Num, Op, Type,
};

/// An instruction with its operands. In a list of statements, the last gives the value.
#[derive(Clone, Debug)]
#[must_use]
pub struct Expr {
    pub(super) kind: Kind,
    pub(super) operands: Vec<Expr>,
}

#[derive(Clone, Debug)]
pub(super) enum Kind {
    Op(Op),
    Literal(Literal),
    Shuffle([u8; 16]),
    BrTable(Vec<LabelId>),
    Assign(Vec<LocalId>),
    Block {
        label: Option<LabelId>,
        results: Vec<Type>,
        is_loop: bool,
    },
    /// Operands: the condition and two blocks.
    If,
    /// The only operand is a block.
    TryTable(Vec<Handler>),
}

impl Expr {
    fn new(kind: Kind, operands: impl IntoIterator<Item = Self>) -> Self {
        Self { kind, operands: operands.into_iter().collect() }
    }

    fn sequence(
        label: Option<LabelId>,
        results: &[Type],
        is_loop: bool,
        statements: impl IntoIterator<Item = Self>,
    ) -> Self {
        Self::new(Kind::Block { label, results: results.to_vec(), is_loop }, statements)
    }

    /// Any operator, with the operands that [`Op`] lists: `Expr::op(Op::Drop, [value])`. Those that
    /// nest statements or have lists as immediates have constructors of their own. Legacy exceptions,
    /// stack switching and `string.const` are not built here.
    pub fn op(op: Op, operands: impl IntoIterator<Item = Self>) -> Self {
        Self::new(Kind::Op(op), operands)
    }

    /// A constant of any numeric or vector type.
    pub fn literal(value: Literal) -> Self {
        Self::new(Kind::Literal(value), [])
    }

    /// `i32.const`.
    pub fn i32(value: i32) -> Self {
        Self::literal(Literal::I32(value))
    }

    /// `i64.const`.
    pub fn i64(value: i64) -> Self {
        Self::literal(Literal::I64(value))
    }

    /// `f32.const`.
    pub fn f32(value: f32) -> Self {
        Self::literal(Literal::F32(value.to_bits()))
    }

    /// `f64.const`.
    pub fn f64(value: f64) -> Self {
        Self::literal(Literal::F64(value.to_bits()))
    }

    /// A numeric or vector operator.
    pub fn num(op: Num, operands: impl IntoIterator<Item = Self>) -> Self {
        Self::op(Op::Num(op), operands)
    }

    /// `i8x16.shuffle`.
    pub fn shuffle(lanes: [u8; 16], first: Self, second: Self) -> Self {
        Self::new(Kind::Shuffle(lanes), [first, second])
    }

    /// `local.get`.
    pub fn get(local: LocalId) -> Self {
        Self::op(Op::LocalGet(local), [])
    }

    /// `local.set`.
    pub fn set(local: LocalId, value: Self) -> Self {
        Self::op(Op::LocalSet(local), [value])
    }

    /// Stores the results of `values`, such as a call with several, in one local each.
    pub fn set_all(locals: &[LocalId], values: Self) -> Self {
        Self::new(Kind::Assign(locals.to_vec()), [values])
    }

    /// `global.get`.
    pub fn global_get(global: GlobalId) -> Self {
        Self::op(Op::GlobalGet(global), [])
    }

    /// `global.set`.
    pub fn global_set(global: GlobalId, value: Self) -> Self {
        Self::op(Op::GlobalSet(global), [value])
    }

    /// A load, store or atomic operation, naturally aligned. The first operand is the address.
    pub fn access(
        access: Access,
        memory: MemoryId,
        offset: u64,
        operands: impl IntoIterator<Item = Self>,
    ) -> Self {
        Self::op(Op::Access(access, MemArg::natural(access, memory, offset)), operands)
    }

    /// `call`.
    pub fn call(func: FuncId, arguments: impl IntoIterator<Item = Self>) -> Self {
        Self::op(Op::Call(func), arguments)
    }

    /// A block, which a branch to `label` leaves.
    pub fn block(label: LabelId, results: &[Type], statements: impl IntoIterator<Item = Self>) -> Self {
        Self::sequence(Some(label), results, false, statements)
    }

    /// A `loop`, which a branch to `label` starts again.
    pub fn repeat(label: LabelId, results: &[Type], statements: impl IntoIterator<Item = Self>) -> Self {
        Self::sequence(Some(label), results, true, statements)
    }

    /// `if`.
    pub fn if_else(
        condition: Self,
        results: &[Type],
        then: impl IntoIterator<Item = Self>,
        otherwise: impl IntoIterator<Item = Self>,
    ) -> Self {
        let arms =
            [Self::sequence(None, results, false, then), Self::sequence(None, results, false, otherwise)];
        Self::new(Kind::If, [condition].into_iter().chain(arms))
    }

    /// `br_table`. The operands are the value, if the labels take one, and the index.
    pub fn br_table(labels: &[LabelId], default: LabelId, operands: impl IntoIterator<Item = Self>) -> Self {
        Self::new(Kind::BrTable([labels, &[default]].concat()), operands)
    }

    /// `try_table`.
    pub fn try_table(
        handlers: &[Handler],
        results: &[Type],
        statements: impl IntoIterator<Item = Self>,
    ) -> Self {
        Self::new(Kind::TryTable(handlers.to_vec()), [Self::sequence(None, results, false, statements)])
    }
}
