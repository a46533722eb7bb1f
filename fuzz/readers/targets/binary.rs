//! Feeds the binary reader, the component walker and the toolbox.

#![no_main]

use wasm_hone_fuzz_readers::{checks, use_one_thread};

libfuzzer_sys::fuzz_target!(init: use_one_thread(), |input: &[u8]| checks::binary(input));
