//! Removes calls to an initializer, and checks of its guard, where it has surely run already.
//!
//! ```wat
//! (func $init (if (global.get $done) (then (return))) (global.set $done (i32.const 1)) ..)
//!
//! (call $init) .. (call $init)  =>  (call $init) ..
//! ```
//!
//! A guard is a private global that code tests, and only ever sets to a non-zero constant or to a
//! reference that is not null. Once it is on, it stays on.

use rayon::prelude::*;
use smallvec::SmallVec;
use wasm_hone_ir::{Body, ExprId, FuncId, GlobalId, IdVec, Item, Module, Num, Op, Type, deeper};

use crate::analysis::survey::{gather, interface};
use crate::editing::edit_bodies;
use crate::gc::code::edit::{drops, is_leaf, set_sequence};
use crate::gc::code::forward::{Forward, walk_forward};
use crate::{Error, ModuleContext, Pass};

pub(crate) const PASS: Pass =
    Pass::module("once-reduction", "Removes repeated calls to code that runs only once", run);

/// What a call turns on is passed up through this many callers.
const ROUNDS: usize = 3;
/// No more guards than this are known to be on at one point.
const MAX_GUARDS: usize = 32;

type Guards = SmallVec<[GlobalId; 4]>;

/// What a function does when its guard is on: nothing, and then it gives this value, if any.
#[derive(Clone, Copy)]
struct Shortcut {
    guard: GlobalId,
    value: Option<(Op, Type)>,
}

struct Summaries {
    is_guard: IdVec<GlobalId, bool>,
    /// The guards that are on whenever each function returns.
    turns_on: IdVec<FuncId, Guards>,
    shortcuts: IdVec<FuncId, Option<Shortcut>>,
}

fn run(_: &ModuleContext<'_>, module: &mut Module) -> Result<bool, Error> {
    let count = module.funcs.id_bound();
    let mut summaries = Summaries {
        is_guard: find_guards(module),
        turns_on: IdVec::filled(Guards::new(), count),
        shortcuts: IdVec::filled(None, count),
    };
    if !summaries.is_guard.values().contains(&true) {
        return Ok(false);
    }
    for (func, body) in module.bodies() {
        summaries.shortcuts[func] = summaries.shortcut(body);
    }
    for _ in 0..ROUNDS {
        let found: Vec<_> =
            module.par_bodies().map(|(func, body)| (func, summaries.scan(body).at_exits)).collect();
        found.into_iter().for_each(|(func, guards)| summaries.turns_on[func] = guards.unwrap_or_default());
    }
    let changed = edit_bodies(module, |_, _, body| {
        let needless = summaries.scan(body).needless;
        needless.iter().for_each(|&id| summaries.remove(body, id));
        !needless.is_empty()
    });
    Ok(!changed.is_empty())
}

fn find_guards(module: &Module) -> IdVec<GlobalId, bool> {
    #[derive(Clone, Copy)]
    enum Use {
        Tests,
        TurnsOn,
        MayTurnOff,
    }
    let uses = gather(module, |body, id, uses| {
        let tested = match body[id].op {
            Op::GlobalSet(global) => {
                let value = &body[body.operand(id, 0)];
                let is_on = value.ty.is_non_null() || matches!(value.op, Op::I32Const(value) if value != 0);
                return uses.push((global, if is_on { Use::TurnsOn } else { Use::MayTurnOff }));
            }
            Op::Num(Num::I32Eqz) | Op::RefIsNull => Some(body.operand(id, 0)),
            _ => condition(body, id),
        };
        if let Some(Op::GlobalGet(global)) = tested.map(|tested| body[tested].op) {
            uses.push((global, Use::Tests));
        }
    });
    let mut seen = IdVec::filled([false; 3], module.globals.id_bound());
    uses.into_iter().for_each(|(global, how)| seen[global][how as usize] = true);
    let fits = |&[tests, turns_on, may_turn_off]: &[bool; 3]| tests && turns_on && !may_turn_off;
    let mut is_guard: IdVec<GlobalId, bool> = seen.values().iter().map(fits).collect();
    for item in interface(module) {
        if let Item::Global(global) = item {
            is_guard[global] = false;
        }
    }
    is_guard
}

/// How a piece of code ends when the guard is on.
enum End {
    FallsThrough(Option<ExprId>),
    Returns(Option<ExprId>),
}

impl Summaries {
    /// The guard that `condition` tests, and what it gives when that is on.
    fn tested(&self, body: &Body, mut condition: ExprId) -> Option<(GlobalId, bool)> {
        let mut when_on = true;
        while matches!(body[condition].op, Op::Num(Num::I32Eqz) | Op::RefIsNull) {
            (condition, when_on) = (body.operand(condition, 0), !when_on);
        }
        let Op::GlobalGet(global) = body[condition].op else { return None };
        self.is_guard[global].then_some((global, when_on))
    }

    fn shortcut(&self, body: &Body) -> Option<Shortcut> {
        let mut guard = None;
        let (End::FallsThrough(value) | End::Returns(value)) =
            self.run_guarded(body, body.root(), &mut guard)?;
        Some(Shortcut { guard: guard?, value: value.map(|value| (body[value].op, body[value].ty)) })
    }

    /// Runs `id` if it does nothing but test one guard, which it notes, and give a simple value.
    fn run_guarded(&self, body: &Body, id: ExprId, guard: &mut Option<GlobalId>) -> Option<End> {
        let mut test = |condition: ExprId| {
            self.tested(body, condition)
                .filter(|&(tested, _)| *guard.get_or_insert(tested) == tested)
                .map(|(_, holds)| holds)
        };
        let is_simple = |value: ExprId| {
            is_leaf(body[value].op) && !matches!(body[value].op, Op::LocalGet(_) | Op::V128Const(_))
        };
        match (body[id].op, body.operands(id)) {
            (Op::Block(_), statements) => {
                statements.iter().try_fold(End::FallsThrough(None), |end, &next| match end {
                    End::FallsThrough(_) => deeper(|| self.run_guarded(body, next, guard)),
                    returned => Some(returned),
                })
            }
            (Op::If, &[condition, then, otherwise]) => {
                let arm = if test(condition)? { then } else { otherwise };
                self.run_guarded(body, arm, guard)
            }
            (Op::BrIf(label), &[condition]) if body[body.root()].op == Op::Block(label) => {
                test(condition)?.then_some(End::Returns(None))
            }
            (Op::Return, value) => {
                value.iter().all(|&value| is_simple(value)).then(|| End::Returns(value.first().copied()))
            }
            (Op::Nop, _) => Some(End::FallsThrough(None)),
            _ => is_simple(id).then_some(End::FallsThrough(Some(id))),
        }
    }

    fn scan<'a>(&'a self, body: &'a Body) -> Scan<'a> {
        let mut scan = Scan { summaries: self, body, at_exits: None, needless: Vec::new() };
        let matters = |op: Op| match op {
            Op::GlobalGet(global) | Op::GlobalSet(global) => self.is_guard[global],
            op => op.callee().is_some_and(|func| !self.turns_on[func].is_empty()),
        };
        let mut is_worthwhile = false;
        body.for_each(|_, expr| is_worthwhile |= matters(expr.op));
        if is_worthwhile {
            walk_forward(body, &mut scan, Guards::new());
        }
        scan
    }

    /// Rewrites a call that would take its shortcut, or a condition on a guard that is on.
    fn remove(&self, body: &mut Body, id: ExprId) {
        let Op::Call(func) = body[id].op else {
            let holds = self.tested(body, id).is_some_and(|(_, holds)| holds);
            return body.set(id, Op::I32Const(holds.into()), Type::I32, &[]);
        };
        let (op, ty) =
            self.shortcuts[func].and_then(|shortcut| shortcut.value).unwrap_or((Op::Nop, Type::VOID));
        let (arguments, value) = (body.operands(id).to_vec(), body.add(op, ty, &[]));
        let statements = drops(body, &arguments);
        set_sequence(body, id, &statements, value);
    }
}

struct Scan<'a> {
    summaries: &'a Summaries,
    body: &'a Body,
    at_exits: Option<Guards>,
    needless: Vec<ExprId>,
}

fn turn_on(state: &mut Guards, guard: GlobalId) {
    if !state.contains(&guard) && state.len() < MAX_GUARDS {
        state.push(guard);
    }
}

fn condition(body: &Body, id: ExprId) -> Option<ExprId> {
    match (body[id].op, body.operands(id)) {
        (Op::If, &[condition, ..]) | (Op::BrIf(_), &[.., condition]) => Some(condition),
        _ => None,
    }
}

impl Forward for Scan<'_> {
    type State = Guards;

    fn meet(&self, state: &mut Guards, other: &Guards) {
        state.retain(|guard| other.contains(guard));
    }

    fn step(&mut self, id: ExprId, state: &mut Guards) {
        let (summaries, op) = (self.summaries, self.body[id].op);
        match op {
            Op::GlobalSet(global) if summaries.is_guard[global] => turn_on(state, global),
            Op::Call(func) | Op::ReturnCall(func) => {
                if op == Op::Call(func)
                    && summaries.shortcuts[func].is_some_and(|shortcut| state.contains(&shortcut.guard))
                {
                    self.needless.push(id);
                }
                summaries.turns_on[func].iter().for_each(|&guard| turn_on(state, guard));
            }
            Op::Num(Num::I32Eqz) | Op::RefIsNull
                if summaries.tested(self.body, id).is_some_and(|(guard, _)| state.contains(&guard)) =>
            {
                // Only the outermost of several negations need be rewritten.
                self.needless.pop_if(|inner| *inner == self.body.operand(id, 0));
                self.needless.push(id);
            }
            _ => {}
        }
        if op == Op::Return || op.is_tail_call() || id == self.body.root() {
            let at_exits = self.at_exits.get_or_insert_with(|| state.clone());
            at_exits.retain(|guard| state.contains(guard));
        }
    }

    fn assume(&self, id: ExprId, is_taken: bool, state: &mut Guards) {
        let tested =
            condition(self.body, id).and_then(|condition| self.summaries.tested(self.body, condition));
        if let Some((guard, _)) = tested.filter(|&(_, when_on)| when_on == is_taken) {
            turn_on(state, guard);
        }
    }
}
