//! Traversals that cannot overflow the stack.

use std::cell::Cell;

use crate::{Body, Expr, ExprId, IdVec, LabelId, Op};

/// Runs `walk`, on a new stack segment if this one is nearly full. Every function that recurses
/// over a tree makes its recursive calls inside this: real input nests 18,000 blocks deep.
#[inline(always)]
pub fn deeper<R>(walk: impl FnOnce() -> R) -> R {
    let (lowest, span) = SAFE_STACK.get();
    if stack_position().wrapping_sub(lowest) < span { walk() } else { with_checked_stack(walk) }
}

thread_local! {
    /// The lowest address, and the length, of the part of the stack in which a walk may go on
    /// without asking `stacker`. Asking at every node costs 4% of a run.
    static SAFE_STACK: Cell<(usize, usize)> = const { Cell::new((0, 0)) };
}

#[inline(always)]
fn stack_position() -> usize {
    let marker = 0u8;
    std::ptr::from_ref(&marker).addr()
}

#[inline(never)]
fn with_checked_stack<R>(walk: impl FnOnce() -> R) -> R {
    const RED_ZONE: usize = 128 << 10;
    const SEGMENT: usize = 8 << 20;

    /// The segment may be freed when the walk returns or panics.
    struct Restore((usize, usize));
    impl Drop for Restore {
        fn drop(&mut self) {
            SAFE_STACK.set(self.0);
        }
    }

    stacker::maybe_grow(2 * RED_ZONE, SEGMENT, || {
        let span = stacker::remaining_stack().unwrap_or(0).saturating_sub(RED_ZONE);
        let _restore = Restore(SAFE_STACK.replace((stack_position().saturating_sub(span), span)));
        walk()
    })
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
        self.visit_post_order(root, &mut visit);
    }

    #[inline(always)]
    fn visit_post_order(&self, id: ExprId, visit: &mut impl FnMut(ExprId, &Expr)) {
        let operands = self.operands(id);
        if !operands.is_empty() {
            self.visit_each_post_order(operands, visit);
        }
        visit(id, &self[id]);
    }

    fn visit_each_post_order(&self, ids: &[ExprId], visit: &mut impl FnMut(ExprId, &Expr)) {
        deeper(|| ids.iter().for_each(|&id| self.visit_post_order(id, visit)));
    }

    /// Whether `test` holds for `root` or any node under it.
    pub fn any_under(&self, root: ExprId, mut test: impl FnMut(ExprId, &Expr) -> bool) -> bool {
        if self.is_compact && root == self.root {
            return self.exprs.iter().any(|(id, expr)| test(id, expr));
        }
        self.any_of(&[root], &mut test)
    }

    fn any_of(&self, ids: &[ExprId], test: &mut impl FnMut(ExprId, &Expr) -> bool) -> bool {
        ids.iter().any(|&id| {
            let operands = self.operands(id);
            test(id, &self[id]) || !operands.is_empty() && deeper(|| self.any_of(operands, test))
        })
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
