//! Prints the module as it stands at this place in the queue.
//!
//! ```text
//! wasm-hone in.wasm --print --vacuum --print    # the text before and after a pass
//! ```

use wasm_hone_formats::{WriteOptions, print_text, write_binary};

use crate::Pass;

pub(super) const PASS: Pass = Pass::module("print", "Prints the module as text", |cx, module| {
    let mut options = WriteOptions::default();
    options.names = true;
    let text = print_text(&write_binary(module, &options), true);
    cx.print(&text.map_err(|error| cx.refuse(error.to_string()))?);
    Ok(false)
});
