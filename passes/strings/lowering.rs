//! Replaces strings by `externref`, their operators by the `wasm:js-string` builtins, and their
//! constants by imported globals.
//!
//! ```wat
//! (string.concat (local.get $s) (string.const "a"))                        ;; before
//! (import "string.const" "0" (global $a (ref extern)))                     ;; after
//! (call $concat (local.get $s) (global.get $a))
//! ```
//!
//! The host finds the constants in the `string.consts` section. With *magic imports* the engine
//! supplies them instead, from the import's name, which cannot hold a lone surrogate.

use indexmap::IndexSet;
use wasm_hone_formats::withdraw_features;
use wasm_hone_ir::{Features, FuncId, Import, Module, Op, TypeId};

use super::builtins::{self, BUILTINS};
use super::{casts, constants_section, gathering, magic_module, retype};
use crate::{Error, ModuleContext, Pass};

pub(super) const PASS: Pass = Pass::module(
    "string-lowering",
    "Lowers strings to externref and imports from wasm:js-string",
    |cx, module| run(cx, module, Constants::Section),
)
.changing_behaviour();

pub(super) const MAGIC_IMPORTS: Pass = Pass::module(
    "string-lowering-magic-imports",
    "Lowers strings, with well-formed constants as the names of imports",
    |cx, module| run(cx, module, Constants::MagicOrSection),
)
.changing_behaviour();

pub(super) const MAGIC_IMPORTS_ASSERT: Pass = Pass::module(
    "string-lowering-magic-imports-assert",
    "Lowers strings, with all constants as the names of imports, or fails",
    |cx, module| run(cx, module, Constants::Magic),
)
.changing_behaviour();

/// Where constants go.
#[derive(Clone, Copy, PartialEq)]
enum Constants {
    Section,
    MagicOrSection,
    Magic,
}

fn run(cx: &ModuleContext<'_>, module: &mut Module, constants: Constants) -> Result<bool, Error> {
    if !module.features.contains(Features::STRINGS) {
        return Ok(false);
    }
    module.for_each_code_mut(casts::test_explicitly);
    let (used, arrays) = survey(cx, module)?;
    import_constants(cx, module, constants)?;
    retype::strings_to_externs(module, &arrays);
    let needed = BUILTINS.iter().filter(|(op, _)| used.contains(op));
    let funcs: Vec<(Op, FuncId)> =
        needed.map(|&builtin| (builtin.0, builtins::import(module, builtin))).collect();
    module.for_each_code_mut(|body| {
        body.for_each_op_mut(|op, _| {
            if let Some(&(_, func)) = funcs.iter().find(|(lowered, _)| lowered == op) {
                *op = Op::Call(func);
            }
        });
    });
    withdraw_features(module, Features::STRINGS);
    Ok(true)
}

/// The string operators that are used, and the array types that they are given.
fn survey(cx: &ModuleContext<'_>, module: &Module) -> Result<(Vec<Op>, IndexSet<TypeId>), Error> {
    let (mut used, mut arrays) = (Vec::new(), IndexSet::new());
    for (func, body) in module.bodies() {
        let mut obstacle = None;
        body.for_each(|id, expr| {
            if expr.op.feature() != Features::STRINGS || matches!(expr.op, Op::StringConst(_)) {
                return;
            }
            if !BUILTINS.iter().any(|&(op, _)| op == expr.op) {
                obstacle = Some((expr.op, "wasm:js-string has no such function; use the wtf16 operators"));
            } else if !used.contains(&expr.op) {
                used.push(expr.op);
            }
            for array in body.operands(id).iter().filter_map(|&operand| body[operand].ty.defined()) {
                if module.types[array] != builtins::code_unit_array() {
                    obstacle.get_or_insert((
                        expr.op,
                        "wasm:js-string takes only a final (array (mut i16)) with no supertype",
                    ));
                }
                arrays.insert(array);
            }
        });
        if let Some((op, reason)) = obstacle {
            return Err(cx.refuse(format!(
                "cannot lower {} in {}: {reason}",
                op.name(),
                module.describe_func(func)
            )));
        }
    }
    Ok((used, arrays))
}

fn import_constants(cx: &ModuleContext<'_>, module: &mut Module, constants: Constants) -> Result<(), Error> {
    // Part of the module may have been lowered before.
    let mut listed = constants_section::take(cx, module)?;
    for (string, global) in gathering::gather(module).0 {
        let units = module.string(string);
        let import = match (constants, String::from_utf16(units)) {
            (Constants::Magic | Constants::MagicOrSection, Ok(text)) => {
                Import::new(magic_module(cx.settings()), text)
            }
            (Constants::Magic, Err(_)) => {
                let text = constants_section::quote(units);
                return Err(cx.refuse(format!(
                    "{text} has a lone surrogate, so it cannot be the name of an import; use --{}",
                    MAGIC_IMPORTS.name()
                )));
            }
            _ => {
                listed.push(units.to_vec());
                Import::new(constants_section::IMPORT_MODULE, (listed.len() - 1).to_string())
            }
        };
        (module.globals[global].import, module.globals[global].init) = (Some(import), None);
    }
    if constants == Constants::Section || !listed.is_empty() {
        constants_section::put(module, &listed);
    }
    Ok(())
}
