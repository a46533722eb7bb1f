//! Turns a tree into [`Code`], so that running it needs neither recursion nor a search for labels.
//!
//! An expression is compiled *into* a slot, and writes that slot only as its last act. So the slot
//! may be a local that the expression reads, or the first of those that it uses for its operands.

mod code;
mod control;
mod operators;

pub(crate) use code::{Clause, Code, Instr, Region, Slot, Target};
use smallvec::SmallVec;
use wasm_hone_ir::{Body, ExprId, Id, IdVec, LabelId, LocalId, Module, Op, deeper};

use crate::store::{Addresses, Heap};

/// What is known of a label of the IR.
#[derive(Clone, Copy, Default)]
struct Label {
    target: Target,
    /// Where a block's value goes, or where a legacy `try` keeps the exception that it caught.
    slot: Slot,
    region: Option<u32>,
}

struct Compiler<'a> {
    module: &'a Module,
    addresses: &'a Addresses,
    body: &'a Body,
    heap: &'a mut Heap,
    code: Code,
    /// The first slot that is not in use.
    top: Slot,
    region: Option<u32>,
    labels: IdVec<LabelId, Label>,
    /// The instruction that each target stands for.
    places: Vec<u32>,
    writes_local: IdVec<ExprId, bool>,
}

/// Compiles a function or a constant expression. Its string constants are put on `heap`.
pub(crate) fn compile(module: &Module, addresses: &Addresses, body: &Body, heap: &mut Heap) -> Code {
    let mut writes_local = IdVec::filled(false, body.id_bound());
    body.for_each(|id, expr| {
        writes_local[id] = matches!(expr.op, Op::LocalSet(_) | Op::LocalTee(_))
            || body.operands(id).iter().any(|&operand| writes_local[operand]);
    });
    let (params, locals) = (body.params().len(), body.locals().len());
    let mut compiler = Compiler {
        module,
        addresses,
        body,
        heap,
        code: Code { params, locals, ..Code::default() },
        top: locals as Slot,
        region: None,
        labels: IdVec::filled(Label::default(), body.label_bound()),
        places: Vec::new(),
        writes_local,
    };
    compiler.leave(Some(body.root()));

    let Compiler { mut code, places, .. } = compiler;
    let clauses =
        code.regions.iter_mut().flat_map(|region| &mut region.clauses).map(|clause| &mut clause.target);
    for target in code.instrs.iter_mut().filter_map(Instr::target_mut).chain(clauses) {
        *target = places[*target as usize];
    }
    code
}

fn slot_of(local: LocalId) -> Slot {
    local.index() as Slot
}

impl Compiler<'_> {
    fn push(&mut self, instr: Instr) {
        self.code.instrs.push(instr);
    }

    /// How many slots the value of `id` takes.
    fn width(&self, id: ExprId) -> u32 {
        self.module.types.values(&self.body[id].ty).len() as u32
    }

    /// Takes `count` slots, until the expression that is being compiled ends.
    fn reserve(&mut self, count: u32) -> Slot {
        self.top += count;
        // One more, for the result that an `Instr::Other` always writes.
        self.code.frame_size = self.code.frame_size.max(self.top as usize + 1);
        self.top - count
    }

    fn copy(&mut self, to: Slot, from: Slot, count: u32) {
        match count {
            _ if to == from => {}
            0 => {}
            1 => self.push(Instr::Copy { to, from }),
            _ => self.push(Instr::CopyMany { to, from, count }),
        }
    }

    /// Compiles `id` so that its value ends up in `to` and the slots after it.
    fn emit(&mut self, id: ExprId, to: Slot) {
        let top = self.top;
        deeper(|| self.control(id, to));
        self.top = top;
    }

    /// Compiles `id` into slots of its own, and returns the first.
    fn fresh(&mut self, id: ExprId) -> Slot {
        self.emit(id, self.top);
        self.reserve(self.width(id))
    }

    /// Compiles `id`, whose value is used before any local is written, and returns where it is.
    fn operand(&mut self, id: ExprId) -> Slot {
        match self.body[id].op {
            Op::LocalGet(local) | Op::LocalTee(local) => {
                self.emit(id, slot_of(local));
                slot_of(local)
            }
            _ => self.fresh(id),
        }
    }

    /// Compiles a few operands, and returns where each is.
    fn operands(&mut self, ids: &[ExprId]) -> SmallVec<[Slot; 4]> {
        let last_writer = ids.iter().rposition(|&id| self.writes_local[id]).unwrap_or(0);
        let compile =
            |(position, &id)| if position < last_writer { self.fresh(id) } else { self.operand(id) };
        ids.iter().enumerate().map(compile).collect()
    }

    /// Compiles operands into consecutive slots, and returns the first.
    fn arguments(&mut self, ids: &[ExprId]) -> Slot {
        let first = self.reserve(0);
        for &id in ids {
            self.fresh(id);
        }
        first
    }
}
