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
//! To write a pass of your own, see [`Options::custom_pass`]. To read, change, run and write
//! modules step by step, see [`formats`], [`ir`], [`passes`] and [`interp`]. To make a module,
//! see [`builder`]; to look inside one, [`toolbox`].

pub mod builder;
pub mod command_line;
mod error;
mod identify;
mod optimize;
mod options;
pub mod toolbox;

pub use error::Error;
pub use optimize::{Optimized, optimize};
pub use options::{Format, Options};
pub use wasm_hone_debuginfo as debuginfo;
pub use wasm_hone_formats as formats;
pub use wasm_hone_interp as interp;
pub use wasm_hone_ir as ir;
pub use wasm_hone_ir::Features;
pub use wasm_hone_passes as passes;
pub use wasm_hone_passes::{Levels, Pass, SizeGoal};

/// Runs the examples of the manual as tests.
#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct Manual;
