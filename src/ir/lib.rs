//! The intermediate representation: a [`Module`] of items with typed ids, and one tree of
//! [`Expr`] nodes per function, in that function's own [`Body`].
//!
//! # Invariants
//!
//! [`verify`] checks these. Every pass may rely on them and must keep them.
//!
//! - **A tree.** Each node has one parent. Operands are evaluated first to last.
//! - **Statements live in sequences.** The root of a function, both arms of an `if` and every `try`
//!   or `catch` body is an [`Op::Block`]. In a block or loop all operands but the last are
//!   [`Type::VOID`], and the last gives the value. A block that nothing branches to costs no bytes.
//! - **Diverging code ends its sequence.** Only `br`, `return`, `throw`, `unreachable` and their
//!   like have [`Type::NEVER`], and only the last operand of a block or loop may have it. The type
//!   does not rise to parents, so no edit needs a re-typing walk.
//! - **A node's type is an upper bound.** Any expression may be replaced by one of a subtype.
//! - **Tuples do not spread.** A multi-value result is one node with a tuple type. It is dropped,
//!   passed whole to a branch or block end, or taken apart into locals by [`Op::Unpack`]. Locals
//!   are never tuples, and blocks have no parameters.
//! - **Payloads are bound at once.** [`Op::Unpack`] and [`Op::Catch`] have one *binder* per value:
//!   a `local.set` or `drop` whose operand is [`Op::Incoming`]. Passes see an ordinary write of an
//!   unknown value; they may not move or wrap it.
//! - **A non-nullable local is set before it is read on every path that runs.** The validator's
//!   stricter, structural rule is the writer's business.

mod body;
mod effects;
mod features;
mod ids;
mod literal;
mod module;
mod ops;
mod types;
mod typing;
mod verifier;

pub use body::{Body, BodyNames, Expr, Handler, Origin, deeper};
pub use effects::{Control, EffectScan, Effects, State};
pub use features::Features;
pub use ids::{
    DataId, ElemId, ExprId, FuncId, GlobalId, Id, IdVec, LabelId, LocalId, MemoryId, StringId, TableId,
    TagId, TypeId,
};
pub use literal::Literal;
pub use module::{
    CustomSection, Data, Elem, ElemItems, ElemMode, Export, Func, FuncHints, Global, Import, Item, Items,
    Limits, Memory, Module, Section, Table, Tag,
};
pub use ops::{
    Access, AccessKind, Float32, Float64, HandlerList, Immediate, Int64, LaneOp, MemArg, Num, Op, Opcode,
    TargetList, Wide,
};
pub use types::{Field, FuncType, HeapType, Storage, Type, TypeDef, TypeKind, Types};
pub use typing::Signature;
pub use verifier::{VerifyError, verify, verify_body};
