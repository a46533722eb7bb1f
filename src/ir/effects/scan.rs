//! The effects of each operator, narrowed by its immediates and operands, and of whole trees.

use super::{Control, Effects, NO_ESCAPE, State};
use crate::{
    Access, AccessKind, Body, ExprId, GlobalId, Id, IdVec, LabelId, MemArg, Module, Num, Op, Type, TypeId,
    deeper,
};

/// Computes [`Effects`] for the nodes of one body: [`of`](Self::of) walks a subtree.
// A pass that needs the effects of many nested subtrees instead gathers them on its own walk, with
// `enter` and `leave`.
#[derive(Debug)]
pub struct EffectScan<'a> {
    module: &'a Module,
    traps_never_happen: bool,
    /// The depth of each label that the walk is inside, and zero for any other.
    depths: IdVec<LabelId, u32>,
    depth: u32,
    /// How many handlers the walk is inside.
    handlers: u32,
}

impl<'a> EffectScan<'a> {
    /// A scan for a walk that starts at the root of a body.
    #[doc(hidden)]
    pub fn new(module: &'a Module, traps_never_happen: bool) -> Self {
        Self { module, traps_never_happen, depths: IdVec::default(), depth: 0, handlers: 0 }
    }

    /// Notes that the walk is about to visit the operands of a node with the operator `op`.
    #[inline]
    #[doc(hidden)]
    pub fn enter(&mut self, op: Op) {
        if let Some(label) = op.defined_label() {
            self.depth += 1;
            *self.depths.entry(label) = self.depth;
        }
        self.handlers += u32::from(is_handler(op));
    }

    /// Undoes [`enter`](Self::enter), and removes from `inside` the branches that end at `op`.
    #[inline]
    #[doc(hidden)]
    pub fn leave(&mut self, op: Op, inside: &mut Effects) {
        if let Some(label) = op.defined_label() {
            if inside.escape >= self.depth {
                inside.escape = NO_ESCAPE;
            }
            self.depths[label] = 0;
            self.depth -= 1;
        }
        self.handlers -= u32::from(is_handler(op));
    }

    /// The effects of the tree at `id`, which may be anywhere in the body: what it throws is taken
    /// to reach a handler in this function.
    pub fn of(&mut self, body: &Body, id: ExprId) -> Effects {
        self.handlers += 1;
        let effects = self.of_here(body, id);
        self.handlers -= 1;
        effects
    }

    /// The effects of the tree at `id`, which is inside just the handlers that the walk has entered.
    #[doc(hidden)]
    pub fn of_here(&mut self, body: &Body, id: ExprId) -> Effects {
        let operands = body.operands(id);
        let mut effects = Effects::NONE;
        if !operands.is_empty() {
            let op = body[id].op;
            self.enter(op);
            deeper(|| operands.iter().for_each(|&operand| effects |= self.of_here(body, operand)));
            self.leave(op, &mut effects);
        }
        effects | self.own(body, id)
    }

    /// The effects of the node `id` without those of its operands.
    #[inline(always)]
    #[doc(hidden)]
    pub fn own(&self, body: &Body, id: ExprId) -> Effects {
        match body[id].op {
            Op::LocalGet(local) => Effects::of_read(body, local),
            Op::LocalSet(local) | Op::LocalTee(local) => {
                Effects { local_writes: Effects::local_bit(local), ..Effects::NONE }
            }
            Op::I32Const(_) | Op::I64Const(_) | Op::Block(_) | Op::If => Effects::NONE,
            Op::Num(op) if !op.may_trap() => Effects::NONE,
            Op::Access(access, arg) if matches!(access.kind(), AccessKind::Load | AccessKind::Store) => {
                self.of_plain_access(body, id, access, arg)
            }
            op => self.own_in_general(body, id, op),
        }
    }

    #[inline]
    fn of_plain_access(&self, body: &Body, id: ExprId, access: Access, arg: MemArg) -> Effects {
        let mut effects = Effects::NONE;
        *(if access.result().has_value() { &mut effects.reads } else { &mut effects.writes }) = State::MEMORY;
        if !self.is_in_bounds(body, body.operand(id, 0), arg, access.bytes()) {
            effects.control =
                if self.traps_never_happen { Control::FAULT } else { Control::FAULT | Control::TRAP };
        }
        effects
    }

    fn own_in_general(&self, body: &Body, id: ExprId, op: Op) -> Effects {
        let (reads, writes, control) = op.row_effects();
        let mut effects = Effects::new(reads, writes, control);
        self.refine(body, id, &mut effects);
        body.for_each_label_use(id, |label| {
            effects.escape = effects.escape.min(self.depths.get(label).copied().unwrap_or(0));
        });
        if self.handlers > 0 && effects.control.contains(Control::THROW) {
            effects.control |= Control::THROW_TO_HANDLER;
        }
        // A branch ends nothing beyond its label, so `escape` tracks those.
        if matches!(op, Op::Loop(_))
            || body[id].ty == Type::NEVER && !matches!(op, Op::Br(_) | Op::BrTable(_))
        {
            effects.control |= Control::DEAD_END;
        }
        if self.traps_never_happen && op != Op::Unreachable {
            effects.control -= Control::TRAP;
        }
        effects
    }

    /// Narrows the operator's row by what its immediates and operands tell.
    #[inline]
    fn refine(&self, body: &Body, id: ExprId, effects: &mut Effects) {
        const MAY_TRAP: Control = Control::TRAP.union(Control::FAULT);
        let module = self.module;
        let is_mutable = |ty: TypeId, field: u32| module.types.fields(ty)[field as usize].mutable;
        let null_check =
            || if body[body.operand(id, 0)].ty.is_nullable() { MAY_TRAP } else { Control::empty() };
        match body[id].op {
            Op::Num(op) if division_may_trap(body, id, op) => effects.control = MAY_TRAP,
            Op::Access(access, arg) if access.has_lane() => {
                *effects = self.of_plain_access(body, id, access, arg)
            }
            Op::Access(..) => *effects = Effects::new(State::SHARED, State::SHARED, MAY_TRAP | Control::HANG),
            Op::MemorySize(memory) | Op::MemoryGrow(memory) if module.memories[memory].shared => {
                (effects.reads, effects.writes) = (State::SHARED, State::SHARED);
            }
            Op::GlobalGet(global) => {
                effects.reads =
                    if module.globals[global].mutable { self.global_state(global) } else { State::empty() };
            }
            Op::GlobalSet(global) => effects.writes = self.global_state(global),
            Op::Call(func) | Op::ReturnCall(func) => {
                if let Some(known) = module.funcs[func].effects {
                    *effects =
                        Effects { control: known.control | (effects.control & Control::RETURN), ..known };
                }
            }
            Op::StructGet(ty, field) | Op::StructGetS(ty, field) | Op::StructGetU(ty, field) => {
                effects.reads = if is_mutable(ty, field) { State::field(field) } else { State::empty() };
                effects.control = null_check();
            }
            Op::StructSet(_, field) => {
                (effects.writes, effects.control) = (State::field(field), null_check())
            }
            Op::ArrayGet(ty) | Op::ArrayGetS(ty) | Op::ArrayGetU(ty) if !is_mutable(ty, 0) => {
                effects.reads = State::empty();
            }
            Op::ArrayLen | Op::I31GetS | Op::I31GetU | Op::RefAsNonNull => effects.control = null_check(),
            _ => {}
        }
    }

    /// Two imports may be one global, so all imported globals share a bit.
    fn global_state(&self, global: GlobalId) -> State {
        State::global(if self.module.globals[global].import.is_some() { GlobalId::new(25) } else { global })
    }

    fn is_in_bounds(&self, body: &Body, address: ExprId, arg: MemArg, bytes: u8) -> bool {
        body.as_literal(address).and_then(|address| address.unsigned()).is_some_and(|address| {
            let end = u128::from(address) + u128::from(arg.offset()) + u128::from(bytes);
            end <= self.module.memories[arg.memory()].min_bytes()
        })
    }
}

#[inline]
fn is_handler(op: Op) -> bool {
    matches!(op, Op::Try(_) | Op::TryTable(_) | Op::TryDelegate(_))
}

/// Whether a trapping numeric operator still may, given a constant divisor.
fn division_may_trap(body: &Body, id: ExprId, op: Num) -> bool {
    match body.operands(id).get(1).and_then(|&divisor| body.as_integer(divisor)) {
        None | Some(0) => true,
        Some(divisor) => divisor == -1 && matches!(op, Num::I32DivS | Num::I64DivS),
    }
}
