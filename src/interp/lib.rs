//! The interpreter of wasm-hone, and the evaluator of operators that constant folding shares.
//!
//! This crate is a part of `wasm-hone`, and has no stable API of its own. What is stable is
//! re-exported as `wasm_hone::interp`; `#[doc(hidden)]` marks the members of those types that are not.

mod bounds;
mod compare;
mod compile;
mod ctors;
mod error;
mod eval;
mod exec;
mod js_string;
mod store;
mod trap;
mod value;

pub use bounds::{Bound, Bounds};
pub use compare::{Comparison, compare};
pub use ctors::{Ctors, Evaluated};
pub use error::Error;
pub use eval::{fold, fold_shuffle, fold_wide};
pub use exec::{Caller, Event, Latitude};
pub use js_string::{JsStrings, parse_json_strings};
pub use store::{Contents, Extern, ExternType, Imports, Instance, Store};
pub use trap::Trap;
pub use value::{FuncAddr, GlobalAddr, MemoryAddr, ObjectAddr, Ref, TableAddr, TagAddr, Value};
