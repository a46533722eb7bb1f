//! How each global is read and written.

use rayon::prelude::*;
use wasm_hone_ir::{Body, ExprId, FuncId, GlobalId, IdVec, Item, Module, Op};

/// How deep an expression that only updates a global may be.
const MAX_UPDATE_DEPTH: u32 = 6;

/// The uses of one global.
#[derive(Clone, Copy, Default)]
pub(super) struct Uses {
    /// Reads in functions and in constant expressions.
    pub(super) reads: u32,
    /// Those of the reads that only decide what is written back to the same global.
    pub(super) reads_to_write: u32,
    pub(super) writes: u32,
    /// Whether some write may store another value than the initial one.
    pub(super) changes: bool,
    pub(super) is_exported: bool,
}

/// The uses of every global.
pub(super) struct GlobalUses {
    pub(super) of: IdVec<GlobalId, Uses>,
    /// Each function with the globals that it names.
    pub(super) named_by: Vec<(FuncId, Vec<(GlobalId, Uses)>)>,
}

impl GlobalUses {
    pub(super) fn count(module: &Module) -> Self {
        let named_by: Vec<_> = module.par_bodies().map(|(func, body)| (func, scan(module, body))).collect();
        let mut of = IdVec::filled(Uses::default(), module.globals.id_bound());
        named_by.iter().flat_map(|(_, named)| named).for_each(|(global, uses)| of[*global].add(uses));
        for (_, constant) in module.const_exprs() {
            for_each_read(constant, |global| of[global].reads += 1);
        }
        for export in &module.exports {
            if let Item::Global(global) = export.item {
                of[global].is_exported = true;
            }
        }
        Self { of, named_by }
    }
}

impl Uses {
    fn add(&mut self, other: &Self) {
        self.reads += other.reads;
        self.reads_to_write += other.reads_to_write;
        self.writes += other.writes;
        self.changes |= other.changes;
    }
}

/// Calls `visit` on the global of each `global.get`.
pub(super) fn for_each_read(body: &Body, mut visit: impl FnMut(GlobalId)) {
    body.for_each(|_, expr| {
        if let Op::GlobalGet(global) = expr.op {
            visit(global);
        }
    });
}

fn scan(module: &Module, body: &Body) -> Vec<(GlobalId, Uses)> {
    let mut named: rustc_hash::FxHashMap<GlobalId, Uses> = Default::default();
    body.for_each(|id, expr| match expr.op {
        Op::GlobalGet(global) => named.entry(global).or_default().reads += 1,
        Op::GlobalSet(global) => {
            let (uses, value) = (named.entry(global).or_default(), body.operand(id, 0));
            let initial = module.globals[global].init.as_ref();
            uses.writes += 1;
            uses.changes |= !initial.is_some_and(|init| is_same_constant(init, body, value));
            uses.reads_to_write += pure_reads(body, value, global, MAX_UPDATE_DEPTH).unwrap_or(0);
        }
        Op::If => {
            if let Some((global, reads)) = guarded_write(body, id) {
                named.entry(global).or_default().reads_to_write += reads;
            }
        }
        _ => {}
    });
    named.into_iter().collect()
}

fn is_same_constant(init: &Body, body: &Body, value: ExprId) -> bool {
    match (init[init.root()].op, body[value].op) {
        (Op::RefNull(_), Op::RefNull(_)) => true,
        (Op::RefFunc(a), Op::RefFunc(b)) => a == b,
        _ => body.as_literal(value).is_some_and(|value| init.as_literal(init.root()) == Some(value)),
    }
}

/// How often the tree at `id` reads `global`, if the tree is shallow and does nothing but compute.
fn pure_reads(body: &Body, id: ExprId, global: GlobalId, depth: u32) -> Option<u32> {
    match body[id].op {
        Op::GlobalGet(read) => return Some((read == global).into()),
        Op::Num(op) if !op.may_trap() => {}
        Op::LocalGet(_) | Op::Select | Op::RefIsNull | Op::RefNull(_) | Op::RefFunc(_) => {}
        op if op.is_literal() => {}
        _ => return None,
    }
    body.operands(id).iter().map(|&operand| pure_reads(body, operand, global, depth.checked_sub(1)?)).sum()
}

/// For an `if` that does nothing but write one global: that, and how often the condition reads it.
fn guarded_write(body: &Body, id: ExprId) -> Option<(GlobalId, u32)> {
    let &[condition, then, otherwise] = body.operands(id) else { return None };
    let (&[write], []) = (body.operands(then), body.operands(otherwise)) else { return None };
    let Op::GlobalSet(global) = body[write].op else { return None };
    pure_reads(body, body.operand(write, 0), global, MAX_UPDATE_DEPTH)?;
    Some((global, pure_reads(body, condition, global, MAX_UPDATE_DEPTH)?))
}
