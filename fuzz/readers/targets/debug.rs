//! Feeds the readers of DWARF and source maps.

#![no_main]

use wasm_hone_fuzz_readers::{checks, use_one_thread};

libfuzzer_sys::fuzz_target!(init: use_one_thread(), |input: &[u8]| checks::debug(input));
