//! The differential fuzzer of wasm-hone.
