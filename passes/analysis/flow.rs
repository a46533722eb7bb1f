//! The control-flow graph of a body, with the reads and writes of locals in each basic block.

use std::ops::Range;

use wasm_hone_ir::{Body, Control, EffectScan, ExprId, Handler, IdVec, LabelId, LocalId, Module, Op, deeper};

/// A position in [`Flow::blocks`]. Blocks are in the order of the code, and the first is the entry.
pub(crate) type BlockId = u32;

/// One `local.get`, `local.set` or `local.tee`.
#[derive(Clone, Copy)]
pub(crate) struct Event {
    pub(crate) expr: ExprId,
    pub(crate) local: LocalId,
    pub(crate) block: BlockId,
    /// How many writes there are up to and including this event. Writes so count from 1.
    pub(crate) writes: u32,
    pub(crate) is_write: bool,
}

#[derive(Clone)]
pub(crate) struct Block {
    /// The numbers of the writes in it.
    pub(crate) writes: Range<u32>,
    predecessors: Range<u32>,
}

pub(crate) struct Flow {
    /// In the order of the code.
    pub(crate) events: Vec<Event>,
    pub(crate) blocks: Vec<Block>,
    predecessors: Vec<BlockId>,
}

impl Flow {
    pub(crate) fn new(module: &Module, body: &Body) -> Self {
        let mut builder = Builder {
            body,
            scan: EffectScan::new(module, false),
            events: Vec::with_capacity(body.id_bound() / 2),
            starts: vec![1],
            edges: Vec::new(),
            writes: 0,
            is_reachable: true,
            labels: IdVec::filled(Label::default(), body.label_bound()),
            joins: Vec::new(),
            handler: None,
        };
        builder.visit(body.root());
        builder.finish()
    }

    /// The blocks that control comes from. Code that cannot run has none, and is none's.
    pub(crate) fn predecessors(&self, block: BlockId) -> &[BlockId] {
        let range = &self.blocks[block as usize].predecessors;
        &self.predecessors[range.start as usize..range.end as usize]
    }
}

/// A place that edges lead to, which may not have been reached yet: a position in `Builder::joins`.
type JoinId = u32;

#[derive(Clone, Copy, Default)]
struct Label {
    join: JoinId,
    /// Where an exception from directly inside the block goes.
    handler: Option<JoinId>,
}

#[derive(Clone, Copy, Default)]
struct Join {
    block: BlockId,
    is_used: bool,
}

struct Builder<'a> {
    body: &'a Body,
    scan: EffectScan<'a>,
    events: Vec<Event>,
    /// The number of the first write of each block.
    starts: Vec<u32>,
    edges: Vec<(BlockId, JoinId)>,
    writes: u32,
    is_reachable: bool,
    labels: IdVec<LabelId, Label>,
    joins: Vec<Join>,
    handler: Option<JoinId>,
}

impl Builder<'_> {
    fn current(&self) -> BlockId {
        self.starts.len() as BlockId - 1
    }

    fn new_join(&mut self) -> JoinId {
        self.joins.push(Join::default());
        self.joins.len() as JoinId - 1
    }

    fn edge_to(&mut self, join: JoinId) {
        let edge = (self.current(), join);
        if self.is_reachable && self.edges.last() != Some(&edge) {
            self.edges.push(edge);
            self.joins[join as usize].is_used = true;
        }
    }

    /// Starts the block that the edges to `join` lead to.
    fn start(&mut self, join: JoinId) {
        self.starts.push(self.writes + 1);
        self.joins[join as usize].block = self.current();
        self.is_reachable = self.joins[join as usize].is_used;
    }

    fn continue_at(&mut self, join: JoinId) {
        self.edge_to(join);
        self.start(join);
    }

    fn split(&mut self) {
        let next = self.new_join();
        self.continue_at(next);
    }

    #[inline]
    fn event(&mut self, expr: ExprId, local: LocalId, is_write: bool) {
        self.writes += u32::from(is_write);
        self.events.push(Event { expr, local, block: self.current(), writes: self.writes, is_write });
    }

    #[inline]
    fn visit(&mut self, id: ExprId) {
        match self.body[id].op {
            Op::LocalGet(local) => self.event(id, local, false),
            Op::I32Const(_) | Op::I64Const(_) => {}
            _ => deeper(|| self.visit_inner(id)),
        }
    }

    #[inline]
    fn visit_all(&mut self, ids: &[ExprId]) {
        ids.iter().for_each(|&id| self.visit(id));
    }

    fn visit_inner(&mut self, id: ExprId) {
        let body = self.body;
        let operands = body.operands(id);
        match body[id].op {
            Op::Num(_) | Op::Access(..) => self.visit_all(operands),
            Op::LocalSet(local) | Op::LocalTee(local) => {
                self.visit(operands[0]);
                self.event(id, local, true);
            }
            Op::Block(label) => {
                let join = self.new_join();
                self.labels[label] = Label { join, handler: self.handler };
                self.visit_all(operands);
                if self.joins[join as usize].is_used {
                    self.continue_at(join);
                }
            }
            Op::Loop(label) => {
                let join = self.new_join();
                self.labels[label].join = join;
                self.continue_at(join);
                self.visit_all(operands);
            }
            Op::If => {
                self.visit(operands[0]);
                let (otherwise, end) = (self.new_join(), self.new_join());
                let has_else = !body.operands(operands[2]).is_empty();
                self.edge_to(if has_else { otherwise } else { end });
                self.split();
                self.visit(operands[1]);
                if has_else {
                    self.edge_to(end);
                    self.start(otherwise);
                    self.visit(operands[2]);
                }
                self.continue_at(end);
            }
            Op::TryDelegate(label) => self.guarded(operands[0], self.labels[label].handler),
            Op::Try(_) | Op::TryTable(_) => self.try_with_handlers(id),
            _ => {
                self.visit_all(operands);
                self.exits(id);
            }
        }
    }

    /// Adds the edges by which `id` itself may leave.
    fn exits(&mut self, id: ExprId) {
        let body = self.body;
        let before = self.edges.len();
        body.for_each_label_use(id, |label| {
            if !matches!(body[id].op, Op::Rethrow(_)) {
                self.edge_to(self.labels[label].join);
            }
        });
        if let Some(handler) = self.handler
            && self.scan.own(body, id).control.contains(Control::THROW)
        {
            self.edge_to(handler);
        }
        if body[id].ty == wasm_hone_ir::Type::NEVER {
            self.is_reachable = false;
            self.split();
        } else if self.edges.len() > before {
            self.split();
        }
    }

    fn guarded(&mut self, id: ExprId, handler: Option<JoinId>) {
        let outer = std::mem::replace(&mut self.handler, handler);
        self.visit(id);
        self.handler = outer;
    }

    fn try_with_handlers(&mut self, id: ExprId) {
        let body = self.body;
        let (dispatch, end) = (self.new_join(), self.new_join());
        self.guarded(body.operand(id, 0), Some(dispatch));
        self.edge_to(end);
        self.start(dispatch);

        let catches = &body.operands(id)[1..];
        let catches_all = match body[id].op {
            Op::TryTable(list) => {
                body.handlers(list).iter().any(|handler| matches!(handler, Handler::Catch { tag: None, .. }))
            }
            _ => catches.iter().any(|&catch| body[catch].op == Op::CatchAll),
        };
        self.handler.filter(|_| !catches_all).into_iter().for_each(|outer| self.edge_to(outer));
        body.for_each_label_use(id, |label| self.edge_to(self.labels[label].join));
        let entries: Vec<JoinId> = catches.iter().map(|_| self.new_join()).collect();
        entries.iter().for_each(|&entry| self.edge_to(entry));
        for (&catch, entry) in catches.iter().zip(entries) {
            self.start(entry);
            self.visit_all(body.operands(catch));
            self.edge_to(end);
        }
        self.start(end);
    }

    fn finish(mut self) -> Flow {
        let count = self.starts.len();
        self.starts.push(self.writes + 1);
        let target = |join: JoinId| self.joins[join as usize].block as usize;
        let mut ends = vec![0u32; count];
        self.edges.iter().for_each(|&(_, join)| ends[target(join)] += 1);
        let mut blocks = Vec::with_capacity(count);
        let mut total = 0;
        for (index, end) in ends.iter_mut().enumerate() {
            blocks.push(Block {
                writes: self.starts[index]..self.starts[index + 1],
                predecessors: total..total + *end,
            });
            total += *end;
            *end = total;
        }
        let mut predecessors = vec![0; self.edges.len()];
        for &(from, join) in &self.edges {
            ends[target(join)] -= 1;
            predecessors[ends[target(join)] as usize] = from;
        }
        Flow { events: self.events, blocks, predecessors }
    }
}
