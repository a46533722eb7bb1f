//! What both targets check.

use std::sync::Once;

use wasm_hone_formats::{
    ReadOptions, WriteOptions, parse_text, print_text, read_binary, validate, write_binary,
};
use wasm_hone_ir::{Features, verify};

/// Coverage must come from the thread that has the input.
fn use_one_thread() {
    static POOL: Once = Once::new();
    POOL.call_once(|| {
        rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build_global().unwrap()
    });
}

/// Any text is refused, or gives a binary that passes [`check_binary`].
pub fn check_text(text: &[u8]) {
    use_one_thread();
    if let Ok(bytes) = parse_text(text) {
        check_binary(&bytes);
    }
}

/// Any bytes are refused, or give sound IR that is written as a valid module, in binary and in text.
pub fn check_binary(bytes: &[u8]) {
    use_one_thread();
    let Ok(loaded) = read_binary(bytes, &ReadOptions::default()) else { return };
    verify(&loaded.module).expect("the reader makes sound IR");
    let mut options = WriteOptions::default();
    options.names = true;
    let written = write_binary(&loaded.module, &options);
    validate(&written, loaded.module.features)
        .expect("the writer's output is valid with the input's features");
    let text = print_text(&written, bytes.len() % 2 == 0).expect("a valid module can be printed");
    let parsed = parse_text(text.as_bytes()).expect("printed text parses");
    validate(&parsed, Features::all()).expect("printed text is valid");
}
