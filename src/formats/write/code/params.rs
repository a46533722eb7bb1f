//! Chooses locals to pass as parameters of blocks, loops, `if` and `try`, which the IR lacks.
//!
//! ```wat
//! call $a  local.set $x  block           local.get $x  ..  end   ;; before
//! call $a                block (param i32)             ..  end   ;; after
//! ```
//!
//! A parameter is a copy of a local to itself: a get before the construct and a set in each arm.
//! That is right for any local that has a value, and the stackifier then removes what it can.
//! Only function types that the module already has are used.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use wasm_hone_ir::{Body, ExprId, IdVec, LabelId, LocalId, Module, Op, Type, TypeId};

use super::linear::{Linear, Step};

/// How many of the latest writes before a construct are considered.
const WINDOW: usize = 16;

type Locals = SmallVec<[LocalId; 4]>;

pub(super) struct Params {
    pub(super) ty: TypeId,
    /// In stack order.
    pub(super) locals: Locals,
    /// Set where the node is a block that stands for a loop with parameters.
    pub(super) repeat: Option<Repeat>,
}

/// The parts of `block $out { loop $again { locals = block $next { ..; br $out }; br $again } }`.
#[derive(Clone, Copy)]
pub(super) struct Repeat {
    /// The block `$next`. A branch to it is one to the loop.
    pub(super) code: ExprId,
    pub(super) next: LabelId,
}

/// The parameters of each node that gets any.
pub(super) type Plan = FxHashMap<ExprId, Params>;

/// A `local.set`, with the reads that follow it before the next write.
#[derive(Clone, Copy)]
struct Write {
    local: LocalId,
    at: usize,
    reads: u32,
    first_read: usize,
    last_read: usize,
}

/// Plans from instructions that have not been stackified.
pub(super) fn plan(module: &Module, body: &Body, linear: &Linear) -> Plan {
    let (writes, ends) = survey(body, linear);
    let mut plan = Plan::default();
    let typed = |id: ExprId, locals: Locals, repeat| {
        locals.first()?;
        let types: SmallVec<[Type; 4]> = locals.iter().map(|&local| body.local_type(local)).collect();
        Some(Params {
            ty: module.types.find_func(&types, module.types.values(&body[id].ty))?,
            locals,
            repeat,
        })
    };
    let mut label_uses = None;
    let mut loop_params = |id: ExprId, writes: &[Write]| {
        let (locals, repeat) = as_loop(body, id, &mut label_uses)?;
        let is_set =
            |&local| !body.local_type(local).is_non_null() || writes.iter().any(|write| write.local == local);
        locals.iter().all(is_set).then(|| typed(id, locals, Some(repeat)))?
    };
    // The writes of each open part whose values are still to be read, in stack order.
    let mut frames: Vec<Vec<Write>> = vec![Vec::new()];
    let (mut writes, mut passed, mut adjacent) = (writes.into_iter(), Vec::new(), 0);
    for (index, instr) in linear.instrs.iter().enumerate() {
        let Some(frame) = frames.last_mut() else { break };
        match instr.step {
            Step::Op(Op::LocalSet(_)) => {
                // Sets that follow each other take their values from the top down.
                frame.insert(frame.len() - adjacent, writes.next().expect("each set has been surveyed"));
                adjacent = (adjacent + 1).min(WINDOW);
                continue;
            }
            Step::Removed => {
                plan.extend(loop_params(instr.expr, recent(frame)).map(|params| (instr.expr, params)));
                continue;
            }
            Step::Open(id) => {
                let construct = &linear.constructs[id as usize];
                let arms = match construct.op {
                    Op::If => 2,
                    Op::Loop(_) => 0,
                    _ => 1,
                };
                let is_used_up = |write: &&Write| {
                    write.at < construct.params_at
                        && (1..=arms).contains(&write.reads)
                        && index < write.first_read
                        && write.last_read < ends[id as usize]
                };
                let mut inside: Vec<Write> = recent(frame).iter().filter(is_used_up).copied().collect();
                let params = loop_params(instr.expr, recent(frame))
                    .or_else(|| typed(instr.expr, inside.iter().map(|write| write.local).collect(), None));
                if params.as_ref().is_none_or(|params| params.repeat.is_some()) {
                    inside.clear();
                }
                plan.extend(params.map(|params| (instr.expr, params)));
                passed.push(inside.clone());
                frames.push(inside);
            }
            Step::Else => frame.clone_from(&passed[passed.len() - 1]),
            Step::Catch => frame.clear(),
            Step::Close(_) => _ = (frames.pop(), passed.pop()),
            Step::Op(_) => {}
        }
        adjacent = 0;
    }
    plan
}

fn recent(writes: &[Write]) -> &[Write] {
    &writes[writes.len().saturating_sub(WINDOW)..]
}

/// Every set in order, and where each construct ends.
fn survey(body: &Body, linear: &Linear) -> (Vec<Write>, Vec<usize>) {
    let (mut writes, mut ends) = (Vec::<Write>::new(), vec![0; linear.constructs.len()]);
    let mut latest: IdVec<LocalId, Option<usize>> = IdVec::filled(None, body.locals().len());
    for (index, instr) in linear.instrs.iter().enumerate() {
        match instr.step {
            Step::Op(Op::LocalSet(local)) => {
                latest[local] = Some(writes.len());
                writes.push(Write { local, at: index, reads: 0, first_read: usize::MAX, last_read: 0 });
            }
            Step::Op(Op::LocalTee(local)) => latest[local] = None,
            Step::Op(Op::LocalGet(local)) => {
                if let Some(write) = latest[local].map(|write| &mut writes[write]) {
                    (write.reads, write.first_read, write.last_read) =
                        (write.reads + 1, write.first_read.min(index), index);
                }
            }
            Step::Close(id) => ends[id as usize] = index,
            _ => {}
        }
    }
    (writes, ends)
}

/// Recognizes what the reader makes of a loop with parameters.
fn as_loop(
    body: &Body,
    id: ExprId,
    label_uses: &mut Option<IdVec<LabelId, u32>>,
) -> Option<(Locals, Repeat)> {
    let (Op::Block(out), &[repeat]) = (body[id].op, body.operands(id)) else { return None };
    let (Op::Loop(again), &[assignment, back]) = (body[repeat].op, body.operands(repeat)) else {
        return None;
    };
    let written = |id: ExprId| if let Op::LocalSet(local) = body[id].op { Some(local) } else { None };
    let (&code, binders) = body.operands(assignment).split_first()?;
    let locals: Locals = match body[assignment].op {
        Op::Unpack => binders.iter().rev().map(|&binder| written(binder)).collect::<Option<_>>()?,
        _ => std::iter::once(written(assignment)?).collect(),
    };
    let Op::Block(next) = body[code].op else { return None };
    if body[back].op != Op::Br(again) || body[*body.operands(code).last()?].op != Op::Br(out) {
        return None;
    }
    let uses = label_uses.get_or_insert_with(|| body.label_uses());
    // A `br_if` to the loop leaves values of the locals' types, which must be what it left before.
    let has_same_types = match body[assignment].op {
        Op::Unpack => binders
            .iter()
            .zip(locals.iter().rev())
            .all(|(&binder, &local)| body[body.operand(binder, 0)].ty == body.local_type(local)),
        _ => body[code].ty == body.local_type(locals[0]),
    };
    (uses[out] == 1 && uses[again] == 1 && has_same_types).then_some((locals, Repeat { code, next }))
}
