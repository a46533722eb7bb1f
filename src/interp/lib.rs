//! The interpreter of wasm-hone.
