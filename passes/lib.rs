//! The pass manager, the `-O` pipelines, and the passes, in folders by subject.
//!
//! A pass is a function in a file of its own, listed in its folder's `PASSES`. A [`Queue`] of
//! passes and pipelines runs on a module under [`Settings`].
//!
//! This crate is a part of `wasm-hone`, and has no stable API of its own. What is stable is
//! re-exported as `wasm_hone::passes`; `#[doc(hidden)]` marks the members of those types that are not.

mod analysis;
mod calls;
mod control;
mod editing;
mod exceptions;
mod gc;
mod items;
mod locals;
mod lowering;
mod manager;
mod pipelines;
mod registry;
mod reports;
mod retyping;
mod sharing;
mod strings;
mod values;

pub use manager::{
    Error, FuncContext, Levels, ModuleContext, Outcome, Pass, PassStats, Progress, Queue, Settings, SizeGoal,
    Step, catch_panic,
};
pub use registry::{builtin_passes, find_pass};
