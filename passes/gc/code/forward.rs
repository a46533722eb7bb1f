//! One walk, in execution order, for facts that hold on every path to a node.

use wasm_hone_ir::{Body, ExprId, IdVec, LabelId, Op, Type, deeper};

/// An analysis that needs no second visit to a loop.
pub(crate) trait Forward {
    /// What holds at one point.
    type State: Clone;

    /// Leaves in `state` what also holds in `other`.
    fn meet(&self, state: &mut Self::State, other: &Self::State);

    /// Runs the node `id`, whose operands have run.
    fn step(&mut self, id: ExprId, state: &mut Self::State);

    /// Removes what the code of a loop, or the code under a handler, may undo.
    fn keep_lasting(&self, _state: &mut Self::State) {}

    /// Adds what follows from the `if` or branch at `id` being taken or not.
    fn assume(&self, _id: ExprId, _is_taken: bool, _state: &mut Self::State) {}
}

/// Runs `analysis` on the nodes that can be reached.
pub(crate) fn walk_forward<A: Forward>(body: &Body, analysis: &mut A, start: A::State) {
    let labels = IdVec::filled(None, body.label_bound());
    Walk { body, analysis, labels }.visit(body.root(), &mut Some(start));
}

struct Walk<'a, A: Forward> {
    body: &'a Body,
    analysis: &'a mut A,
    /// What holds at all branches to each label so far.
    labels: IdVec<LabelId, Option<A::State>>,
}

fn merge<A: Forward>(analysis: &A, state: &mut Option<A::State>, other: Option<A::State>) {
    match (state.as_mut(), other) {
        (Some(state), Some(other)) => analysis.meet(state, &other),
        (None, other) => *state = other,
        (_, None) => {}
    }
}

impl<A: Forward> Walk<'_, A> {
    #[inline]
    fn visit(&mut self, id: ExprId, state: &mut Option<A::State>) {
        if state.is_none() {
            return;
        }
        if !self.body.operands(id).is_empty() {
            deeper(|| self.visit_operands(id, state));
        }
        let Some(live) = state else { return };
        self.analysis.step(id, live);
        let expr = &self.body[id];
        if !expr.op.is_structured() {
            let mut branches = false;
            self.body.for_each_label_use(id, |_| branches = true);
            if branches {
                let mut taken = live.clone();
                self.analysis.assume(id, true, &mut taken);
                self.analysis.assume(id, false, live);
                self.send(id, &taken);
            }
        }
        if expr.ty == Type::NEVER {
            *state = None;
        }
    }

    fn send(&mut self, id: ExprId, state: &A::State) {
        self.body.for_each_label_use(id, |label| match &mut self.labels[label] {
            Some(known) => self.analysis.meet(known, state),
            unknown => *unknown = Some(state.clone()),
        });
    }

    fn lasting(&self, state: &Option<A::State>) -> Option<A::State> {
        let mut lasting = state.clone()?;
        self.analysis.keep_lasting(&mut lasting);
        Some(lasting)
    }

    fn visit_operands(&mut self, id: ExprId, state: &mut Option<A::State>) {
        let (op, operands) = (self.body[id].op, self.body.operands(id));
        match op {
            Op::If => {
                self.visit(operands[0], state);
                let mut otherwise = state.clone();
                for (arm, state, is_taken) in [(1, &mut *state, true), (2, &mut otherwise, false)] {
                    state.iter_mut().for_each(|state| self.analysis.assume(id, is_taken, state));
                    self.visit(operands[arm], state);
                }
                return merge(self.analysis, state, otherwise);
            }
            Op::Try(_) => {
                let entry = self.lasting(state);
                self.visit(operands[0], state);
                for &catch in &operands[1..] {
                    let mut caught = entry.clone();
                    self.visit(catch, &mut caught);
                    merge(self.analysis, state, caught);
                }
                return;
            }
            Op::TryTable(_) => self.lasting(state).iter().for_each(|entry| self.send(id, entry)),
            Op::Loop(_) => state.iter_mut().for_each(|state| self.analysis.keep_lasting(state)),
            _ => {}
        }
        operands.iter().for_each(|&operand| self.visit(operand, state));
        if let Op::Block(label) = op {
            merge(self.analysis, state, self.labels[label].take());
        }
    }
}
