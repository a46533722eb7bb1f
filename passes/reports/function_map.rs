//! Lists each function's index and name, to read a stack trace of a module that ships without names.
//!
//! ```text
//! 0:fd_write
//! 1:main
//! ```

use wasm_hone_ir::{Item, Module};

use super::func_name;
use crate::{Error, ModuleContext, Pass};

pub(super) const PASS: Pass =
    Pass::module("print-function-map", "Prints `index:name` for each function, or writes that to =FILE", run)
        .also_named(&["symbolmap"]);

fn run(cx: &ModuleContext<'_>, module: &mut Module) -> Result<bool, Error> {
    let imported = module.imports().into_iter().filter_map(|(_, item)| match item {
        Item::Func(func) => Some(func),
        _ => None,
    });
    let written = imported.chain(module.bodies().map(|(func, _)| func));
    let map: String =
        written.enumerate().map(|(index, func)| format!("{index}:{}\n", func_name(module, func))).collect();
    match cx.argument().or_else(|| cx.settings().pass_arg("symbolmap")) {
        Some(path) => cx.write_file(path, map.into_bytes()),
        None => cx.print(&map),
    }
    Ok(false)
}
