//! Feeds the text reader.

#![no_main]

libfuzzer_sys::fuzz_target!(|text: &[u8]| {
    if let Ok(bytes) = wasm_hone_formats::parse_text(text) {
        wasm_hone_fuzz_readers::check_binary(&bytes);
    }
});
