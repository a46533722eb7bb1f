//! DWARF and source maps for wasm-hone.
