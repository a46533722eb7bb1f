//! Gives imports and exports the shortest names that are JavaScript identifiers, and prints the
//! mapping for the tool that rewrites the JavaScript side.
//!
//! ```wat
//! (import "env" "emscripten_resize_heap" (func ..))  ;; before
//! (import "env" "a" (func ..))                       ;; after
//! ```

use indexmap::IndexMap;
use wasm_hone_ir::{Import, Item, Module};

use crate::{Error, ModuleContext, Pass};

pub(crate) const IMPORTS: Pass =
    Pass::module("minify-imports", "Shortens the names of imports, and prints the mapping", |cx, module| {
        run(cx, module, Scope::Imports)
    })
    .changing_behaviour();

pub(crate) const IMPORTS_AND_EXPORTS: Pass = Pass::module(
    "minify-imports-and-exports",
    "Shortens the names of imports and exports, and prints the mapping",
    |cx, module| run(cx, module, Scope::Exports),
)
.changing_behaviour();

pub(crate) const IMPORTS_EXPORTS_AND_MODULES: Pass = Pass::module(
    "minify-imports-and-exports-and-modules",
    "Shortens the names of imports, their modules and exports, and prints the mapping",
    |cx, module| run(cx, module, Scope::Modules),
)
.changing_behaviour();

/// What is renamed. Each includes those before it.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Scope {
    Imports,
    Exports,
    Modules,
}

fn run(cx: &ModuleContext<'_>, module: &mut Module, scope: Scope) -> Result<bool, Error> {
    let mut names = (0..).map(identifier).filter(|name| !RESERVED.contains(&&**name));
    let mut fresh = || names.next().expect("there is no last identifier");

    let mut imports: IndexMap<(String, String), String> = IndexMap::new();
    for item in module.imports().into_iter().map(|(_, item)| item).collect::<Vec<_>>() {
        let Some(import) = import_mut(module, item) else { continue };
        // Emscripten's own JavaScript provides only these modules.
        if scope == Scope::Modules || import.module == "env" || import.module.starts_with("wasi_") {
            let key = (import.module.clone(), import.name.clone());
            import.name.clone_from(imports.entry(key).or_insert_with(&mut fresh));
        }
        if scope == Scope::Modules {
            import.module = "a".into();
        }
    }
    let mut exports = Vec::new();
    for export in module.exports.iter_mut().filter(|_| scope >= Scope::Exports) {
        let old = std::mem::replace(&mut export.name, fresh());
        exports.push(row(&[&old, &export.name]));
    }

    let imports: Vec<String> = imports.iter().map(|((from, old), new)| row(&[from, old, new])).collect();
    let (import_rows, export_rows) = (imports.join(","), exports.join(","));
    cx.print(&format!("{{\n \"imports\": [{import_rows}\n ],\n \"exports\": [{export_rows}\n ]\n}}\n"));
    Ok(!imports.is_empty() || !exports.is_empty())
}

fn import_mut(module: &mut Module, item: Item) -> Option<&mut Import> {
    match item {
        Item::Func(id) => module.funcs[id].import.as_mut(),
        Item::Table(id) => module.tables[id].import.as_mut(),
        Item::Memory(id) => module.memories[id].import.as_mut(),
        Item::Global(id) => module.globals[id].import.as_mut(),
        Item::Tag(id) => module.tags[id].import.as_mut(),
        _ => None,
    }
}

/// A JSON array of strings, on a line of its own.
fn row(cells: &[&str]) -> String {
    let quoted: Vec<String> = cells.iter().map(|&cell| serde_json::Value::from(cell).to_string()).collect();
    format!("\n  [{}]", quoted.join(", "))
}

/// Keywords, and `env`, of up to four letters. No valid module has enough names to need five.
const RESERVED: &[&str] = &[
    "do", "if", "in", "env", "for", "let", "new", "try", "var", "case", "else", "enum", "eval", "null",
    "this", "true", "void", "with",
];

/// Identifier number `nth`, shortest first.
fn identifier(nth: usize) -> String {
    const CHARACTERS: &[u8] = b"abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_$0123456789";
    const INITIALS: usize = CHARACTERS.len() - 10;
    let (mut name, mut rest) = (String::from(char::from(CHARACTERS[nth % INITIALS])), nth / INITIALS);
    while rest > 0 {
        name.push(CHARACTERS[(rest - 1) % CHARACTERS.len()].into());
        rest = (rest - 1) / CHARACTERS.len();
    }
    name
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn identifiers_are_distinct_and_grow_only_when_they_must() {
        let names: indexmap::IndexSet<String> = (0..10_000).map(identifier).collect();
        assert_eq!(names.len(), 10_000);
        assert_eq!([0, 53, 54, 54 * 65 - 1, 54 * 65].map(|nth| &*names[nth]), ["a", "$", "aa", "$9", "aaa"]);
        assert!(!names.iter().any(|name| name.starts_with(|first: char| first.is_ascii_digit())));
    }
}
