//! wasm-hone.
