//! One function's tree, in its own arena.

mod build;
mod compare;
mod copy;
mod dump;
mod edit;
mod expr;
mod walk;

use std::collections::BTreeMap;
use std::ops::{Index, IndexMut};

use id_arena::{Arena, ArenaBehavior};
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

pub use expr::{Expr, Handler, Origin};
pub use walk::deeper;

use crate::{ExprId, HandlerList, Id, LabelId, LocalId, Op, TargetList, Type, Wide};
use expr::Operands;

/// Gives the arena four-byte ids in place of its own sixteen-byte ones.
#[derive(Clone, Debug)]
struct SmallIds;

impl ArenaBehavior for SmallIds {
    type Id = ExprId;
    #[inline(always)]
    fn new_id(_: u32, index: usize) -> ExprId {
        ExprId::new(index)
    }
    #[inline(always)]
    fn index(id: ExprId) -> usize {
        id.index()
    }
    #[inline(always)]
    fn arena_id(_: ExprId) -> u32 {
        0
    }
    fn new_arena_id() -> u32 {
        0
    }
}

/// The code of a function, or a constant expression.
///
/// Nodes are never freed one by one: an edit leaves the old ones behind, and
/// [`compact`](Self::compact) drops them. A constant expression has no locals, and its root need
/// not be a block. [`verify`](crate::verify) lists the invariants of the tree.
///
/// ```
/// # use wasm_hone_ir::{Body, Literal, Num, Type};
/// let mut body = Body::new(&[Type::I32]);
/// let x = body.local_get(body.params().next().unwrap());
/// let one = body.literal(Literal::I32(1));
/// let sum = body.num(Num::I32Add, &[x, one]);
/// let root = body.block(Type::I32, &[sum]);
/// body.set_root(root);
/// assert_eq!(body.node_count(), 4);
/// ```
#[derive(Clone)]
pub struct Body {
    exprs: Arena<Expr, SmallIds>,
    /// Operand lists longer than two.
    lists: Vec<ExprId>,
    rare: Option<Box<Rare>>,
    locals: Vec<Type>,
    param_count: u32,
    label_count: u32,
    root: ExprId,
    /// The arena holds exactly the tree, in post-order, so a scan can stand in for a walk.
    is_compact: bool,
    /// One per node, when origins are tracked.
    origins: Option<Vec<Origin>>,
    names: Option<Box<BodyNames>>,
}

/// The pools that most bodies do without.
#[derive(Clone, Default)]
struct Rare {
    targets: Vec<Vec<LabelId>>,
    handlers: Vec<Vec<Handler>>,
    wides: IndexSet<u128, FxBuildHasher>,
}

/// The names of a body's locals and labels.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct BodyNames {
    /// Names of parameters and locals.
    pub locals: BTreeMap<LocalId, String>,
    /// Names of labels.
    pub labels: BTreeMap<LabelId, String>,
}

impl Index<ExprId> for Body {
    type Output = Expr;
    #[inline(always)]
    fn index(&self, id: ExprId) -> &Expr {
        &self.exprs[id]
    }
}

impl IndexMut<ExprId> for Body {
    #[inline(always)]
    fn index_mut(&mut self, id: ExprId) -> &mut Expr {
        self.is_compact = false;
        &mut self.exprs[id]
    }
}

impl Body {
    /// A body with these parameters and no nodes. Build a tree, then call
    /// [`set_root`](Self::set_root).
    pub fn new(params: &[Type]) -> Self {
        Self::with_capacity(params, 0)
    }

    /// Like [`new`](Self::new), with room for `nodes` nodes.
    #[doc(hidden)]
    pub fn with_capacity(params: &[Type], nodes: usize) -> Self {
        Self {
            exprs: Arena::with_capacity(nodes),
            lists: Vec::new(),
            rare: None,
            locals: params.to_vec(),
            param_count: params.len() as u32,
            label_count: 0,
            root: ExprId::default(),
            is_compact: false,
            origins: None,
            names: None,
        }
    }

    /// The root of the tree.
    #[inline]
    pub fn root(&self) -> ExprId {
        self.root
    }

    /// Makes `root` the root of the tree.
    pub fn set_root(&mut self, root: ExprId) {
        self.is_compact = false;
        self.root = root;
    }

    /// One more than the largest node id: the length of a side table.
    #[inline]
    pub fn id_bound(&self) -> usize {
        self.exprs.len()
    }

    /// The operands of `id`, in the order they are evaluated.
    #[inline(always)]
    pub fn operands(&self, id: ExprId) -> &[ExprId] {
        self.exprs[id].operands.get(&self.lists)
    }

    /// Operand number `index` of `id`.
    #[inline(always)]
    pub fn operand(&self, id: ExprId, index: usize) -> ExprId {
        self.operands(id)[index]
    }

    /// The operands of `id`, to change in place.
    #[inline]
    pub fn operands_mut(&mut self, id: ExprId) -> &mut [ExprId] {
        self.is_compact = false;
        self.exprs[id].operands.get_mut(&mut self.lists)
    }

    /// Gives `id` other operands.
    #[inline]
    pub fn set_operands(&mut self, id: ExprId, operands: &[ExprId]) {
        self.is_compact = false;
        self.exprs[id].operands = Operands::new(operands, &mut self.lists);
    }

    /// Adds a node. It takes its parent's origin when the body is compacted.
    #[inline]
    pub fn add(&mut self, op: Op, ty: Type, operands: &[ExprId]) -> ExprId {
        let operands = Operands::new(operands, &mut self.lists);
        self.alloc(Expr { op, ty, operands }, Origin::UNKNOWN)
    }

    #[inline]
    fn alloc(&mut self, expr: Expr, origin: Origin) -> ExprId {
        self.is_compact = false;
        if let Some(origins) = &mut self.origins {
            origins.push(origin);
        }
        self.exprs.alloc(expr)
    }

    /// The types of the parameters and then the locals.
    #[inline]
    pub fn locals(&self) -> &[Type] {
        &self.locals
    }

    /// The ids of the parameters and then the locals.
    pub fn local_ids(&self) -> impl DoubleEndedIterator<Item = LocalId> + use<> {
        (0..self.locals.len() as u32).map(LocalId)
    }

    /// The ids of the parameters.
    pub fn params(&self) -> impl DoubleEndedIterator<Item = LocalId> + ExactSizeIterator + use<> {
        (0..self.param_count).map(LocalId)
    }

    /// Whether `local` is a parameter.
    #[inline]
    pub fn is_param(&self, local: LocalId) -> bool {
        local.0 < self.param_count
    }

    /// The type of `local`.
    #[inline]
    pub fn local_type(&self, local: LocalId) -> Type {
        self.locals[local.index()]
    }

    /// Changes the type of `local`, but not of the nodes that read it.
    pub fn set_local_type(&mut self, local: LocalId, ty: Type) {
        self.locals[local.index()] = ty;
    }

    /// Adds a local, which starts at zero or null.
    #[inline]
    pub fn add_local(&mut self, ty: Type) -> LocalId {
        self.locals.push(ty);
        LocalId::new(self.locals.len() - 1)
    }

    /// Adds a label, for a new block or loop.
    #[inline]
    pub fn add_label(&mut self) -> LabelId {
        self.label_count += 1;
        LabelId(self.label_count - 1)
    }

    /// One more than the largest label id: the length of a side table.
    #[inline]
    pub fn label_bound(&self) -> usize {
        self.label_count as usize
    }

    fn rare(&self) -> &Rare {
        self.rare.as_deref().expect("a handle into a pool comes from the same body")
    }

    fn rare_mut(&mut self) -> &mut Rare {
        self.rare.get_or_insert_default()
    }

    /// The labels of a `br_table`; the last is the default.
    pub fn targets(&self, list: TargetList) -> &[LabelId] {
        &self.rare().targets[list.0 as usize]
    }

    /// The labels of a `br_table`, to change.
    pub fn targets_mut(&mut self, list: TargetList) -> &mut Vec<LabelId> {
        &mut self.rare_mut().targets[list.0 as usize]
    }

    /// Stores the labels of one `br_table`.
    pub fn add_targets(&mut self, labels: Vec<LabelId>) -> TargetList {
        let pool = &mut self.rare_mut().targets;
        pool.push(labels);
        TargetList(pool.len() as u32 - 1)
    }

    /// The handlers of a `try_table` or `resume`, in the order they are tried.
    pub fn handlers(&self, list: HandlerList) -> &[Handler] {
        &self.rare().handlers[list.index()]
    }

    /// The handlers of a `try_table` or `resume`, to change.
    pub fn handlers_mut(&mut self, list: HandlerList) -> &mut Vec<Handler> {
        &mut self.rare_mut().handlers[list.index()]
    }

    /// Stores the handlers of one `try_table` or `resume`.
    pub fn add_handlers(&mut self, handlers: Vec<Handler>) -> HandlerList {
        let pool = &mut self.rare_mut().handlers;
        pool.push(handlers);
        HandlerList::new(pool.len() - 1)
    }

    /// A vector constant or the lanes of a shuffle, first byte lowest.
    pub fn wide(&self, wide: Wide) -> u128 {
        self.rare().wides[wide.0 as usize]
    }

    /// Stores a vector constant or the lanes of a shuffle.
    pub fn add_wide(&mut self, bits: u128) -> Wide {
        Wide(self.rare_mut().wides.insert_full(bits).0 as u32)
    }

    /// Starts to record where each node came from.
    #[doc(hidden)]
    pub fn track_origins(&mut self) {
        let len = self.exprs.len();
        self.origins.get_or_insert_with(|| vec![Origin::UNKNOWN; len]);
    }

    /// Whether origins are recorded.
    #[inline]
    #[doc(hidden)]
    pub fn tracks_origins(&self) -> bool {
        self.origins.is_some()
    }

    /// Where `id` came from.
    #[inline]
    #[doc(hidden)]
    pub fn origin(&self, id: ExprId) -> Origin {
        self.origins.as_ref().map_or(Origin::UNKNOWN, |origins| origins[id.index()])
    }

    /// Records where `id` came from, if origins are tracked.
    #[inline]
    #[doc(hidden)]
    pub fn set_origin(&mut self, id: ExprId, origin: Origin) {
        if let Some(origins) = &mut self.origins {
            origins[id.index()] = origin;
        }
    }

    /// The names of locals and labels, if there are any.
    pub fn names(&self) -> Option<&BodyNames> {
        self.names.as_deref()
    }

    /// The names of locals and labels, to change.
    pub fn names_mut(&mut self) -> &mut BodyNames {
        self.names.get_or_insert_default()
    }

    /// Forgets the names of locals and labels.
    pub fn clear_names(&mut self) {
        self.names = None;
    }
}
