//! Uses the knowledge that a function never returns: every path through it traps, throws or loops.
//!
//! ```wat
//! (call $panic) (call $cleanup) (return)   ;; before
//! (call $panic) (unreachable)              ;; --propagate-no-return
//! (call $panic)                            ;; --trim-no-return, where the block needs no value
//! ```
//!
//! The `unreachable` tells other passes and engines that the path ends, so trimming comes last, and
//! only where size matters most.

use rayon::prelude::*;
use wasm_hone_ir::{Body, ExprId, FuncHints, FuncId, IdVec, LabelId, Module, Op, Type, deeper};

use super::CallGraph;
use crate::{Error, ModuleContext, Pass};

pub(crate) const PROPAGATE: Pass =
    Pass::module("propagate-no-return", "Removes the code after calls that never return", propagate);

pub(crate) const TRIM: Pass =
    Pass::module("trim-no-return", "Removes the `unreachable` after calls that never return", trim);

type Stops = IdVec<FuncId, bool>;

fn propagate(_: &ModuleContext<'_>, module: &mut Module) -> Result<bool, Error> {
    Ok(edit_callers(module, |body, sequence, stop| {
        let statements = body.operands(sequence);
        if statements[stop + 1..].iter().all(|&dead| body[dead].op == Op::Unreachable) {
            return false;
        }
        let mut kept = statements[..=stop].to_vec();
        kept.push(body.unreachable());
        body.set_operands(sequence, &kept);
        true
    }))
}

fn trim(_: &ModuleContext<'_>, module: &mut Module) -> Result<bool, Error> {
    Ok(edit_callers(module, |body, sequence, stop| {
        let statements = body.operands(sequence);
        // The path that now seems to go on must not seem to read a local that has no default.
        let can_trim = stop + 1 < statements.len()
            && body[sequence].ty == Type::VOID
            && !body.locals()[body.params().len()..].iter().any(|ty| ty.is_non_null());
        if can_trim {
            let kept = statements[..=stop].to_vec();
            body.set_operands(sequence, &kept);
        }
        can_trim
    }))
}

/// Calls `edit` on each sequence, with the position of its first call that never returns.
fn edit_callers(module: &mut Module, edit: impl Fn(&mut Body, ExprId, usize) -> bool + Sync) -> bool {
    let graph = CallGraph::new(module);
    let stops = find_stops(module, &graph);
    let edit_body = |(_, body): (FuncId, &mut Body)| {
        let mut found = Vec::new();
        body.for_each(|id, expr| {
            if expr.op.is_sequence() {
                let stop = body.operands(id).iter().position(|&statement| is_stop(body, statement, &stops));
                found.extend(stop.map(|stop| (id, stop)));
            }
        });
        found.into_iter().fold(false, |changed, (sequence, stop)| edit(body, sequence, stop) | changed)
    };
    let callers = module.par_bodies_mut().filter(|&(func, _)| graph.calls_any(func, |callee| stops[callee]));
    callers.map(edit_body).reduce(|| false, |a, b| a | b)
}

fn is_stop(body: &Body, statement: ExprId, stops: &Stops) -> bool {
    let call = match body[statement].op {
        Op::Drop | Op::LocalSet(_) => body.operand(statement, 0),
        _ => statement,
    };
    matches!(body[call].op, Op::Call(callee) if stops[callee])
}

/// Judges functions in parallel waves, each after the waves of its callees. A call that closes a
/// cycle is taken to return unless its callee has been judged.
fn find_stops(module: &Module, graph: &CallGraph) -> Stops {
    let mut waves = IdVec::filled(0u32, module.funcs.id_bound());
    for &func in graph.bottom_up() {
        waves[func] = 1 + graph.callees(func).iter().map(|&(callee, _)| waves[callee]).max().unwrap_or(0);
    }
    // A call that may be removed may as well return.
    let mut funcs = graph.bottom_up().to_vec();
    funcs.retain(|&func| {
        graph.sites(func) > 0 && !module.funcs[func].hints.contains(FuncHints::REMOVABLE_IF_UNUSED)
    });
    funcs.sort_by_key(|&func| waves[func]);

    let mut stops = IdVec::filled(false, module.funcs.id_bound());
    for wave in funcs.chunk_by(|&a, &b| waves[a] == waves[b]) {
        let never_returns = |&func: &FuncId| {
            module.funcs[func].body.as_ref().is_some_and(|body| {
                let mut walk =
                    Walk { body, stops: &stops, is_reached: IdVec::filled(false, body.label_bound()) };
                walk.completes(body.root()) == Some(false)
            })
        };
        let found: Vec<FuncId> = wave.par_iter().copied().filter(never_returns).collect();
        found.into_iter().for_each(|func| stops[func] = true);
    }
    stops
}

struct Walk<'a> {
    body: &'a Body,
    stops: &'a Stops,
    is_reached: IdVec<LabelId, bool>,
}

impl Walk<'_> {
    /// Whether control may reach the end of `id`; none as soon as the function may return.
    fn completes(&mut self, id: ExprId) -> Option<bool> {
        let body = self.body;
        let (op, operands) = (body[id].op, body.operands(id));
        let (in_order, alternatives) = match op {
            Op::If => operands.split_at(1),
            Op::Try(_) => operands.split_at(0),
            _ => (operands, &[][..]),
        };
        let mut is_live = true;
        for &operand in in_order {
            is_live = is_live && deeper(|| self.completes(operand))?;
        }
        if is_live || matches!(op, Op::TryTable(_)) {
            body.for_each_label_use(id, |label| self.is_reached[label] = true);
        }
        match op {
            Op::Block(label) => Some(is_live || self.is_reached[label]),
            _ if !is_live => Some(false),
            Op::If | Op::Try(_) => {
                alternatives.iter().try_fold(false, |any, &arm| Some(deeper(|| self.completes(arm))? | any))
            }
            Op::Call(callee) | Op::ReturnCall(callee) if self.stops[callee] => Some(false),
            _ if op == Op::Return || op.is_tail_call() => None,
            _ => Some(body[id].ty != Type::NEVER),
        }
    }
}
