//! The inverse of lowering, so that constants in lowered code fold. Lower again afterwards.
//!
//! ```wat
//! (import "'" "a" (global $a (ref extern)))   (call $length (global.get $a))   ;; before
//! (string.measure_wtf16 (string.const "a"))                                    ;; after
//! ```

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use wasm_hone_ir::{Body, Features, FuncId, GlobalId, HeapType, Module, Op, StringId, Type};

use super::builtins::{self, BUILTINS};
use super::{STRING, constants_section, is_string, magic_module};
use crate::{Error, ModuleContext, Pass};

pub(super) const PASS: Pass = Pass::module(
    "string-lifting",
    "Lifts imports from wasm:js-string and imported constants to strings",
    run,
)
.changing_behaviour();

fn run(cx: &ModuleContext<'_>, module: &mut Module) -> Result<bool, Error> {
    let had_sections = module.customs.len();
    let constants = imported_constants(cx, module)?;
    let mut operators = FxHashMap::default();
    for &builtin in BUILTINS {
        operators.extend(builtins::find(module, builtin).into_iter().map(|func| (func, builtin.0)));
    }
    if constants.is_empty() && operators.is_empty() {
        return Ok(module.customs.len() != had_sections);
    }
    module.for_each_code_mut(|body| {
        body.for_each_op_mut(|op, ty| {
            if let Op::GlobalGet(global) = *op
                && let Some(&string) = constants.get(&global)
            {
                (*op, *ty) = (Op::StringConst(string), STRING);
            }
        });
    });
    for (&id, &string) in &constants {
        let global = &mut module.globals[id];
        (global.import, global.init) = (None, Some(Body::constant_op(Op::StringConst(string), STRING)));
    }
    let ignores_traps = cx.settings().traps_never_happen;
    module.par_bodies_mut().for_each(|(_, body)| lift_calls(body, &operators, ignores_traps));
    module.features |= Features::STRINGS.with_implied();
    Ok(true)
}

fn imported_constants(
    cx: &ModuleContext<'_>,
    module: &mut Module,
) -> Result<FxHashMap<GlobalId, StringId>, Error> {
    let listed = constants_section::take(cx, module)?;
    let mut constants = Vec::new();
    for (id, global) in module
        .globals
        .iter()
        .filter(|(_, global)| !global.mutable && global.ty.heap() == Some(HeapType::Extern))
    {
        match &global.import {
            Some(import) if import.module == magic_module(cx.settings()) => {
                constants.push((id, import.name.encode_utf16().collect()))
            }
            Some(import) if import.module == constants_section::IMPORT_MODULE => {
                let units = import.name.parse().ok().and_then(|index: usize| listed.get(index).cloned());
                let missing = || {
                    cx.refuse(format!(
                        "the imported constant \"{}\" is not in a string.consts section",
                        import.name
                    ))
                };
                constants.push((id, units.ok_or_else(missing)?));
            }
            _ => {}
        }
    }
    Ok(constants.into_iter().map(|(id, units): (_, Vec<u16>)| (id, module.add_string(&units))).collect())
}

fn lift_calls(body: &mut Body, operators: &FxHashMap<FuncId, Op>, ignores_traps: bool) {
    for id in body.post_order(body.root()) {
        let Some(&op) = body[id].op.callee().and_then(|func| operators.get(&func)) else { continue };
        // `equals` traps on other host values, which `string.eq` is taken never to do.
        if op == Op::StringEq
            && !ignores_traps
            && !body.operands(id).iter().all(|&operand| is_string(body[operand].ty))
        {
            continue;
        }
        let makes_string = matches!(
            op,
            Op::StringNewWtf16Array | Op::StringFromCodePoint | Op::StringConcat | Op::StringSlice
        );
        let is_tail = body[id].op.is_tail_call();
        (body[id].op, body[id].ty) = (op, if makes_string { STRING } else { Type::I32 });
        if is_tail {
            let value = body.detach(id);
            body.set(id, Op::Return, Type::NEVER, &[value]);
        }
    }
    body.compact();
}
