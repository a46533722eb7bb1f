//! Feeds the binary reader.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| wasm_hone_fuzz_readers::check_binary(bytes));
