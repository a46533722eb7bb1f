//! Brings one body in line with the new signatures: its own, and those of its callees.

use wasm_hone_ir::{Body, EffectScan, ExprId, FuncId, Id, IdVec, LocalId, Module, Op, Type};

use super::facts::Value;
use super::flow::ResultFlow;
use super::solve::{Edit, ParamEdit, ResultEdit};
use crate::analysis::shape::last_statement;
use crate::calls::site::{is_constant, reorder_locals, replace_last, stable_local};

pub(super) type Edits = IdVec<FuncId, Option<Edit>>;

struct Rewriter<'a> {
    module: &'a Module,
    effects: EffectScan<'a>,
    edits: &'a Edits,
    body: &'a mut Body,
    is_worth_optimizing: bool,
}

/// Returns whether the edits left something for the function passes to do.
pub(super) fn rewrite(
    module: &Module,
    effects: EffectScan<'_>,
    edits: &Edits,
    func: FuncId,
    body: &mut Body,
) -> bool {
    let mut rewriter = Rewriter { module, effects, edits, body, is_worth_optimizing: false };
    let own = edits[func].as_ref();
    if own.is_some_and(|own| own.result != ResultEdit::Keep) {
        ResultFlow::new(rewriter.body).discard(rewriter.body);
        rewriter.is_worth_optimizing = true;
    }
    rewriter.calls();
    own.into_iter().for_each(|own| rewriter.params(&own.params));
    rewriter.is_worth_optimizing
}

impl<'a> Rewriter<'a> {
    fn edit_of(&self, call: ExprId) -> Option<&'a Edit> {
        self.edits[self.body[call].op.callee()?].as_ref()
    }

    fn calls(&mut self) {
        let order = self.body.post_order(self.body.root());
        for &id in &order {
            if let (Op::Drop, &[call]) = (self.body[id].op, self.body.operands(id))
                && self.edit_of(call).is_some_and(|edit| edit.result != ResultEdit::Keep)
            {
                self.body[call].ty = Type::VOID;
                self.body.replace(id, call);
                self.body.set_nop(call);
            }
        }
        for id in order {
            if let Op::Call(_) = self.body[id].op {
                self.edit_of(id).into_iter().for_each(|edit| self.call(id, edit));
            } else if let Some(last) =
                last_statement(self.body, id).filter(|&last| self.body[last].op.is_tail_call())
                && let Some(edit) = self.edit_of(last)
            {
                let mut statements = self.arguments(last, edit);
                statements.push(last);
                replace_last(self.body, id, &statements);
            }
        }
    }

    fn call(&mut self, id: ExprId, edit: &Edit) {
        let result = match edit.result {
            ResultEdit::Known(value) if self.body[id].ty.has_value() => Some(self.known_result(id, value)),
            _ => None,
        };
        let mut statements = self.arguments(id, edit);
        if result.is_some() || !statements.is_empty() {
            let call = self.body.detach(id);
            statements.push(call);
            if let Some(result) = result {
                self.body[call].ty = Type::VOID;
                statements.push(result);
            }
            self.body.set_block(id, &statements);
            self.is_worth_optimizing = true;
        }
    }

    /// Adds an expression that gives, after `call`, what it used to return.
    fn known_result(&mut self, call: ExprId, value: Value) -> ExprId {
        let body = &mut *self.body;
        let position = match value {
            Value::Param(position) => position as usize,
            Value::Constant(op) => return body.typed(self.module, op, &[]),
            Value::Local | Value::Computed => unreachable!("a known result is a constant or a parameter"),
        };
        let argument = body.operand(call, position);
        if is_constant(self.module, body[argument].op) || stable_local(body, call, position).is_some() {
            return body.detach(argument);
        }
        let local = body.add_local(body[argument].ty);
        body.operands_mut(call)[position] = body.local_tee(local, argument);
        body.local_get(local)
    }

    /// Removes arguments from `call`, keeping their effects in order. Returns the statements that
    /// must run before it.
    fn arguments(&mut self, call: ExprId, edit: &Edit) -> Vec<ExprId> {
        let body = &mut *self.body;
        let (mut kept, mut statements) = (Vec::new(), Vec::new());
        for (position, &param) in edit.params.iter().enumerate() {
            let argument = body.operand(call, position);
            if param == ParamEdit::Keep {
                kept.push(after(body, std::mem::take(&mut statements), argument));
                continue;
            }
            self.is_worth_optimizing |= match body[argument].op {
                Op::LocalGet(local) => !body.is_param(local),
                op => !is_constant(self.module, op),
            };
            if body.any_under(argument, |id, _| self.effects.own(body, id).has_side_effects()) {
                statements.push(body.drop(argument));
            }
        }
        if let Some(last) = kept.last_mut().filter(|_| !statements.is_empty()) {
            let local = body.add_local(body[*last].ty);
            statements.insert(0, body.local_set(local, *last));
            let value = body.local_get(local);
            *last = after(body, std::mem::take(&mut statements), value);
        }
        body.set_operands(call, &kept);
        statements
    }

    /// Turns the parameters that go into locals.
    fn params(&mut self, edits: &[ParamEdit]) {
        let body = &mut *self.body;
        let mut statements = Vec::new();
        for (local, &edit) in body.params().zip(edits) {
            if let ParamEdit::Fix(op) = edit {
                let value = body.typed(self.module, op, &[]);
                statements.push(body.local_set(local, value));
            }
        }
        if !statements.is_empty() {
            statements.extend(body.operands(body.root()));
            body.set_operands(body.root(), &statements);
            self.is_worth_optimizing = true;
        }
        let is_kept = |local: &LocalId| edits.get(local.index()) == Some(&ParamEdit::Keep);
        let (mut order, others): (Vec<LocalId>, Vec<LocalId>) = body.local_ids().partition(is_kept);
        let param_count = order.len();
        order.extend(others);
        reorder_locals(body, &order, param_count);
    }
}

/// An expression that runs `statements` and then gives `value`.
fn after(body: &mut Body, mut statements: Vec<ExprId>, value: ExprId) -> ExprId {
    if statements.is_empty() {
        return value;
    }
    statements.push(value);
    body.block(body[value].ty, &statements)
}
