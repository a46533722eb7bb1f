//! Local rewrites of operators on references, given what is known of their operands.
//!
//! ```wat
//! (ref.test (ref $point) (struct.new $point ..))  =>  (i32.const 1)
//! (call_ref $t (ref.func $f))                     =>  (call $f)
//! ```

mod calls;
mod casts;
mod objects;

pub(crate) use calls::call_directly;
pub(crate) use objects::shorten_allocation;

use smallvec::SmallVec;
use wasm_hone_ir::{Body, EffectScan, ExprId, Features, IdVec, LocalId, Module, Op, Type};

use super::assigned::reads_initial_value;
use super::edit::{is_bottom, set_trap};
use super::facts::{Knowledge, learn};
use super::known::Known;
use super::refine::refine;
use crate::{FuncContext, Pass};

pub(crate) const PASS: Pass = Pass::function(
    "optimize-casts",
    "Removes and reuses casts, and folds tests, null checks and reads of constant objects",
    |cx, body| {
        if !cx.module().features.contains(Features::GC) {
            return false;
        }
        let reads_initial = reads_initial_value(body);
        refine(cx.module(), body, &reads_initial) | simplify(cx, body, &reads_initial)
    },
);

struct Rewriter<'a> {
    module: &'a Module,
    body: &'a mut Body,
    knowledge: Knowledge,
    effects: EffectScan<'a>,
    traps_never_happen: bool,
}

fn simplify(cx: &FuncContext<'_>, body: &mut Body, reads_initial: &IdVec<LocalId, bool>) -> bool {
    let (knowledge, mut changed) = learn(cx.module(), body, reads_initial);
    let order = body.post_order(body.root());
    let traps_never_happen = cx.settings().traps_never_happen;
    let mut rewriter =
        Rewriter { module: cx.module(), body, knowledge, effects: cx.effects(), traps_never_happen };
    for id in order {
        while rewriter.rewrite(id) {
            changed = true;
        }
    }
    changed
}

impl Rewriter<'_> {
    fn known(&self, id: ExprId) -> Known {
        self.knowledge.of(self.body, id).narrowed(&self.module.types, self.body[id].ty)
    }

    fn rewrite(&mut self, id: ExprId) -> bool {
        match self.body[id].op {
            Op::RefCast(target) => self.cast(id, target),
            Op::RefAsNonNull => self.as_non_null(id),
            Op::RefTest(target) => self.test(id, target),
            Op::RefIsNull => self.is_null(id),
            Op::RefEq => self.eq(id),
            Op::BrOnNull(label) => self.br_on_null(id, label),
            Op::BrOnNonNull(label) => self.br_on_non_null(id, label),
            Op::BrOnCast(label, target) => self.br_on_cast(id, label, target, true),
            Op::BrOnCastFail(label, target) => self.br_on_cast(id, label, target, false),
            Op::If | Op::Select => self.guarded_test(id),
            Op::AnyConvertExtern | Op::ExternConvertAny => self.convert(id),
            Op::StructNew(_) | Op::ArrayNew(_) | Op::ArrayNewDefault(_) | Op::ArrayNewFixed(..) => {
                shorten_allocation(self.body, id)
            }
            Op::StructGet(..)
            | Op::StructGetS(..)
            | Op::StructGetU(..)
            | Op::ArrayGet(_)
            | Op::ArrayGetS(_)
            | Op::ArrayGetU(_) => self.dereference(id, 0) || self.read(id),
            Op::StructSet(..) | Op::ArraySet(_) => self.dereference(id, 0) || self.write(id),
            Op::ArrayLen => self.dereference(id, 0) || self.length(id),
            Op::I31GetS | Op::I31GetU => self.dereference(id, 0) || self.i31_get(id),
            Op::ArrayFill(_) | Op::ArrayInitData(..) | Op::ArrayInitElem(..) => self.dereference(id, 0),
            Op::ArrayCopy(..) => self.dereference(id, 0) || self.dereference(id, 2),
            Op::CallRef(_) | Op::ReturnCallRef(_) => {
                self.dereference(id, self.body.operands(id).len() - 1) || self.call_ref(id)
            }
            Op::Drop => self.unused_call(id),
            _ => false,
        }
    }

    /// Rules for an operator that traps if its operand at `position` is null.
    fn dereference(&mut self, id: ExprId, position: usize) -> bool {
        let object = self.body.operand(id, position);
        if is_bottom(self.known(object).ty) && self.body[id].ty != Type::NEVER {
            set_trap(self.body, id);
            return true;
        }
        let operands: SmallVec<[ExprId; 3]> = match self.body[object].op {
            Op::RefAsNonNull | Op::Select => self.body.operands(object).into(),
            _ => return false,
        };
        match (self.body[object].op, &*operands) {
            // The operator checks for null itself, but only after its other operands have run.
            (Op::RefAsNonNull, &[inner])
                if !self.known(inner).ty.is_nullable() || self.can_delay_trap(id, position) =>
            {
                self.body.operands_mut(id)[position] = inner;
                true
            }
            // (select x null c) can only be x.
            (Op::Select, &[first, second, condition]) if self.traps_never_happen => {
                let is_null = |arm: ExprId| matches!(self.body[arm].op, Op::RefNull(_));
                let kept = if is_null(first) { second } else { first };
                let fires = (is_null(first) || is_null(second))
                    && !self.effects.of(self.body, condition).has_side_effects();
                if fires {
                    self.body.operands_mut(id)[position] = kept;
                }
                fires
            }
            _ => false,
        }
    }

    fn can_delay_trap(&mut self, id: ExprId, position: usize) -> bool {
        let check = self.effects.own(self.body, self.body.operand(id, position));
        let later = &self.body.operands(id)[position + 1..];
        self.traps_never_happen
            || later.iter().all(|&operand| !self.effects.of(self.body, operand).conflicts_with(&check))
    }
}
