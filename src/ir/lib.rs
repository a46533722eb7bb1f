//! The intermediate representation: a [`Module`] of items with typed ids, and one tree of
//! [`Expr`] nodes per function, in that function's own [`Body`].
//!
//! [`verify`] lists the invariants, which every pass may rely on and must keep.
//!
//! This crate is a part of `wasm-hone`, and has no stable API of its own. What is stable is
//! re-exported as `wasm_hone::ir`; `#[doc(hidden)]` marks the members of those types that are not.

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
