//! What a function saves when it unwinds, and how it gets back to its site when it rewinds.
//!
//! From the bottom up, a frame holds the number of the site, if the function has several, the
//! locals that are live at any site, and the tag of a function that takes part in tail calls.

use std::collections::BTreeSet;

use wasm_hone_ir::{Body, ExprId, FuncId, Literal, LocalId, Module, Num, Op, Type};

use super::guards::read_state;
use super::resume::{Region, Shape};
use super::runtime::Runtime;
use super::tail_calls::Redirect;
use crate::analysis::flow::Flow;
use crate::analysis::webs::Webs;
use crate::lowering::bodies;

/// The most values that one call saves.
const PUSH_WIDTH: usize = 6;

/// The order of the locals in a frame. Numbers of sites are `i32`s, and share a call with the first.
const SAVED_TYPES: [Type; 5] = [Type::I32, Type::I64, Type::F32, Type::F64, Type::V128];

pub(super) struct Frame {
    pub(super) func: FuncId,
    pub(super) has_stranded_calls: bool,
    /// None for a function without sites.
    shape: Option<Shape>,
    saved: Vec<LocalId>,
}

/// The locals that may be read after one of `calls` returns or throws, before they are written.
fn live_across(module: &Module, body: &mut Body, calls: &[ExprId]) -> BTreeSet<LocalId> {
    // Live ranges are measured in writes, so each call gets one for now, after its operands.
    let probe = body.add_local(Type::I32);
    for &call in calls {
        let zero = body.i32_const(0);
        let operands = [&body.operands(call).to_vec()[..], &[body.local_set(probe, zero)]].concat();
        body.set_operands(call, &operands);
    }
    let flow = Flow::new(module, body);
    let webs = Webs::new(body, &flow, true);
    for &call in calls {
        let mut operands = body.operands(call).to_vec();
        operands.pop();
        body.set_operands(call, &operands);
    }
    let probes: Vec<u32> =
        flow.events.iter().filter(|event| event.local == probe).map(|event| event.writes).collect();
    let covering = webs.ranges.iter().filter(|(_, range)| {
        probes.get(probes.partition_point(|&at| at < range.start)).is_some_and(|at| range.contains(at))
    });
    covering.map(|&(web, _)| webs.webs[web as usize].local).filter(|&local| local != probe).collect()
}

impl Frame {
    /// Finds what to save. The error says what the function does that cannot work.
    pub(super) fn plan(
        module: &Module,
        func: FuncId,
        body: &mut Body,
        shape: Option<Shape>,
        has_stranded_calls: bool,
    ) -> Result<Self, String> {
        let mut saved = Vec::new();
        if let Some(shape) = &shape {
            if module.signature(func).results.iter().any(|ty| ty.is_non_null()) {
                return Err("may pause, but has no non-nullable reference to return while it unwinds; make \
                            its result nullable"
                    .into());
            }
            let mut live = live_across(module, body, &shape.calls);
            live.extend(&shape.replayed);
            saved.extend(live);
        }
        if let Some(&local) = saved.iter().find(|&&local| body.local_type(local).is_ref()) {
            let name = body.names().and_then(|names| names.locals.get(&local));
            let name = name.map(|name| format!(" (${name})")).unwrap_or_default();
            return Err(format!(
                "has a reference{name} that is live across a call that may pause, and references cannot be \
                 saved in memory; keep it in a table or a global"
            ));
        }
        saved.sort_by_key(|&local| SAVED_TYPES.iter().position(|&ty| ty == body.local_type(local)));
        Ok(Self { func, has_stranded_calls, shape, saved })
    }

    /// Completes the function.
    pub(super) fn install(self, module: &mut Module, runtime: &mut Runtime, redirect: Option<Redirect>) {
        let mut body = module.funcs[self.func].body.take().expect("only defined functions are instrumented");
        let result = module.types.result(module.funcs[self.func].ty);
        let mut writer = Writer { module, runtime, body: &mut body };
        match (&self.shape, redirect) {
            (Some(shape), _) => {
                writer.rewind(shape, &self.saved, redirect);
                writer.unwind(shape, &self.saved, redirect, result);
            }
            (None, Some(redirect)) => writer.only_pass_on(redirect),
            (None, None) => {}
        }
        module.funcs[self.func].body = Some(body);
    }
}

struct Writer<'a> {
    module: &'a mut Module,
    runtime: &'a mut Runtime,
    body: &'a mut Body,
}

fn has_one_target(region: &Region) -> bool {
    region.targets.first() == region.targets.last()
}

impl Writer<'_> {
    fn pop(&mut self, ty: Type) -> ExprId {
        self.body.add(Op::Call(self.runtime.pop(self.module, ty)), ty, &[])
    }

    /// No function is entered and no loop repeats during an unwind, so any state but 0 is a rewind.
    fn if_rewinding(&mut self, statements: &[ExprId]) -> ExprId {
        let state = read_state(self.body, self.runtime.state);
        self.body.if_else(Type::VOID, state, statements, &[])
    }

    fn only_pass_on(&mut self, redirect: Redirect) {
        let tag = self.pop(Type::I32);
        let pass_on = self.body.add(Op::ReturnCall(redirect.func), Type::NEVER, &[tag]);
        let mut statements = vec![self.if_rewinding(&[pass_on])];
        statements.extend(self.body.operands(self.body.root()));
        self.body.set_operands(self.body.root(), &statements);
    }

    fn pass_on_unless_own(&mut self, redirect: Redirect) -> ExprId {
        let (local, tag) = (self.body.add_local(Type::I32), self.pop(Type::I32));
        let compared = [self.body.local_tee(local, tag), self.body.i32_const(redirect.tag)];
        let (differs, tag) = (self.body.num(Num::I32Ne, &compared), self.body.local_get(local));
        let pass_on = self.body.add(Op::ReturnCall(redirect.func), Type::NEVER, &[tag]);
        self.body.if_else(Type::VOID, differs, &[pass_on], &[])
    }

    fn rewind(&mut self, shape: &Shape, saved: &[LocalId], redirect: Option<Redirect>) {
        let mut statements = Vec::from_iter(redirect.map(|redirect| self.pass_on_unless_own(redirect)));
        for &local in saved.iter().rev() {
            let value = self.pop(self.body.local_type(local));
            statements.push(self.body.local_set(local, value));
        }
        let mut number = (shape.calls.len() > 1).then(|| self.pop(Type::I32));
        if !shape.nested.iter().all(has_one_target) {
            let site = self.runtime.site(self.module);
            statements.push(self.body.add(Op::GlobalSet(site), Type::VOID, number.take().as_slice()));
        }
        statements.extend(self.jump(&shape.outermost, number));
        let dispatch = self.if_rewinding(&statements);
        self.body.replace(shape.outermost.dispatch, dispatch);

        for region in &shape.nested {
            let dispatch = if has_one_target(region) {
                let state = read_state(self.body, self.runtime.state);
                self.body.add(Op::BrIf(region.targets[0]), Type::VOID, &[state])
            } else {
                let jump = self.jump(region, None);
                self.if_rewinding(&jump)
            };
            self.body.replace(region.dispatch, dispatch);
        }
    }

    /// The branch towards the site with this `number`, or with the one that the runtime holds.
    fn jump(&mut self, region: &Region, number: Option<ExprId>) -> Vec<ExprId> {
        if number.is_none() && has_one_target(region) {
            return vec![self.body.br(region.targets[0], None)];
        }
        let mut index = number
            .unwrap_or_else(|| self.body.add(Op::GlobalGet(self.runtime.site(self.module)), Type::I32, &[]));
        if region.first_site > 0 {
            let first = self.body.i32_const(region.first_site as i32);
            index = self.body.num(Num::I32Sub, &[index, first]);
        }
        // The last target is the default, and need not be repeated.
        let repeats =
            region.targets.iter().rev().take_while(|&label| Some(label) == region.targets.last()).count();
        bodies::switch(self.body, index, &region.targets[..=region.targets.len() - repeats])
    }

    fn unwind(&mut self, shape: &Shape, saved: &[LocalId], redirect: Option<Redirect>, result: Type) {
        let (mut statements, mut values) = (Vec::new(), Vec::new());
        if shape.calls.len() > 1 { &mut values } else { &mut statements }.push(shape.unwind);
        values.extend(saved.iter().map(|&local| self.body.local_get(local)));
        values.extend(redirect.map(|redirect| self.body.literal(Literal::I32(redirect.tag))));

        let runs: Vec<&[ExprId]> = values.chunk_by(|&a, &b| self.body[a].ty == self.body[b].ty).collect();
        for group in runs.into_iter().flat_map(|run| run.chunks(PUSH_WIDTH)) {
            let push = self.runtime.push(self.module, self.body[group[0]].ty, group.len());
            statements.push(self.body.add(Op::Call(push), Type::VOID, group));
        }
        statements.extend(bodies::zeros(self.module, self.body, result));
        let root = self.body.root();
        self.body.set(root, self.body[root].op, result, &statements);
    }
}
