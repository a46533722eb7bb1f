//! The interpreter of wasm-hone, and the evaluator of operators that constant folding shares.

mod eval;
mod trap;

pub use eval::{fold, fold_shuffle, fold_wide};
pub use trap::Trap;
