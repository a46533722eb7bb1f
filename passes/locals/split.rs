//! Gives each web of reads and writes its own local, and removes writes that nothing reads.
//!
//! ```wat
//! (local.set $x (call $a))  (call $use (local.get $x))  (local.set $x (call $b))   ;; before
//! (local.set $1 (call $a))  (call $use (local.get $1))  (drop (call $b))           ;; after
//! ```
//!
//! Afterwards most locals have one write, and counting a local's reads tells how often a value is
//! used. Other passes rely on that for their results, never for their correctness.

use wasm_hone_ir::{Body, ExprId, Id, LocalId, Op, Type};

use crate::analysis::flow::Flow;
use crate::analysis::webs::{WebId, Webs};
use crate::{FuncContext, Pass};

pub(super) const PASS: Pass =
    Pass::function("ssa-nomerge", "Gives each web of reads and writes its own local", run)
        .also_named(&["ssa"]);

fn run(cx: &FuncContext<'_>, body: &mut Body) -> bool {
    if body.locals().is_empty() {
        return false;
    }
    let flow = Flow::new(cx.module(), body);
    let webs = Webs::new(body, &flow, false);
    let mut types = body.locals()[..body.params().len()].to_vec();
    let assign = |web: &crate::analysis::webs::Web| {
        if web.is_live_on_entry && body.is_param(web.local) {
            return web.local;
        }
        types.push(body.local_type(web.local));
        LocalId::new(types.len() - 1)
    };
    let locals: Vec<LocalId> = webs.webs.iter().map(assign).collect();
    let is_split = types.len() != body.locals().len();
    rename(body, &flow, &webs, types, |web| locals[web as usize]) || is_split
}

/// Moves each web to the local that `local_of` gives it, among new locals of the given `types`.
/// Returns whether a write was removed, because it is dead or has become a copy onto itself.
pub(super) fn rename(
    body: &mut Body,
    flow: &Flow,
    webs: &Webs,
    types: Vec<Type>,
    local_of: impl Fn(WebId) -> LocalId,
) -> bool {
    let mut removed_any = false;
    for (index, event) in flow.events.iter().enumerate() {
        let (id, local) = (event.expr, webs.of_event(index).map(&local_of));
        match local {
            Some(local) if !event.is_write => body[id].op = Op::LocalGet(local),
            Some(local) if body[body.operand(id, 0)].op.local() != Some(local) => {
                body[id].op =
                    if body[id].ty == Type::VOID { Op::LocalSet(local) } else { Op::LocalTee(local) };
            }
            _ => {
                remove_write(body, id);
                removed_any = true;
            }
        }
    }
    let mut heirs: Vec<Option<LocalId>> =
        body.local_ids().map(|local| body.is_param(local).then_some(local)).collect();
    if body.names().is_some() {
        for (id, web) in (0..).zip(&webs.webs) {
            heirs[web.local.index()].get_or_insert(local_of(id));
        }
    }
    body.set_locals(types, body.params().len(), &heirs);
    removed_any
}

/// Keeps only the evaluation of the value of the `local.set` or `local.tee` at `id`.
pub(crate) fn remove_write(body: &mut Body, id: ExprId) {
    let value = body.operand(id, 0);
    match (body[id].op, body[value].op) {
        (Op::LocalTee(_), _) => body.replace(id, value),
        (_, Op::LocalTee(local)) => {
            body[value].op = Op::LocalSet(local);
            body[value].ty = Type::VOID;
            body.replace(id, value);
        }
        (_, Op::LocalGet(_) | Op::I32Const(_)) => body.set_nop(id),
        _ => body[id].op = Op::Drop,
    }
}
