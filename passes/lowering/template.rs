//! Helper functions, written in the text format.

use std::fmt::Write;

use wasm_hone_formats::{ReadOptions, read};
use wasm_hone_ir::{Func, FuncId, GlobalId, Id, Immediate, Item, MemoryId, Module};

/// Adds a function called `name`. `text` is its signature, locals and code, with number and vector
/// types only; it may refer to the functions, globals and memories of `items` by the names given.
///
/// # Panics
/// If `text` is not valid.
pub(super) fn define(module: &mut Module, name: &str, items: &[(&str, Item)], text: &str) -> FuncId {
    let mut source = String::new();
    let (mut funcs, mut globals, mut memories) = (Vec::new(), Vec::new(), Vec::new());
    for &(alias, item) in items {
        let import = match item {
            Item::Func(func) => {
                funcs.push(func);
                let signature = module.signature(func);
                let params = signature.params.iter().map(|ty| format!("(param {ty:?})"));
                let results = signature.results.iter().map(|ty| format!("(result {ty:?})"));
                format!("func ${alias} {}", params.chain(results).collect::<String>())
            }
            Item::Global(global) => {
                globals.push(global);
                format!("global ${alias} (mut {:?})", module.globals[global].ty)
            }
            Item::Memory(memory) => {
                memories.push(memory);
                format!("memory ${alias} {:?} 0", module.memories[memory].limits.index_type())
            }
            _ => unreachable!("a helper names no {item:?}"),
        };
        _ = write!(source, r#"(import "" "" ({import}))"#);
    }
    let source = format!("(module {source} (func {text}))");
    let mut parsed = read(source.as_bytes(), &ReadOptions::default()).expect("a helper is valid").module;

    let id = FuncId::new(funcs.len());
    let mut body = parsed.funcs[id].body.take().expect("the helper follows the imports");
    let global = |id: GlobalId| globals[id.index()];
    let memory = |id: MemoryId| memories[id.index()];
    body.for_each_op_mut(|op, _| {
        op.for_each_immediate_mut(|immediate| match immediate {
            Immediate::Func(id) => *id = funcs[id.index()],
            Immediate::Global(id) => *id = global(*id),
            Immediate::Memory(id) => *id = memory(*id),
            Immediate::MemArg(_, arg) => *arg = arg.with_memory(memory(arg.memory())),
            _ => {}
        });
    });
    let signature = parsed.signature(id);
    let func = Func::new(module.types.add_func(&signature.params, &signature.results), body);
    add_named(module, name, func)
}

/// Adds `func` under `name`.
pub(super) fn add_named(module: &mut Module, name: impl Into<String>, mut func: Func) -> FuncId {
    func.name = Some(name.into());
    module.funcs.add(func)
}
