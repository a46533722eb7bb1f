//! The interpreter of wasm-hone, and the evaluator of operators that constant folding shares.
//!
//! A [`Store`] owns everything that running code can reach. Add the host's functions, globals,
//! memories and tables to it, name them in [`Imports`], instantiate a module and call its exports:
//!
//! ```
//! use wasm_hone_interp::{Imports, Store, Value};
//! use wasm_hone_ir::{Export, Func, Import, Item, Module, Type};
//!
//! // A module that exports the function that it imports.
//! let mut module = Module::new();
//! let ty = module.types.add_func(&[Type::I32], &[Type::I32]);
//! let func = module.funcs.add(Func::imported(ty, Import::new("host", "double")));
//! module.exports.push(Export::new("double", Item::Func(func)));
//!
//! let mut store = Store::new();
//! let double = store.add_func(&[Type::I32], &[Type::I32], |_, args| {
//!     Ok(vec![Value::I32(2 * args[0].i32().unwrap())])
//! });
//! let instance = store.instantiate(&module, Imports::new().define("host", "double", double))?;
//! assert_eq!(instance.call(&mut store, "double", &[21.into()])?, [Value::I32(42)]);
//! # Ok::<(), wasm_hone_interp::Error>(())
//! ```
//!
//! Everything that the IR holds runs, but for stack switching. Runs are deterministic, use no
//! native stack for wasm calls, and stay within their [`Bounds`].

mod bounds;
mod compare;
mod compile;
mod ctors;
mod error;
mod eval;
mod exec;
mod store;
mod trap;
mod value;

pub use bounds::{Bound, Bounds};
pub use compare::{Comparison, compare};
pub use ctors::{Ctors, Evaluated};
pub use error::Error;
pub use eval::{fold, fold_shuffle, fold_wide};
pub use exec::{Caller, Event, Latitude};
pub use store::{Contents, Extern, ExternType, Imports, Instance, Store};
pub use trap::Trap;
pub use value::{FuncAddr, GlobalAddr, MemoryAddr, ObjectAddr, Ref, TableAddr, TagAddr, Value};
