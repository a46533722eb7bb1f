//! Copying trees: within a body, between bodies, and into a fresh arena.

use rustc_hash::FxHashMap;

use super::expr::Operands;
use crate::{Body, Expr, ExprId, Id, Immediate, LabelId, LocalId, Op, Origin, deeper};

/// The new label of each label that the copied tree defines; others are left as they are.
enum LabelMap {
    Dense(Vec<LabelId>),
    /// For a small part of a large body.
    Sparse(FxHashMap<LabelId, LabelId>),
}

impl LabelMap {
    fn dense(source: &Body) -> Self {
        Self::Dense((0..source.label_bound()).map(LabelId::new).collect())
    }

    fn insert(&mut self, old: LabelId, new: LabelId) {
        match self {
            Self::Dense(map) => map[old.index()] = new,
            Self::Sparse(map) => _ = map.insert(old, new),
        }
    }

    fn get(&self, old: LabelId) -> LabelId {
        match self {
            Self::Dense(map) => map[old.index()],
            Self::Sparse(map) => map.get(&old).copied().unwrap_or(old),
        }
    }
}

struct Copier<'a, L> {
    source: &'a Body,
    target: &'a mut Body,
    labels: LabelMap,
    map_local: L,
    /// The copied operands of the nodes that are being copied.
    pending: Vec<ExprId>,
}

impl<L: FnMut(LocalId) -> LocalId> Copier<'_, L> {
    fn copy(&mut self, id: ExprId, parent_origin: Origin) -> ExprId {
        let source = self.source;
        let Expr { mut op, ty, .. } = source[id];
        let origin = match source.origin(id) {
            Origin::UNKNOWN => parent_origin,
            known => known,
        };
        self.translate(&mut op);
        let operands = match *source.operands(id) {
            [] => Operands::new(&[], &mut self.target.lists),
            [only] => {
                let operands = deeper(|| [self.copy(only, origin)]);
                Operands::new(&operands, &mut self.target.lists)
            }
            [first, second] => {
                let operands = deeper(|| [self.copy(first, origin), self.copy(second, origin)]);
                Operands::new(&operands, &mut self.target.lists)
            }
            ref many => deeper(|| {
                let start = self.pending.len();
                for &operand in many {
                    let copy = self.copy(operand, origin);
                    self.pending.push(copy);
                }
                let operands = Operands::new(&self.pending[start..], &mut self.target.lists);
                self.pending.truncate(start);
                operands
            }),
        };
        self.target.alloc(Expr { op, ty, operands }, origin)
    }

    #[inline]
    fn translate(&mut self, op: &mut Op) {
        if let Some(label) = op.defined_label() {
            let new = self.target.add_label();
            self.labels.insert(label, new);
        }
        op.for_each_immediate_mut(|immediate| match immediate {
            Immediate::Local(local) => *local = (self.map_local)(*local),
            Immediate::Label(label) => *label = self.labels.get(*label),
            Immediate::Wide(wide) => *wide = self.target.add_wide(self.source.wide(*wide)),
            Immediate::Targets(list) => {
                let labels = self.source.targets(*list).iter().map(|&label| self.labels.get(label));
                *list = self.target.add_targets(labels.collect());
            }
            Immediate::Handlers(list) => {
                let mut handlers = self.source.handlers(*list).to_vec();
                for label in handlers.iter_mut().filter_map(|handler| handler.label_mut()) {
                    *label = self.labels.get(*label);
                }
                *list = self.target.add_handlers(handlers);
            }
            _ => {}
        });
    }
}

impl Body {
    /// Copies the tree at `root` of another body into this one, and returns the copy. Labels that
    /// the tree defines become new labels; locals go through `map_local`; origins are kept.
    pub fn graft(
        &mut self,
        source: &Body,
        root: ExprId,
        map_local: impl FnMut(LocalId) -> LocalId,
    ) -> ExprId {
        if source.tracks_origins() {
            self.track_origins();
        }
        let labels = if root == source.root {
            LabelMap::dense(source)
        } else {
            LabelMap::Sparse(FxHashMap::default())
        };
        Copier { source, target: self, labels, map_local, pending: Vec::new() }.copy(root, Origin::UNKNOWN)
    }

    /// Copies the tree at `id`, and returns the copy. Its branches to labels outside it stay.
    pub fn duplicate(&mut self, id: ExprId) -> ExprId {
        let mut scratch = Body::new(&[]);
        // Keeps the labels that the tree defines apart from the outer ones that it uses.
        scratch.label_count = self.label_count;
        let copy = scratch.graft(self, id, |local| local);
        let labels = LabelMap::Sparse(FxHashMap::default());
        Copier { source: &scratch, target: self, labels, map_local: |local| local, pending: Vec::new() }
            .copy(copy, Origin::UNKNOWN)
    }

    /// Whether the arena holds nothing but the tree, in post-order.
    #[doc(hidden)]
    pub fn is_compact(&self) -> bool {
        self.is_compact
    }

    /// Frees the nodes that edits left behind, and lays the tree out in post-order. Node ids and
    /// label ids change; local ids do not.
    pub fn compact(&mut self) {
        if self.is_compact {
            return;
        }
        let mut fresh = Body::with_capacity(&[], self.node_count());
        if self.tracks_origins() {
            fresh.track_origins();
        }
        let unused = LabelId(u32::MAX);
        let labels = LabelMap::Dense(vec![unused; self.label_bound()]);
        let mut copier = Copier {
            source: self,
            target: &mut fresh,
            labels,
            map_local: |local| local,
            pending: Vec::new(),
        };
        let root = copier.copy(self.root, Origin::UNKNOWN);
        let labels = copier.labels;
        if let Some(names) = &mut self.names {
            let renamed =
                std::mem::take(&mut names.labels).into_iter().map(|(old, name)| (labels.get(old), name));
            names.labels = renamed.filter(|(label, _)| *label != unused).collect();
        }
        fresh.lists.shrink_to_fit();
        let (locals, names) = (std::mem::take(&mut self.locals), self.names.take());
        *self = Body { root, is_compact: true, locals, names, param_count: self.param_count, ..fresh };
    }
}
