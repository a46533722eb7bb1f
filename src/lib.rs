//! A WebAssembly optimizer: bytes in, smaller and faster bytes out.
//!
//! ```
//! use wasm_hone::{Levels, Options, optimize};
//!
//! let input = br#"(module (func (export "answer") (result i32) (i32.const 42)))"#;
//! let optimized = optimize(input, &Options::new().level(Levels::OZ))?;
//! assert!(optimized.bytes.starts_with(b"\0asm"));
//!
//! // The same, from wasm-opt's arguments.
//! assert_eq!(optimize(input, &Options::from_args(["-Oz"])?)?.bytes, optimized.bytes);
//! # Ok::<(), wasm_hone::Error>(())
//! ```
//!
//! [`optimize`] prints nothing, writes no file and keeps no global state. It runs on the current
//! [rayon](https://docs.rs/rayon) pool, and its output does not depend on the number of threads.
//!
//! | to | see |
//! | --- | --- |
//! | write a pass of your own | [`Options::custom_pass`], [`passes`] and [`ir`] |
//! | make or change a module | [`builder`] |
//! | look inside one | [`toolbox`] |
//! | run one | [`formats::read`] and [`interp`] |
//!
//! # Stability
//!
//! What these pages show follows semantic versioning. Hidden items, and the `wasm-hone-*` crates that
//! this one is made of, may change in any release. So may the wording of messages, and the bytes
//! that passes give. Two other crates are part of the API: rayon 1 and bitflags 2.

pub mod builder;
/// For the binary alone.
#[doc(hidden)]
pub mod command_line;
mod error;
mod identify;
mod optimize;
mod options;
pub mod toolbox;

pub use error::Error;
pub use optimize::{Optimized, optimize};
pub use options::{Format, Options};
pub use wasm_hone_ir::Features;
pub use wasm_hone_passes::{Levels, Pass, SizeGoal};

pub mod ir {
    //! The intermediate representation: a [`Module`] of items with typed ids, and one tree of [`Expr`]
    //! nodes per function, in that function's own [`Body`].
    //!
    //! [`verify`] lists the invariants, which every pass may rely on and must keep.

    // The module and its items.
    pub use wasm_hone_ir::{
        CustomSection, Data, Elem, ElemItems, ElemMode, Export, Func, Global, Import, Item, Items, Limits,
        Memory, Module, Section, Table, Tag,
    };
    // Ids.
    pub use wasm_hone_ir::{
        DataId, ElemId, ExprId, FuncId, GlobalId, Id, IdVec, LabelId, LocalId, MemoryId, StringId, TableId,
        TagId, TypeId,
    };
    // Types.
    pub use wasm_hone_ir::{Field, FuncType, HeapType, Storage, Type, TypeDef, TypeKind, Types};
    // Trees.
    pub use wasm_hone_ir::{Body, BodyNames, EffectScan, Effects, Expr, Handler, Literal, deeper};
    // Operators and their immediates.
    pub use wasm_hone_ir::{
        Access, AccessKind, Float32, Float64, HandlerList, Int64, LaneOp, MemArg, Num, Op, TargetList, Wide,
    };
    // Checking.
    pub use wasm_hone_ir::{VerifyError, verify};
}

pub mod passes {
    //! The built-in passes, and what a running [`Pass`](crate::Pass) can see and ask for.

    pub use wasm_hone_passes::{
        Error, FuncContext, ModuleContext, PassStats, Progress, Settings, builtin_passes, find_pass,
    };
}

pub mod formats {
    //! From binary or text to an [`ir::Module`](crate::ir::Module), and back to binary.
    //!
    //! ```
    //! use wasm_hone::formats::{ReadOptions, WriteOptions, read, validate, write_binary};
    //!
    //! let mut module = read(br#"(module (func (export "f")))"#, &ReadOptions::default())?.module;
    //! module.exports[0].name = "g".into();
    //! validate(&write_binary(&module, &WriteOptions::default()), module.features)?;
    //! # Ok::<(), wasm_hone::formats::Error>(())
    //! ```

    pub use wasm_hone_formats::{Error, Loaded, ReadOptions, WriteOptions, read, validate, write_binary};
}

pub mod interp {
    //! The interpreter.
    //!
    //! A [`Store`] owns everything that running code can reach. Add the host's functions, globals,
    //! memories and tables to it, name them in [`Imports`], instantiate a module and call its exports:
    //!
    //! ```
    //! use wasm_hone::interp::{Imports, Store, Value};
    //! use wasm_hone::ir::Type;
    //!
    //! let text = br#"(module (func (export "double") (import "host" "double") (param i32) (result i32)))"#;
    //! let module = wasm_hone::formats::read(text, &Default::default())?.module;
    //!
    //! let mut store = Store::new();
    //! let double = store.add_func(&[Type::I32], &[Type::I32], |_, args| {
    //!     Ok(vec![Value::I32(2 * args[0].i32().unwrap())])
    //! });
    //! let instance = store.instantiate(&module, Imports::new().define("host", "double", double))?;
    //! assert_eq!(instance.call(&mut store, "double", &[21.into()])?, [Value::I32(42)]);
    //! # Ok::<(), Box<dyn std::error::Error>>(())
    //! ```
    //!
    //! Everything that the IR holds runs, but for stack switching. Runs are deterministic, use no
    //! native stack for wasm calls, and stay within their [`Bounds`].

    pub use wasm_hone_interp::{
        Bound, Bounds, Caller, Contents, Ctors, Error, Evaluated, Event, Extern, ExternType, FuncAddr,
        GlobalAddr, Imports, Instance, MemoryAddr, ObjectAddr, Ref, Store, TableAddr, TagAddr, Trap, Value,
    };
}

/// Runs the examples of the manual as tests.
#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct Manual;
