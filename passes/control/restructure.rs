//! The rewrites of `remove-unused-brs`, each under the rule that it applies. `$exit` is a label
//! that ends where the sequence does.

use smallvec::SmallVec;
use wasm_hone_ir::{ExprId, Num, Op, Type};

use super::branches::{Branches, ExitId};
use super::switches::split_small_switch;
use crate::analysis::shape::{
    can_swap, has_at_most, if_parts, last_statement, only_statement, small_effects,
};
use crate::values::conditions::{is_boolean, negate, negation_cost};

/// How many nodes may run where they did not before, when optimizing for speed and for size.
const SPECULATED_NODES: [usize; 2] = [4, 16];

impl Branches<'_, '_> {
    fn can_speculate(&mut self, id: ExprId) -> bool {
        let limit = SPECULATED_NODES[usize::from(self.cx.settings().levels.shrink > 0)];
        has_at_most(self.body, id, limit) && {
            let effects = self.scan.of(self.body, id);
            effects.can_speculate() && !effects.control.contains(wasm_hone_ir::Control::ALLOCATE)
        }
    }

    /// One test in place of two saves a byte, but compresses worse and runs more code.
    fn merges_conditions(&self) -> bool {
        self.cx.settings().levels.shrink > 0 && !self.cx.settings().favours_compression()
    }

    fn invert(&mut self, branch: ExprId, condition: ExprId) {
        negate(self.body, condition);
        self.body.note_inverted(branch);
        self.changed = true;
    }

    fn swap_arms(&mut self, id: ExprId) {
        self.invert(id, self.body.operand(id, 0));
        self.body.operands_mut(id).swap(1, 2);
    }

    /// The statement of an arm that has one, and that nothing branches to.
    fn sole(&self, arm: ExprId) -> Option<ExprId> {
        only_statement(self.body, arm).filter(|_| !self.is_targeted(arm))
    }

    fn is_empty(&self, arm: ExprId) -> bool {
        self.body.operands(arm).is_empty()
    }

    fn diverges(&self, arm: ExprId) -> bool {
        !self.is_targeted(arm)
            && last_statement(self.body, arm).is_some_and(|last| self.body[last].ty == Type::NEVER)
    }

    /// The rules that leave an `if` one node.
    pub(super) fn simplify_if(&mut self, id: ExprId) {
        let Some([condition, then, otherwise]) = if_parts(self.body, id) else { return };
        // if (eqz c) { a } else { b }  ==  if c { b } else { a }
        if !self.is_empty(otherwise) && (self.is_empty(then) || negation_cost(self.body, condition) < 0) {
            self.swap_arms(id);
            return self.simplify_if(id);
        }
        let Some(first) = self.sole(then) else { return };
        if let Some(second) = self.sole(otherwise) {
            // if c { a } else { b }  ==  select a b c
            let ty = self.body[id].ty;
            if ty.is_single()
                && [first, second]
                    .into_iter()
                    .all(|arm| self.can_speculate(arm) && can_swap(&mut self.scan, self.body, arm, condition))
            {
                self.body.set(id, Op::Select, ty, &[first, second, condition]);
                self.changed = true;
            }
            return;
        }
        if !self.is_empty(otherwise) {
            return;
        }
        match (self.body[first].op, self.body.operands(first)) {
            // if c { br $l }  ==  br_if $l c
            (Op::Br(label), []) => {
                self.body.set(id, Op::BrIf(label), Type::VOID, &[condition]);
                self.hand_over_first_use(first, id);
            }
            // if a { br_if $l b }  ==  br_if $l (a && b), and likewise for an inner if
            (Op::BrIf(_), &[inner]) => self.conjoin(id, first, inner),
            (Op::If, &[inner, _, no_else]) if self.is_empty(no_else) => self.conjoin(id, first, inner),
            _ => {}
        }
    }

    fn hand_over_first_use(&mut self, from: ExprId, to: ExprId) {
        if let Some(exit) = self.exit_of(to).filter(|&exit| self.exits[exit as usize].first_use == Some(from))
        {
            self.exits[exit as usize].first_use = Some(to);
        }
        self.changed = true;
    }

    fn conjoin(&mut self, outer: ExprId, inner: ExprId, second: ExprId) {
        let first = self.body.operand(outer, 0);
        if self.merges_conditions()
            && is_boolean(self.body, first)
            && is_boolean(self.body, second)
            && self.can_speculate(second)
        {
            self.body.operands_mut(inner)[0] = self.body.num(Num::I32And, &[first, second]);
            self.body[outer] = self.body[inner];
            self.hand_over_first_use(inner, outer);
            self.body.set_origin(outer, wasm_hone_ir::Origin::UNKNOWN);
        }
    }

    /// Applies the rules that span statements to those of `sequence`, which are above `start`. They
    /// are taken from the last to the first, so `rest` holds, reversed, what follows each.
    pub(super) fn restructure(&mut self, sequence: ExprId, start: usize, exit: Option<ExitId>) {
        let mut rest: SmallVec<[ExprId; 16]> = SmallVec::new();
        while let Some(id) = (self.stack.len() > start).then(|| self.stack.pop()).flatten() {
            let leaves = exit.is_some() && self.exit_of(id) == exit;
            let op = self.body[id].op;
            match op {
                Op::Nop if self.body[sequence].ty == Type::VOID || !rest.is_empty() => {}
                // br $exit v  ==  v
                Op::Br(_) | Op::Return if leaves => {
                    self.forget(id);
                    self.stack.extend_from_slice(self.body.operands(id));
                }
                Op::BrIf(_) if self.body[id].ty == Type::VOID => {
                    self.conditional_branch(sequence, id, leaves, &mut rest)
                }
                Op::Drop if exit.is_some() && self.exit_of(self.body.operand(id, 0)) == exit => {
                    self.early_value(id, &mut rest)
                }
                Op::BrTable(_) if let Some(first) = split_small_switch(self.body, id) => {
                    self.stack.extend([first, id]);
                    self.changed = true;
                }
                Op::If => self.if_statement(sequence, id, exit, &mut rest),
                _ => rest.push(id),
            }
        }
        self.stack.extend(rest.into_iter().rev());
    }

    fn take_block(&mut self, ty: Type, rest: &mut SmallVec<[ExprId; 16]>) -> ExprId {
        rest.reverse();
        let block = self.body.block(ty, rest);
        rest.clear();
        block
    }

    /// Whether the only reason to write a block for the exit of `branch` is this and later branches.
    fn opens_exit(&self, branch: ExprId) -> bool {
        self.exit_of(branch)
            .map(|exit| &self.exits[exit as usize])
            .is_some_and(|exit| !exit.is_free && exit.first_use == Some(branch))
    }

    fn conditional_branch(
        &mut self,
        sequence: ExprId,
        id: ExprId,
        leaves: bool,
        rest: &mut SmallVec<[ExprId; 16]>,
    ) {
        let (op, condition) = (self.body[id].op, self.body.operand(id, 0));
        let next = rest.last().map(|&next| (next, self.body[next].op, self.body.operands(next).len()));
        match next {
            // br_if $exit c  ==  drop c
            None if leaves => {
                self.forget(id);
                self.body[id].op = Op::Drop;
            }
            // br_if $l c; br $l  ==  drop c; br $l
            Some((_, Op::Br(label), 0)) if op == Op::BrIf(label) => {
                self.forget(id);
                self.body[id].op = Op::Drop;
            }
            // br_if $exit c; br $l  ==  br_if $l !c
            Some((_, Op::Br(label), 0)) if leaves => {
                self.forget(id);
                self.invert(id, condition);
                self.body[id].op = Op::BrIf(label);
                rest.pop();
            }
            // br_if $l a; br_if $l b  ==  br_if $l (a | b)
            Some((next, next_op, 1))
                if next_op == op
                    && self.merges_conditions()
                    && self.can_speculate(self.body.operand(next, 0)) =>
            {
                self.forget(next);
                let either = self.body.num(Num::I32Or, &[condition, self.body.operand(next, 0)]);
                self.body.set_operands(id, &[either]);
                rest.pop();
                return self.stack.push(id);
            }
            // br_if $exit c; rest  ==  if !c { rest }
            Some(_) if leaves && self.opens_exit(id) => {
                self.forget(id);
                self.invert(id, condition);
                let arms = [self.take_block(Type::VOID, rest), self.body.block(Type::VOID, &[])];
                self.body.set(id, Op::If, Type::VOID, &[condition, arms[0], arms[1]]);
                if op == Op::BrIf(self.label(sequence)) {
                    // The other branches to the label are all in the arm, which can take it over.
                    let (outer, inner) = (self.body[sequence].op, self.body[arms[0]].op);
                    (self.body[sequence].op, self.body[arms[0]].op) = (inner, outer);
                }
                self.simplify_if(id);
            }
            _ => {}
        }
        rest.push(id);
    }

    /// drop (br_if $exit v c); rest  ==  if c { v } else { rest }
    fn early_value(&mut self, id: ExprId, rest: &mut SmallVec<[ExprId; 16]>) {
        let branch = self.body.operand(id, 0);
        if let [value, condition] = *self.body.operands(branch)
            && !rest.is_empty()
            && self.opens_exit(branch)
            && small_effects(&mut self.scan, self.body, value)
                .is_some_and(|effects| !effects.has_side_effects())
            && can_swap(&mut self.scan, self.body, value, condition)
        {
            self.forget(branch);
            let ty = self.body[branch].ty;
            let arms = [self.body.block(ty, &[value]), self.take_block(ty, rest)];
            self.body.set(branch, Op::If, ty, &[condition, arms[0], arms[1]]);
            self.simplify_if(branch);
            return rest.push(branch);
        }
        rest.push(id);
    }

    fn if_statement(
        &mut self,
        sequence: ExprId,
        id: ExprId,
        exit: Option<ExitId>,
        rest: &mut SmallVec<[ExprId; 16]>,
    ) {
        let [_, then, otherwise] = if_parts(self.body, id).expect("it is an if");
        if self.is_empty(otherwise) {
            // if c { a; br $exit v }; rest  ==  if c { a; v } else { rest }
            let last = last_statement(self.body, then).filter(|_| self.diverges(then) && !rest.is_empty());
            if let Some((last, exit)) =
                last.zip(exit).filter(|&(last, exit)| self.exit_of(last) == Some(exit))
                && self.body[sequence].ty == self.exits[exit as usize].ty
                && (self.body[last].op != Op::Return || self.makes_select(then, last, rest))
            {
                self.forget(last);
                let ty = self.body[sequence].ty;
                let mut statements = SmallVec::<[ExprId; 16]>::from_slice(self.body.operands(then));
                statements.pop();
                statements.extend_from_slice(self.body.operands(last));
                self.body.set(then, self.body[then].op, ty, &statements);
                self.body.operands_mut(id)[2] = self.take_block(ty, rest);
                self.body[id].ty = ty;
                self.simplify_if(id);
            }
            return rest.push(id);
        }

        // if c { a, which diverges } else { b }  ==  if c { a }; b
        let is_jump = |this: &Self, arm| {
            this.sole(arm).is_some_and(|only| {
                matches!(this.body[only].op, Op::Br(_)) && this.body.operands(only).is_empty()
            })
        };
        let can_invert = negation_cost(self.body, self.body.operand(id, 0)) <= 0;
        if !is_jump(self, then)
            && (is_jump(self, otherwise) || !self.diverges(then) && self.diverges(otherwise) && can_invert)
        {
            self.swap_arms(id);
        }
        let [_, then, otherwise] = if_parts(self.body, id).expect("it is an if");
        if !self.diverges(then) {
            return rest.push(id);
        }
        self.body.operands_mut(id)[2] = self.body.block(Type::VOID, &[]);
        (self.body[id].ty, self.body[then].ty) = (Type::VOID, Type::VOID);
        self.simplify_if(id);
        self.changed = true;
        rest.extend([otherwise, id]);
    }

    /// Whether `if c { return a }; b` has values that a `select` can choose between.
    fn makes_select(&mut self, then: ExprId, last: ExprId, rest: &[ExprId]) -> bool {
        match (self.body.operands(last), rest) {
            (&[first], &[second]) => {
                self.sole(then).is_some() && self.can_speculate(first) && self.can_speculate(second)
            }
            _ => false,
        }
    }
}
