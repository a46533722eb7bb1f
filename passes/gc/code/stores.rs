//! Folds stores to a new struct into its allocation.
//!
//! ```wat
//! (local.set $p (struct.new $pair (i32.const 0) (i32.const 0)))
//! (struct.set $pair 1 (local.get $p) (local.get $x))
//!   =>
//! (local.set $p (struct.new $pair (i32.const 0) (local.get $x)))
//! ```
//!
//! The allocation moves down to the store, past statements that it does not conflict with.

use wasm_hone_ir::{Body, Control, EffectScan, Effects, ExprId, LocalId, Module, Op, Type};

use super::edit::{drops, set_sequence};
use crate::{FuncContext, Pass};

pub(crate) const PASS: Pass =
    Pass::function("heap-store-optimization", "Folds stores to a new struct into its allocation", run);

/// How many statements an allocation may move past to reach a store.
const MAX_DISTANCE: usize = 8;
/// About how many default operands take the bytes of one store.
const DEFAULTS_PER_STORE: usize = 4;

fn run(cx: &FuncContext<'_>, body: &mut Body) -> bool {
    let (mut has_store, mut has_allocation, mut sequences) = (false, false, Vec::new());
    let mut has_handler = false;
    body.for_each(|id, expr| {
        has_handler |= matches!(expr.op, Op::Try(_) | Op::TryTable(_));
        has_store |= matches!(expr.op, Op::StructSet(..));
        has_allocation |= is_allocation(expr.op);
        if has_store && has_allocation && expr.op.is_sequence() {
            sequences.push(id);
        }
    });
    let mut folder = Folder { module: cx.module(), body, effects: cx.effects(), has_handler };
    sequences.into_iter().fold(false, |changed, sequence| folder.sequence(sequence) | changed)
}

fn is_allocation(op: Op) -> bool {
    matches!(op, Op::StructNew(_) | Op::StructNewDefault(_))
}

struct Folder<'a> {
    module: &'a Module,
    body: &'a mut Body,
    effects: EffectScan<'a>,
    has_handler: bool,
}

impl Folder<'_> {
    fn sequence(&mut self, sequence: ExprId) -> bool {
        let mut changed = false;
        for start in 0..self.body.operands(sequence).len() {
            changed |= self.fold_under_store(sequence, start);
            changed |= self.fold_next_store(sequence, start);
        }
        changed
    }

    /// The local and the allocation, if `id` puts a new struct in a local.
    fn binding(&self, id: ExprId) -> Option<(LocalId, ExprId)> {
        let (Op::LocalSet(local) | Op::LocalTee(local)) = self.body[id].op else { return None };
        let made = self.body.operand(id, 0);
        is_allocation(self.body[made].op).then_some((local, made))
    }

    /// `(struct.set (local.tee $p (struct.new ..)) ..)`
    fn fold_under_store(&mut self, sequence: ExprId, at: usize) -> bool {
        let store = self.body.operand(sequence, at);
        let (Op::StructSet(..), &[object, _]) = (self.body[store].op, self.body.operands(store)) else {
            return false;
        };
        let Some((local, made)) = self.binding(object) else { return false };
        let folded = self.fold(local, made, store, 1 + self.count_stores(sequence, at + 1, local));
        if folded {
            self.body.set(store, Op::LocalSet(local), Type::VOID, &[made]);
        }
        folded
    }

    fn is_store_to(&self, id: ExprId, local: LocalId) -> bool {
        matches!(self.body[id].op, Op::StructSet(..))
            && self.body[self.body.operand(id, 0)].op == Op::LocalGet(local)
    }

    fn count_stores(&self, sequence: ExprId, from: usize, local: LocalId) -> usize {
        self.body.operands(sequence)[from..].iter().take_while(|&&next| self.is_store_to(next, local)).count()
    }

    /// Moves the binding at `start` into the place of the next store to it, where the scan of the
    /// sequence will meet it again.
    fn fold_next_store(&mut self, sequence: ExprId, start: usize) -> bool {
        let binding = self.body.operand(sequence, start);
        let Some((local, made)) = self.binding(binding).filter(|_| self.body[binding].ty == Type::VOID)
        else {
            return false;
        };
        let following = &self.body.operands(sequence)[start + 1..];
        let Some(distance) =
            following.iter().take(MAX_DISTANCE).position(|&next| self.is_store_to(next, local))
        else {
            return false;
        };
        let (store, moved) = (following[distance], self.effects.of(self.body, binding));
        if following[..distance]
            .iter()
            .any(|&passed| self.effects.of(self.body, passed).conflicts_with(&moved))
            || !self.fold(local, made, store, self.count_stores(sequence, start + 1 + distance, local))
        {
            return false;
        }
        self.body.replace(store, binding);
        self.body.set_nop(binding);
        true
    }

    /// Makes the value of `store`, the first of `stores` in a row, an operand of `made`.
    fn fold(&mut self, local: LocalId, made: ExprId, store: ExprId, stores: usize) -> bool {
        let (Op::StructSet(_, position), value) = (self.body[store].op, self.body.operand(store, 1)) else {
            return false;
        };
        let position = position as usize;
        // The value will run before the later operands, and before the local is set.
        let mut overtaken = Effects::NONE;
        overtaken.local_writes = Effects::local_bit(local);
        for &later in self.body.operands(made).iter().skip(position + 1) {
            overtaken |= self.effects.of(self.body, later);
        }
        let mut effects = self.effects.of(self.body, value);
        if !self.has_handler {
            effects.control -= Control::THROW_TO_HANDLER;
        }
        if effects.conflicts_with(&overtaken) {
            return false;
        }
        if let Op::StructNewDefault(ty) = self.body[made].op {
            let (types, body) = (&self.module.types, &mut *self.body);
            let fields = types.fields(ty);
            if fields.len() > DEFAULTS_PER_STORE * stores + 1 {
                return false;
            }
            let defaults: Vec<ExprId> =
                fields.iter().filter_map(|field| body.default_value(types, field.ty())).collect();
            body.set(made, Op::StructNew(ty), body[made].ty, &defaults);
        }
        let old = self.body.operand(made, position);
        let effects_of_old = self.body.detach(old);
        let statements = drops(self.body, &[effects_of_old]);
        set_sequence(self.body, old, &statements, value);
        true
    }
}
