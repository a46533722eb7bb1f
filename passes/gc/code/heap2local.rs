//! Keeps the fields of a struct or short array that never leaves the function in locals.
//!
//! ```wat
//! (local.set $p (struct.new $pair (i32.const 1) (i32.const 2)))    (local.set $a (i32.const 1))
//! (struct.get $pair 1 (local.get $p))                           => (local.set $b (i32.const 2))
//!                                                                  (local.get $b)
//! ```
//!
//! Every local and block that the reference passes through must hold nothing else, and each local
//! must be set on every path to its reads. Then no read can see an object from an earlier turn of a
//! loop: the first turn would reach it with the local unset. A null takes the reference's place.

use smallvec::SmallVec;
use wasm_hone_ir::{
    Body, ExprId, Features, Field, HeapType, IdVec, LabelId, LocalId, Module, Num, Op, Storage, Type,
};

use super::assigned::reads_initial_value;
use super::edit::{
    access_mut, allocated, drops, null, set_after_operands, set_branch, set_i32, set_sequence, set_trap,
};
use super::refine::tails;
use crate::{FuncContext, Pass};

pub(crate) const PASS: Pass =
    Pass::function("heap2local", "Moves objects that do not escape into locals", run);

/// The longest array that becomes locals.
const MAX_LENGTH: u32 = 20;
/// Engines accept 50,000 locals in a function.
const MAX_LOCALS: usize = 40_000;
/// Each round frees the objects that were held by those of the round before.
const MAX_ROUNDS: usize = 6;

fn run(cx: &FuncContext<'_>, body: &mut Body) -> bool {
    (0..MAX_ROUNDS).take_while(|_| round(cx.module(), body)).count() > 0
}

/// How many fields or elements the node `id` allocates, if they could be locals.
fn slot_count(module: &Module, body: &Body, id: ExprId) -> Option<u32> {
    let length = match (body[id].op, body.operands(id)) {
        (Op::StructNew(ty) | Op::StructNewDefault(ty), _) => {
            return Some(module.types.fields(ty).len() as u32);
        }
        (Op::ArrayNewFixed(_, length), _) => length,
        (Op::ArrayNew(_) | Op::ArrayNewDefault(_), &[.., length]) => body.as_integer(length)? as u32,
        _ => return None,
    };
    (length <= MAX_LENGTH).then_some(length)
}

/// One allocation that does not escape.
struct Object {
    made: ExprId,
    ty: Type,
    slots: Vec<LocalId>,
}

fn round(module: &Module, body: &mut Body) -> bool {
    let mut candidates = Vec::new();
    body.for_each(|id, _| candidates.extend(slot_count(module, body, id).map(|count| (id, count))));
    if candidates.is_empty() {
        return false;
    }
    let mut escape = Escape::new(module, body);
    let mut budget = MAX_LOCALS.saturating_sub(body.locals().len());
    let mut owners: IdVec<ExprId, Option<u32>> = IdVec::filled(None, body.id_bound());
    let mut kept = Vec::new();
    for (made, count) in candidates {
        if let Some(carriers) = escape.carriers(made).filter(|_| count as usize <= budget) {
            budget -= count as usize;
            carriers.into_iter().for_each(|carrier| owners[carrier] = Some(kept.len() as u32));
            kept.push((made, count));
        }
    }
    let order = if kept.is_empty() { return false } else { body.post_order(body.root()) };
    let object = |(made, count): (ExprId, u32)| {
        let ty = exact_type(body, made);
        let fields = ty.defined().map_or(&[][..], |ty| module.types.fields(ty));
        let slots =
            fields.iter().cycle().take(count as usize).map(|field| body.add_local(field.ty())).collect();
        Object { made, ty, slots }
    };
    let objects: Vec<Object> = kept.into_iter().map(object).collect();
    for id in order {
        let owner = |id: ExprId| owners.get(id).copied().flatten();
        if body[id].op == Op::RefEq {
            let (left, right) = (owner(body.operand(id, 0)), owner(body.operand(id, 1)));
            if left.or(right).is_some() {
                set_i32(body, id, (left == right).into());
            }
            continue;
        }
        let used = body.operands(id).first().and_then(|&first| owner(first));
        if let Some(object) = used.map(|index| &objects[index as usize]) {
            object.rewrite_use(module, body, id);
        }
        if let Some(object) = owner(id).map(|index| &objects[index as usize]) {
            object.rewrite_carrier(module, body, id);
        }
    }
    true
}

fn exact_type(body: &Body, made: ExprId) -> Type {
    allocated(body[made].op).map_or(body[made].ty, |ty| Type::non_null(HeapType::Defined(ty)))
}

struct Escape<'a> {
    module: &'a Module,
    body: &'a Body,
    parents: IdVec<ExprId, ExprId>,
    /// The nodes that read or write each local.
    local_uses: IdVec<LocalId, SmallVec<[ExprId; 4]>>,
    blocks: IdVec<LabelId, ExprId>,
    branches: IdVec<LabelId, SmallVec<[ExprId; 4]>>,
    /// Found when first needed: most objects escape at once.
    reads_initial: Option<IdVec<LocalId, bool>>,
    /// The allocation that first reached each node. A node that two reach serves neither.
    reached_by: IdVec<ExprId, Option<ExprId>>,
}

impl<'a> Escape<'a> {
    fn new(module: &'a Module, body: &'a Body) -> Self {
        let mut this = Self {
            module,
            body,
            parents: IdVec::filled(body.root(), body.id_bound()),
            local_uses: IdVec::filled(SmallVec::new(), body.locals().len()),
            blocks: IdVec::filled(body.root(), body.label_bound()),
            branches: IdVec::filled(SmallVec::new(), body.label_bound()),
            reads_initial: None,
            reached_by: IdVec::filled(None, body.id_bound()),
        };
        body.for_each(|id, expr| {
            body.operands(id).iter().for_each(|&operand| this.parents[operand] = id);
            body.for_each_label_use(id, |label| this.branches[label].push(id));
            match (expr.op.local(), expr.op) {
                (Some(local), _) if body.local_type(local).is_ref() => this.local_uses[local].push(id),
                (_, Op::Block(label)) => this.blocks[label] = id,
                _ => {}
            }
        });
        this
    }

    /// The nodes whose value is the object that `made` allocates, unless it escapes or mixes with
    /// other values.
    fn carriers(&mut self, made: ExprId) -> Option<Vec<ExprId>> {
        let (body, ty) = (self.body, exact_type(self.body, made));
        let (mut carriers, mut pending) = (Vec::new(), vec![made]);
        let mut locals: SmallVec<[LocalId; 4]> = SmallVec::new();
        while let Some(id) = pending.pop() {
            match self.reached_by[id] {
                None if id != body.root() => self.reached_by[id] = Some(made),
                Some(earlier) if earlier == made => continue,
                _ => return None,
            }
            carriers.push(id);
            let user = self.parents[id];
            let operands = body.operands(user);
            match body[user].op {
                Op::Drop | Op::RefEq | Op::RefIsNull | Op::RefTest(_) | Op::ArrayLen => {}
                Op::StructGet(..) | Op::StructGetS(..) | Op::StructGetU(..) | Op::StructSet(..)
                    if operands[0] == id => {}
                Op::ArrayGet(_) | Op::ArrayGetS(_) | Op::ArrayGetU(_) | Op::ArraySet(_)
                    if operands[0] == id && body.as_integer(operands[1]).is_some() => {}
                Op::LocalSet(local) | Op::LocalTee(local) if !locals.contains(&local) => {
                    locals.push(local);
                    pending.extend(self.local_uses[local].iter().filter(|&&at| body[at].ty != Type::VOID));
                }
                Op::LocalSet(_) | Op::LocalTee(_) => {}
                Op::RefAsNonNull | Op::BrOnNull(_) => pending.push(user),
                Op::RefCast(target) => {
                    pending.extend(self.module.types.is_subtype(ty, target).then_some(user))
                }
                Op::BrIf(label) => pending.extend([user, self.blocks[label]]),
                Op::Br(_) | Op::BrTable(_) | Op::BrOnNonNull(_) | Op::BrOnCast(..) | Op::BrOnCastFail(..) => {
                    if is_taken(self.module, body[user].op, ty) {
                        body.for_each_label_use(user, |label| pending.push(self.blocks[label]));
                    } else {
                        pending.push(user);
                    }
                }
                op if op.is_structured() => pending.push(user),
                _ => return None,
            }
        }
        let is_carrier = |id: ExprId| self.reached_by[id] == Some(made);
        let takes_carrier = |id: ExprId| body.operands(id).first().is_some_and(|&value| is_carrier(value));
        let holds_nothing_else = |&id: &ExprId| match body[id].op {
            op if op.is_structured() => {
                let branches = op.defined_label().filter(|_| matches!(op, Op::Block(_)));
                let is_ours = |&branch: &ExprId| !body[branch].op.is_structured() && takes_carrier(branch);
                tails(body, id).iter().all(|&tail| is_carrier(tail) || never_ends(body, &self.branches, tail))
                    && branches.is_none_or(|label| self.branches[label].iter().all(is_ours))
            }
            _ => true,
        };
        let is_only_ours = |&local: &LocalId| {
            self.local_uses[local]
                .iter()
                .all(|&at| matches!(body[at].op, Op::LocalGet(_)) || takes_carrier(at))
        };
        if !carriers.iter().all(holds_nothing_else) || !locals.iter().all(is_only_ours) {
            return None;
        }
        let is_always_set =
            |&local: &LocalId| !self.reads_initial.get_or_insert_with(|| reads_initial_value(body))[local];
        locals.iter().all(is_always_set).then_some(carriers)
    }
}

/// Whether `id` diverges, or is a block that nothing branches to and whose last operand does.
fn never_ends(body: &Body, branches: &IdVec<LabelId, SmallVec<[ExprId; 4]>>, mut id: ExprId) -> bool {
    while let (Op::Block(label), &[.., last]) = (body[id].op, body.operands(id))
        && branches[label].is_empty()
    {
        id = last;
    }
    body[id].ty == Type::NEVER
}

/// Whether the branch `op` sends an object of exactly the type `ty` to its label.
fn is_taken(module: &Module, op: Op, ty: Type) -> bool {
    match op {
        Op::BrOnCast(_, target) => module.types.is_subtype(ty, target),
        Op::BrOnCastFail(_, target) => !module.types.is_subtype(ty, target),
        _ => true,
    }
}

impl Object {
    fn field(&self, module: &Module, position: u32) -> Field {
        module.types.fields(self.ty.defined().expect("an allocation has a defined type"))[position as usize]
    }

    /// Rewrites `id`, whose first operand was this object and is now null.
    fn rewrite_use(&self, module: &Module, body: &mut Body, id: ExprId) {
        let (mut op, object) = (body[id].op, body.operand(id, 0));
        let is_a = |target: Type| module.types.is_subtype(self.ty, target);
        match op {
            Op::RefIsNull => set_i32(body, id, 0),
            Op::RefTest(target) => set_i32(body, id, is_a(target).into()),
            Op::ArrayLen => set_i32(body, id, self.slots.len() as i32),
            Op::RefCast(target) if !is_a(target) => set_trap(body, id),
            Op::BrOnNonNull(label) | Op::BrOnCast(label, _) | Op::BrOnCastFail(label, _)
                if is_taken(module, op, self.ty) =>
            {
                set_branch(body, id, label, object);
            }
            Op::RefCast(_) | Op::RefAsNonNull | Op::BrOnNull(_) | Op::BrOnCast(..) | Op::BrOnCastFail(..) => {
                body.set_block(id, &[object]);
            }
            Op::LocalSet(local) | Op::LocalTee(local) => {
                body.set_local_type(local, module.types.null_type(self.ty))
            }
            _ => {
                if let Some((_, position)) = access_mut(&mut op) {
                    self.rewrite_access(module, body, id, position);
                }
            }
        }
    }

    fn rewrite_access(&self, module: &Module, body: &mut Body, id: ExprId, position: u32) {
        let (op, operands) = (body[id].op, body.operands(id).to_vec());
        let is_struct =
            matches!(op, Op::StructGet(..) | Op::StructGetS(..) | Op::StructGetU(..) | Op::StructSet(..));
        let index =
            if is_struct { Some(position) } else { body.as_integer(operands[1]).map(|index| index as u32) };
        let Some(&slot) = index.and_then(|index| self.slots.get(index as usize)) else {
            return set_trap(body, id);
        };
        if body[id].ty == Type::VOID {
            let statements = drops(body, &operands[..1]);
            let store = body.local_set(slot, operands[operands.len() - 1]);
            return set_sequence(body, id, &statements, store);
        }
        let stored = body.local_get(slot);
        let is_signed = matches!(op, Op::StructGetS(..) | Op::ArrayGetS(_));
        let value = match self.field(module, position).storage {
            Storage::I8 => extend(module, body, stored, 8, is_signed),
            Storage::I16 => extend(module, body, stored, 16, is_signed),
            Storage::Value(_) => stored,
        };
        set_after_operands(body, id, value);
    }

    /// Rewrites `id`, whose value was this object, to give null.
    fn rewrite_carrier(&self, module: &Module, body: &mut Body, id: ExprId) {
        let types = &module.types;
        if id == self.made {
            let (op, operands) = (body[id].op, body.operands(id).to_vec());
            let mut statements = Vec::new();
            for (index, &slot) in self.slots.iter().enumerate() {
                let value = match op {
                    Op::StructNew(_) | Op::ArrayNewFixed(..) => operands[index],
                    Op::ArrayNew(_) if index == 0 => operands[0],
                    Op::ArrayNew(_) => body.local_get(self.slots[0]),
                    _ => body.default_value(types, body.local_type(slot)).expect("the field has a default"),
                };
                statements.push(body.local_set(slot, value));
            }
            if self.slots.is_empty() {
                statements.extend(drops(body, &operands));
            }
            let null = null(types, body, self.ty);
            set_sequence(body, id, &statements, null);
        }
        if body[id].op.is_structured() {
            // An arm that never ends must still agree with its construct.
            let mut pending = tails(body, id).to_vec();
            while let Some(tail) = pending.pop() {
                if body[tail].op.is_structured() && body[tail].ty != types.null_type(self.ty) {
                    body[tail].ty = types.null_type(self.ty);
                    pending.extend_from_slice(tails(body, tail));
                }
            }
        }
        body[id].ty = types.null_type(self.ty);
    }
}

/// The low `bits` of `value`, extended to 32.
fn extend(module: &Module, body: &mut Body, value: ExprId, bits: i32, is_signed: bool) -> ExprId {
    let mut with_constant = |op: Num, value: ExprId, constant: i32| {
        let constant = body.i32_const(constant);
        body.num(op, &[value, constant])
    };
    if !is_signed {
        with_constant(Num::I32And, value, (1 << bits) - 1)
    } else if module.features.contains(Features::SIGN_EXT) {
        body.num(if bits == 8 { Num::I32Extend8S } else { Num::I32Extend16S }, &[value])
    } else {
        let shifted = with_constant(Num::I32Shl, value, 32 - bits);
        with_constant(Num::I32ShrS, shifted, 32 - bits)
    }
}
