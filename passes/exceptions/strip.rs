//! Removes exception handling, for engines without it: a throw becomes a trap.
//!
//! ```wat
//! (try (do (call $work) (throw $e (call $code))) (catch $e ...))   ;; before
//! (call $work) (drop (call $code)) (unreachable)                   ;; after
//! ```

use rayon::prelude::*;
use wasm_hone_ir::{Body, IdVec, Item, Module, Op, Type};

use crate::analysis::shape::last_statement;
use crate::calls::replace_last;
use crate::{Error, ModuleContext, Pass};

pub(crate) const PASS: Pass =
    Pass::module("strip-eh", "Removes exception handlers, and turns throws into traps", run)
        .changing_behaviour();

fn run(_: &ModuleContext<'_>, module: &mut Module) -> Result<bool, Error> {
    let changed = module.par_bodies_mut().map(|(_, body)| strip(body)).reduce(|| false, |a, b| a | b);
    // Exports and stack switching can still need a tag.
    let mut is_used = IdVec::filled(false, module.tags.id_bound());
    let mut note = |item: Item| {
        if let Item::Tag(tag) = item {
            is_used[tag] = true;
        }
    };
    module.exports.iter().for_each(|export| note(export.item));
    module.bodies().for_each(|(_, body)| body.for_each_item(&mut note));
    Ok(module.tags.retain(|tag, _| is_used[tag]) | changed)
}

fn strip(body: &mut Body) -> bool {
    let mut changed = false;
    for id in body.post_order(body.root()) {
        if matches!(body[id].op, Op::Try(_) | Op::TryTable(_) | Op::TryDelegate(_)) {
            body.set_block(id, &[body.operand(id, 0)]);
            changed = true;
        } else if let Some(last) = last_statement(body, id)
            && matches!(body[last].op, Op::Throw(_) | Op::ThrowRef)
        {
            let mut statements = super::drop_operands(body, last);
            body.set(last, Op::Unreachable, Type::NEVER, &[]);
            statements.push(last);
            replace_last(body, id, &statements);
            changed = true;
        }
    }
    body.compact();
    changed
}
