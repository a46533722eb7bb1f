//! Edits in place. They keep a node's id, so its parent need not change, and carry its origin.

use crate::{Body, ExprId, Id, Immediate, LabelId, Literal, LocalId, Op, Type};

impl Body {
    /// Rewrites `id` as another operator. It keeps its origin.
    #[inline]
    pub fn set(&mut self, id: ExprId, op: Op, ty: Type, operands: &[ExprId]) {
        self.set_operands(id, operands);
        let expr = &mut self[id];
        (expr.op, expr.ty) = (op, ty);
    }

    /// Rewrites `id` as a constant, discarding its operands.
    pub fn set_literal(&mut self, id: ExprId, value: Literal) {
        let op = self.literal_op(value);
        self.set(id, op, value.ty(), &[]);
    }

    /// Rewrites the statement `id` as a `nop`, discarding its operands.
    #[inline]
    pub fn set_nop(&mut self, id: ExprId) {
        self.set(id, Op::Nop, Type::VOID, &[]);
    }

    /// Rewrites `id` as a block of `statements`, of the type that `id` had.
    pub fn set_block(&mut self, id: ExprId, statements: &[ExprId]) {
        let label = self.add_label();
        self.set(id, Op::Block(label), self[id].ty, statements);
    }

    /// Moves the node `with` to `id`; `with` must not be used again. Diverging code is wrapped in
    /// a block where `id` did not diverge.
    #[inline]
    pub fn replace(&mut self, id: ExprId, with: ExprId) {
        if self[with].ty == Type::NEVER && self[id].ty != Type::NEVER {
            return self.set_block(id, &[with]);
        }
        self[id] = self[with];
        let origin = self.origin(with);
        if origin.offset().is_some() {
            self.set_origin(id, origin);
        }
    }

    /// Moves the node at `id` to a new id and returns that, so that `id` can be rewritten as
    /// something that wraps it.
    #[inline]
    pub fn detach(&mut self, id: ExprId) -> ExprId {
        self.alloc(self[id], self.origin(id))
    }

    /// Records that the `if` or `br_if` at `id` now tests the opposite of what it did, so that a
    /// branch hint flips with it.
    pub fn note_inverted(&mut self, id: ExprId) {
        self.set_origin(id, self.origin(id).inverted());
    }

    /// Passes each label that `id` uses, not one that it defines, through `map`.
    #[inline]
    pub fn map_label_uses(&mut self, id: ExprId, mut map: impl FnMut(LabelId) -> LabelId) {
        let mut op = self[id].op;
        if op.defined_label().is_some() {
            return;
        }
        op.for_each_immediate_mut(|immediate| match immediate {
            Immediate::Label(label) => *label = map(*label),
            Immediate::Targets(list) => {
                self.targets_mut(*list).iter_mut().for_each(|label| *label = map(*label))
            }
            Immediate::Handlers(list) => {
                let labels = self.handlers_mut(*list).iter_mut().filter_map(|handler| handler.label_mut());
                labels.for_each(|label| *label = map(*label));
            }
            _ => {}
        });
        self.exprs[id].op = op;
    }

    /// Calls `visit` on the operator and type of every node, in post-order, to change them without
    /// changing the shape of the tree.
    pub fn for_each_op_mut(&mut self, mut visit: impl FnMut(&mut Op, &mut Type)) {
        if self.is_compact {
            return self.exprs.iter_mut().for_each(|(_, expr)| visit(&mut expr.op, &mut expr.ty));
        }
        for id in self.post_order(self.root) {
            let expr = &mut self.exprs[id];
            visit(&mut expr.op, &mut expr.ty);
        }
    }

    /// Replaces the locals with `locals`, of which the first `param_count` are the parameters.
    /// `map` gives the new id of each old local; one that maps to none must be unused.
    pub fn renumber_locals(&mut self, locals: Vec<Type>, param_count: usize, map: &[Option<LocalId>]) {
        self.for_each_op_mut(|op, _| {
            if let Op::LocalGet(local) | Op::LocalSet(local) | Op::LocalTee(local) = op {
                *local = map[local.index()].expect("a local that is used has a new id");
            }
        });
        self.set_locals(locals, param_count, map);
    }

    /// Like [`renumber_locals`](Self::renumber_locals), for a caller that has already rewritten
    /// the nodes: `map` only carries the names over.
    #[doc(hidden)]
    pub fn set_locals(&mut self, locals: Vec<Type>, param_count: usize, map: &[Option<LocalId>]) {
        (self.locals, self.param_count) = (locals, param_count as u32);
        if let Some(names) = &mut self.names {
            for (old, name) in std::mem::take(&mut names.locals) {
                if let Some(new) = map[old.index()] {
                    names.locals.entry(new).or_insert(name);
                }
            }
        }
    }
}
