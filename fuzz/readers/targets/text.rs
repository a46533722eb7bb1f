//! Feeds the text reader.

#![no_main]

libfuzzer_sys::fuzz_target!(|text: &[u8]| wasm_hone_fuzz_readers::check_text(text));
