//! Structural equality and hashing of trees, blind to the ids of the labels that they define.

use std::hash::{Hash, Hasher};

use rustc_hash::{FxHashMap, FxHasher};
use smallvec::SmallVec;

use crate::{Body, ExprId, Handler, Immediate, LabelId, Op};

impl Body {
    /// Whether the trees at `a` and `b` of this body are the same code.
    pub fn same_tree(&self, a: ExprId, b: ExprId) -> bool {
        self.matches_tree(a, self, b, |_, _| false)
    }

    /// Whether the tree at `root` and the tree at `other_root` of `other` are the same code. Where
    /// two nodes have as many operands but differ, `excuse` says whether to accept them anyway.
    #[doc(hidden)]
    pub fn matches_tree(
        &self,
        root: ExprId,
        other: &Body,
        other_root: ExprId,
        mut excuse: impl FnMut(ExprId, ExprId) -> bool,
    ) -> bool {
        let mut labels: FxHashMap<LabelId, LabelId> = FxHashMap::default();
        let mut pending: SmallVec<[(ExprId, ExprId); 16]> = smallvec::smallvec![(root, other_root)];
        while let Some((a, b)) = pending.pop() {
            let (ours, theirs) = (self.operands(a), other.operands(b));
            if ours.len() != theirs.len() {
                return false;
            }
            if let (Some(ours), Some(theirs)) = (self[a].op.defined_label(), other[b].op.defined_label()) {
                labels.insert(ours, theirs);
            }
            let map = |label: LabelId| labels.get(&label).copied().unwrap_or(label);
            let same = self[a].ty == other[b].ty && self.same_op(self[a].op, other, other[b].op, map);
            if !same && !excuse(a, b) {
                return false;
            }
            pending.extend(ours.iter().copied().zip(theirs.iter().copied()).rev());
        }
        true
    }

    fn same_op(&self, mut ours: Op, other: &Body, theirs: Op, map: impl Fn(LabelId) -> LabelId) -> bool {
        if std::mem::discriminant(&ours) != std::mem::discriminant(&theirs) {
            return false;
        }
        let map_handler = |&handler: &Handler| {
            let mut handler = handler;
            handler.label_mut().into_iter().for_each(|label| *label = map(*label));
            handler
        };
        // Handles into pools mean nothing across bodies: where the contents agree, take theirs.
        let mut pools_agree = true;
        ours.for_each_immediate_mut(|mut immediate| {
            if let Immediate::Label(label) = &mut immediate {
                **label = map(**label);
            } else if matches!(immediate, Immediate::Wide(_) | Immediate::Targets(_) | Immediate::Handlers(_))
            {
                theirs.for_each_immediate(|counterpart| match (&mut immediate, counterpart) {
                    (Immediate::Wide(a), Immediate::Wide(b)) => {
                        pools_agree &= self.wide(**a) == other.wide(*b);
                        **a = *b;
                    }
                    (Immediate::Targets(a), Immediate::Targets(b)) => {
                        let mapped = self.targets(**a).iter().map(|&label| map(label));
                        pools_agree &= mapped.eq(other.targets(*b).iter().copied());
                        **a = *b;
                    }
                    (Immediate::Handlers(a), Immediate::Handlers(b)) => {
                        let mapped = self.handlers(**a).iter().map(map_handler);
                        pools_agree &= mapped.eq(other.handlers(*b).iter().copied());
                        **a = *b;
                    }
                    _ => {}
                });
            }
        });
        pools_agree && ours == theirs
    }

    /// A hash of the tree at `root` that agrees with [`matches_tree`](Self::matches_tree), after
    /// `blur` has had the chance to erase from each operator what the caller will excuse.
    #[doc(hidden)]
    pub fn tree_hash(&self, root: ExprId, mut blur: impl FnMut(&mut Op)) -> u64 {
        let mut hasher = FxHasher::default();
        let mut visit = |id: ExprId, expr: &crate::Expr| {
            let mut op = expr.op;
            blur(&mut op);
            op.for_each_immediate_mut(|immediate| match immediate {
                Immediate::Label(label) => *label = Default::default(),
                Immediate::Targets(list) => *list = Default::default(),
                Immediate::Handlers(list) => *list = Default::default(),
                Immediate::Wide(wide) => self.wide(std::mem::take(wide)).hash(&mut hasher),
                _ => {}
            });
            (op, self.operands(id).len()).hash(&mut hasher);
        };
        if root == self.root {
            self.for_each(&mut visit);
        } else {
            self.for_each_under(root, &mut visit);
        }
        hasher.finish()
    }
}
