//! Makes globals constant where they never change, and uses the constants in their place.
//!
//! ```wat
//! (global $size (mut i32) (i32.const 8))  (global $count (mut i32) (i32.const 0))         ;; before
//! (global.set $count (i32.add (global.get $count) (i32.const 1)))  (global.get $size)
//!
//! (global $size i32 (i32.const 8))  (global $count i32 (i32.const 0))                     ;; after
//! (drop (i32.add (i32.const 0) (i32.const 1)))  (i32.const 8)
//! ```
//!
//! A mutable global that is imported or exported is left alone: the host may read or write it.

use rayon::prelude::*;
use wasm_hone_ir::{Body, FuncId, GlobalId, IdVec, Literal, Module, Num, Op, Type};

use super::global_uses::GlobalUses;
use crate::{Error, ModuleContext, Pass};

pub(crate) const PASS: Pass = Pass::module(
    "simplify-globals",
    "Removes writes to globals that nothing can notice, and propagates constant globals",
    |cx, module| simplify(cx, module, false),
);

pub(crate) const OPTIMIZING: Pass = Pass::module(
    "simplify-globals-optimizing",
    "Simplifies globals, then optimizes the functions that changed",
    |cx, module| simplify(cx, module, true),
);

pub(crate) const PROPAGATE_GLOBALLY: Pass = Pass::module(
    "propagate-globals-globally",
    "Propagates constant globals into initializers and segment offsets",
    |_, module| Ok(propagate_in_constants(module).1),
);

/// Removing the writes of one global can leave another unread; longer chains than this remain.
const MAX_ROUNDS: usize = 3;

/// What a read of an immutable global can be replaced with.
#[derive(Clone, Copy)]
enum Value {
    Number(Literal),
    /// A reference that is the same each time, or an earlier global.
    Leaf(Op, Type),
}

type Values = IdVec<GlobalId, Option<Value>>;

fn simplify(cx: &ModuleContext<'_>, module: &mut Module, optimize: bool) -> Result<bool, Error> {
    let mut changed = false;
    for _ in 0..if module.globals.is_empty() { 0 } else { MAX_ROUNDS } {
        let uses = GlobalUses::count(module);
        let was_frozen = freeze(module, &uses);
        let (mut values, in_constants) = propagate_in_constants(module);
        if cx.settings().levels.shrink > 0 {
            // Floats and vectors are long, and little folds with them.
            for (value, uses) in values.values_mut().iter_mut().zip(uses.of.values()) {
                value.take_if(|value| {
                    uses.reads > 1 && matches!(value, Value::Number(n) if !n.ty().is_integer())
                });
            }
        }
        let mut must_edit = IdVec::filled(false, module.funcs.id_bound());
        for (func, named) in &uses.named_by {
            must_edit[*func] = named
                .iter()
                .any(|&(global, uses)| values[global].is_some() || was_frozen[global] && uses.writes > 0);
        }
        let bodies = module.par_bodies_mut().filter(|(func, _)| must_edit[*func]);
        let edit = |(func, body): (FuncId, &mut Body)| {
            body.for_each_op_mut(|op, _| {
                if matches!(*op, Op::GlobalSet(global) if was_frozen[global]) {
                    *op = Op::Drop;
                }
            });
            substitute(body, &values);
            func
        };
        let edited: Vec<FuncId> = bodies.map(edit).collect();
        changed |= in_constants || !edited.is_empty() || was_frozen.values().contains(&true);
        if !optimize || edited.is_empty() || !cx.optimize_funcs(module, &edited)? {
            break;
        }
    }
    Ok(changed)
}

/// Makes immutable the globals whose writes cannot be noticed, and returns which those are.
fn freeze(module: &mut Module, uses: &GlobalUses) -> IdVec<GlobalId, bool> {
    let mut was_frozen = IdVec::filled(false, module.globals.id_bound());
    for (id, global) in module.globals.iter_mut() {
        let uses = uses.of[id];
        let is_private = global.import.is_none() && !uses.is_exported;
        if global.mutable && is_private && (!uses.changes || uses.reads == uses.reads_to_write) {
            (global.mutable, was_frozen[id]) = (false, true);
        }
    }
    was_frozen
}

/// Returns what is known of each global, and whether a constant expression changed.
fn propagate_in_constants(module: &mut Module) -> (Values, bool) {
    let mut values = IdVec::filled(None, module.globals.id_bound());
    let mut changed = false;
    for id in module.globals.ids().to_vec() {
        let global = &mut module.globals[id];
        let Some(init) = &mut global.init else { continue };
        changed |= simplify_constant(init, &values);
        let root = init[init.root()];
        values[id] = match root.op {
            _ if global.mutable => None,
            Op::RefNull(_) | Op::RefFunc(_) | Op::StringConst(_) | Op::GlobalGet(_) => {
                Some(Value::Leaf(root.op, root.ty))
            }
            _ => init.as_literal(init.root()).map(Value::Number),
        };
    }
    module.const_exprs_mut().for_each(|constant| changed |= simplify_constant(constant, &values));
    (values, changed)
}

fn substitute(body: &mut Body, values: &Values) -> bool {
    let mut reads = Vec::new();
    body.for_each(|id, expr| {
        if let Op::GlobalGet(global) = expr.op {
            reads.extend(values[global].map(|value| (id, value)));
        }
    });
    for &(id, value) in &reads {
        match value {
            Value::Number(number) => body.set_literal(id, number),
            Value::Leaf(op, ty) => body.set(id, op, ty, &[]),
        }
    }
    !reads.is_empty()
}

fn simplify_constant(constant: &mut Body, values: &Values) -> bool {
    let mut changed = substitute(constant, values);
    if matches!(constant[constant.root()].op, Op::Num(_)) {
        for id in constant.post_order(constant.root()) {
            let (Op::Num(op), &[a, b]) = (constant[id].op, constant.operands(id)) else { continue };
            let Some((a, b)) = constant.as_integer(a).zip(constant.as_integer(b)) else { continue };
            let value = match op {
                Num::I32Add | Num::I64Add => a.wrapping_add(b),
                Num::I32Sub | Num::I64Sub => a.wrapping_sub(b),
                Num::I32Mul | Num::I64Mul => a.wrapping_mul(b),
                _ => continue,
            };
            constant.set_literal(id, Literal::integer(op.result(), value));
            changed = true;
        }
    }
    if changed {
        constant.compact();
    }
    changed
}
