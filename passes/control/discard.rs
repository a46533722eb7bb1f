//! What is left of an expression whose value is not needed.

use wasm_hone_ir::{ExprId, FuncHints, Op, Type, deeper};

use super::vacuum::Vacuum;
use crate::analysis::shape::{if_parts, last_statement};

impl Vacuum<'_, '_> {
    /// Whether the node `id` itself, without its operands, can go when its value is unused.
    pub(super) fn is_removable(&self, id: ExprId) -> bool {
        match self.body[id].op {
            Op::Call(func) if self.cx.module().funcs[func].hints.contains(FuncHints::REMOVABLE_IF_UNUSED) => {
                true
            }
            op => !op.is_structured() && !self.scan.own(self.body, id).has_side_effects(),
        }
    }

    /// Pushes the `drop` at `id`, or what can stand for it.
    pub(super) fn push_dropped(&mut self, id: ExprId, value: ExprId) {
        if self.push_without_value(value) {
            self.changed = true;
        } else {
            self.stack.push(id);
        }
    }

    /// Pushes statements that have the effects of `value`.
    pub(super) fn push_discarded(&mut self, value: ExprId) {
        self.changed = true;
        if !deeper(|| self.push_without_value(value)) {
            self.stack.push(self.body.drop(value));
        }
    }

    pub(super) fn push_operands_dropped(&mut self, id: ExprId) {
        for index in 0..self.body.operands(id).len() {
            self.push_discarded(self.body.operand(id, index));
        }
    }

    /// Pushes nothing, and returns false, if a `drop` is the best way to discard `value`.
    fn push_without_value(&mut self, value: ExprId) -> bool {
        if self.is_removable(value) {
            self.push_operands_dropped(value);
            return true;
        }
        match self.body[value].op {
            Op::LocalTee(local) => self.body[value].op = Op::LocalSet(local),
            Op::Block(_) if self.can_void(value) => self.void(value),
            Op::If if let Some([_, then, otherwise]) = if_parts(self.body, value) => {
                let gains = |arm| last_statement(self.body, arm).is_some_and(|last| self.is_removable(last));
                if !(self.can_void(then) && self.can_void(otherwise) && (gains(then) || gains(otherwise))) {
                    return false;
                }
                self.void(then);
                self.void(otherwise);
            }
            _ => return false,
        }
        self.body[value].ty = Type::VOID;
        self.stack.push(value);
        true
    }

    fn branches_to(&self, block: ExprId) -> &[ExprId] {
        self.body[block].op.defined_label().and_then(|label| self.uses.get(label)).map_or(&[], |uses| uses)
    }

    /// Whether every branch to `block` is a `br` whose value can simply be left out.
    fn can_void(&self, block: ExprId) -> bool {
        self.branches_to(block).iter().all(|&branch| {
            match (self.body[branch].op, self.body.operands(branch)) {
                (Op::Br(_), &[value]) => self.body.operands(value).is_empty() && self.is_removable(value),
                _ => false,
            }
        })
    }

    /// Takes the result off a block, and the value off each `br` to it.
    fn void(&mut self, block: ExprId) {
        for index in 0..self.branches_to(block).len() {
            self.body.set_operands(self.branches_to(block)[index], &[]);
        }
        let start = self.stack.len();
        self.stack.extend_from_slice(self.body.operands(block));
        if let Some(last) = self.stack.pop_if(|last| self.body[*last].ty != Type::NEVER) {
            self.push_discarded(last);
        }
        self.body[block].ty = Type::VOID;
        self.collect(block, start, true);
    }
}
