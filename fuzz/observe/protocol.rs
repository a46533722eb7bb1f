//! The imports that every host gives a meaning. Any other import only answers with made-up values.

use wasm_hone_ir::Type;

pub(crate) const MODULE: &str = "host";
/// Functions that take a value to show.
pub(crate) const LOGS: [(Type, &str); 4] =
    [(Type::I32, "log_i32"), (Type::I64, "log_i64"), (Type::F32, "log_f32"), (Type::F64, "log_f64")];
/// Gives an `i32` that the optimizer cannot know.
pub(crate) const NEXT: &str = "next";
/// Changes the memories, tables and mutable globals that the host can reach.
pub(crate) const POKE: &str = "poke";
/// Calls the export [`CALLBACK`], unless that is running.
pub(crate) const REENTER: &str = "reenter";
pub(crate) const CALLBACK: &str = "callback";
/// At times throws an exception, with a tag that the module can import as [`TAG`].
pub(crate) const THROW: &str = "throw";
pub(crate) const TAG: &str = "tag0";
/// Takes an object as an `anyref`, and gives it back as the type of its result.
pub(crate) const ECHO: &str = "echo";
