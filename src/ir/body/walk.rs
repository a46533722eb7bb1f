//! Traversals that cannot overflow the stack.

use smallvec::SmallVec;

use crate::{Body, Expr, ExprId, IdVec, LabelId, Op};

/// Runs `walk`, on a new stack segment if this one is nearly full. Every function that recurses
/// over a tree makes its recursive calls inside this: real input nests 18,000 blocks deep.
#[inline(always)]
pub fn deeper<R>(walk: impl FnOnce() -> R) -> R {
    const RED_ZONE: usize = 128 << 10;
    const SEGMENT: usize = 8 << 20;
    stacker::maybe_grow(RED_ZONE, SEGMENT, walk)
}

impl Body {
    /// Calls `visit` on every node of the tree, operands before their parent. On a compact body
    /// this is a linear scan.
    #[inline]
    pub fn for_each(&self, mut visit: impl FnMut(ExprId, &Expr)) {
        if self.is_compact {
            self.exprs.iter().for_each(|(id, expr)| visit(id, expr));
        } else {
            self.for_each_under(self.root, visit);
        }
    }

    /// Calls `visit` on `root` and every node under it, operands before their parent.
    pub fn for_each_under(&self, root: ExprId, mut visit: impl FnMut(ExprId, &Expr)) {
        let mut path: SmallVec<[(ExprId, std::slice::Iter<'_, ExprId>); 16]> = SmallVec::new();
        let (mut id, mut rest) = (root, self.operands(root).iter());
        loop {
            if let Some(&operand) = rest.next() {
                match self.operands(operand) {
                    [] => visit(operand, &self[operand]),
                    operands => {
                        path.push((id, rest));
                        (id, rest) = (operand, operands.iter());
                    }
                }
            } else {
                visit(id, &self[id]);
                let Some(parent) = path.pop() else { return };
                (id, rest) = parent;
            }
        }
    }

    /// Whether `test` holds for `root` or any node under it.
    pub fn any_under(&self, root: ExprId, mut test: impl FnMut(ExprId, &Expr) -> bool) -> bool {
        let mut pending: SmallVec<[ExprId; 16]> = smallvec::smallvec![root];
        while let Some(id) = pending.pop() {
            if test(id, &self[id]) {
                return true;
            }
            pending.extend_from_slice(self.operands(id));
        }
        false
    }

    /// `root` and every node under it, operands before their parent. Looping over this list, a
    /// pass may rewrite the node that it is at.
    pub fn post_order(&self, root: ExprId) -> Vec<ExprId> {
        let mut order = Vec::new();
        if root == self.root {
            order.reserve(self.id_bound());
            self.for_each(|id, _| order.push(id));
        } else {
            self.for_each_under(root, |id, _| order.push(id));
        }
        order
    }

    /// How many nodes the tree has.
    pub fn node_count(&self) -> usize {
        if self.is_compact {
            return self.id_bound();
        }
        let mut count = 0;
        self.for_each(|_, _| count += 1);
        count
    }

    /// Calls `visit` on each label that `id` itself uses: the targets of a branch or of handlers,
    /// and the label of a `rethrow` or `delegate`.
    #[inline]
    pub fn for_each_label_use(&self, id: ExprId, mut visit: impl FnMut(LabelId)) {
        match self[id].op {
            Op::Br(label)
            | Op::BrIf(label)
            | Op::BrOnNull(label)
            | Op::BrOnNonNull(label)
            | Op::BrOnCast(label, _)
            | Op::BrOnCastFail(label, _)
            | Op::Rethrow(label)
            | Op::TryDelegate(label) => visit(label),
            Op::BrTable(list) => self.targets(list).iter().copied().for_each(visit),
            Op::TryTable(list)
            | Op::Resume(_, list)
            | Op::ResumeThrow(_, _, list)
            | Op::ResumeThrowRef(_, list) => {
                self.handlers(list).iter().filter_map(|handler| handler.label()).for_each(visit);
            }
            _ => {}
        }
    }

    /// How often each label is used.
    pub fn label_uses(&self) -> IdVec<LabelId, u32> {
        let mut uses = IdVec::filled(0, self.label_bound());
        self.for_each(|id, _| self.for_each_label_use(id, |label| uses[label] += 1));
        uses
    }
}
