//! Learns about the reference in each local from the tests and casts that it has passed, and reuses
//! the result of an earlier cast.
//!
//! ```wat
//! (call $f (ref.cast (ref $b) (local.get $x)))    (call $f (local.tee $y (ref.cast (ref $b) (local.get $x))))
//! (call $g (ref.cast (ref $a) (local.get $x))) => (call $g (local.get $y))
//! ```

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use wasm_hone_ir::{Body, ExprId, IdVec, LocalId, Module, Num, Op, Type};

use super::edit::{allocated, field_read};
use super::forward::{Forward, walk_forward};
use super::known::{Known, Source};

/// The oldest fact makes room when there are this many.
const MAX_FACTS: usize = 24;

/// What is known of the value of each node.
pub(crate) struct Knowledge(IdVec<ExprId, Option<Known>>);

impl Knowledge {
    pub(crate) fn of(&self, body: &Body, id: ExprId) -> Known {
        self.0.get(id).copied().flatten().unwrap_or(Known::of_type(body[id].ty))
    }
}

#[derive(Clone, Copy)]
struct Fact {
    local: LocalId,
    known: Known,
    /// A cast of the local's present value that has run.
    cast: Option<ExprId>,
}

struct Facts<'a> {
    module: &'a Module,
    body: &'a Body,
    knowledge: Knowledge,
    /// Whether a local keeps one value from before its first read to the next run of its only write.
    is_stable: IdVec<LocalId, bool>,
    /// What each stable local was given.
    assigned: IdVec<LocalId, Option<Known>>,
    /// The stable local that each cast is stored in.
    holders: FxHashMap<ExprId, LocalId>,
    /// Nodes that can read the result of a cast instead.
    reuses: Vec<(ExprId, ExprId)>,
}

/// Returns what is known, and whether a cast was reused.
pub(crate) fn learn(
    module: &Module,
    body: &mut Body,
    reads_initial: &IdVec<LocalId, bool>,
) -> (Knowledge, bool) {
    let mut writes: IdVec<LocalId, u32> = reads_initial.values().iter().map(|&early| early.into()).collect();
    body.for_each(|_, expr| {
        if let Op::LocalSet(local) | Op::LocalTee(local) = expr.op {
            writes[local] += 1;
        }
    });
    let mut facts = Facts {
        module,
        body,
        knowledge: Knowledge(IdVec::filled(None, body.id_bound())),
        is_stable: writes.values().iter().map(|&count| count == 1).collect(),
        assigned: IdVec::filled(None, body.locals().len()),
        holders: FxHashMap::default(),
        reuses: Vec::new(),
    };
    walk_forward(body, &mut facts, SmallVec::new());
    let Facts { knowledge, mut holders, reuses, .. } = facts;
    for &(user, cast) in &reuses {
        let holder = *holders.entry(cast).or_insert_with(|| {
            let (inner, ty) = (body.detach(cast), body[cast].ty);
            let holder = body.add_local(ty);
            body.set(cast, Op::LocalTee(holder), ty, &[inner]);
            holder
        });
        body.set(user, Op::LocalGet(holder), body.local_type(holder), &[]);
    }
    (knowledge, !reuses.is_empty())
}

/// The local that holds the value of `id` just after `id` has run.
pub(crate) fn subject(body: &Body, mut id: ExprId) -> Option<LocalId> {
    loop {
        match body[id].op {
            Op::LocalGet(local) | Op::LocalTee(local) => return Some(local),
            Op::RefCast(_) | Op::RefAsNonNull => id = body.operand(id, 0),
            _ => return None,
        }
    }
}

type State = SmallVec<[Fact; 4]>;

impl Facts<'_> {
    fn fact(&self, state: &State, local: LocalId) -> Fact {
        state.iter().find(|fact| fact.local == local).copied().unwrap_or_else(|| {
            let known = self.assigned[local].unwrap_or(Known::of_type(self.body.local_type(local)));
            Fact { local, known, cast: None }
        })
    }

    fn record(state: &mut State, fact: Fact) {
        state.retain(|old| old.local != fact.local);
        if state.len() == MAX_FACTS {
            state.remove(0);
        }
        state.push(fact);
    }

    /// Notes that `value`, which has just run, is a `ty`.
    fn narrow(&self, state: &mut State, value: ExprId, ty: Type) {
        if let Some(local) = subject(self.body, value) {
            let old = self.fact(state, local);
            let known = old.known.narrowed(&self.module.types, ty);
            if known != old.known {
                Self::record(state, Fact { known, ..old });
            }
        }
    }

    fn narrow_by_null(&self, state: &mut State, value: ExprId, is_null: bool) {
        let ty = self.body[value].ty;
        self.narrow(
            state,
            value,
            if is_null { self.module.types.null_type(ty) } else { ty.with_nullable(false) },
        );
    }

    fn narrow_by_cast(&self, state: &mut State, value: ExprId, target: Type, has_passed: bool) {
        if has_passed {
            self.narrow(state, value, target);
        } else if target.is_nullable() {
            self.narrow_by_null(state, value, false);
        }
    }

    fn assign(&mut self, state: &mut State, local: LocalId, value: ExprId) -> Known {
        let known = self.knowledge.of(self.body, value);
        state.retain(|fact| fact.local != local);
        if self.is_stable[local] {
            self.assigned[local] = Some(known);
            if matches!(self.body[value].op, Op::RefCast(_))
                && self.body.local_type(local) == self.body[value].ty
            {
                self.holders.insert(value, local);
            }
        } else if known != Known::of_type(self.body.local_type(local)) {
            Self::record(state, Fact { local, known, cast: None });
        }
        known
    }

    fn cast(&mut self, state: &mut State, id: ExprId, target: Type) -> Known {
        let (types, body) = (&self.module.types, self.body);
        let value = body.operand(id, 0);
        let known = self.knowledge.of(body, value).narrowed(types, target);
        if let Op::LocalGet(local) | Op::LocalTee(local) = body[value].op {
            let fact = self.fact(state, local);
            let is_get = matches!(body[value].op, Op::LocalGet(_));
            match fact.cast.filter(|&earlier| is_get && types.is_subtype(body[earlier].ty, target)) {
                Some(earlier) => self.reuses.push((id, earlier)),
                None if types.is_subtype(body[value].ty.with_nullable(false), target) => {
                    self.narrow(state, value, target)
                }
                None => Self::record(state, Fact { local, known, cast: Some(id) }),
            }
        }
        known
    }

    /// What a read of an immutable field of a constant gives.
    fn read(&self, id: ExprId, position: u32) -> Option<Known> {
        let object = self.knowledge.of(self.body, self.body.operand(id, 0));
        let Source::Constant(global, made) = object.source? else { return None };
        let init = self.module.globals[global].init.as_ref()?;
        let Op::StructNew(ty) = init[made].op else { return None };
        let is_constant = !self.module.types.fields(ty).get(position as usize)?.mutable;
        is_constant
            .then(|| Known::of_constant(self.module, global, init, init.operand(made, position as usize)))
    }
}

impl Forward for Facts<'_> {
    type State = State;

    fn meet(&self, state: &mut State, other: &State) {
        state.retain(|ours| {
            let Some(theirs) = other.iter().find(|theirs| theirs.local == ours.local) else { return false };
            ours.cast = ours.cast.filter(|_| ours.cast == theirs.cast);
            ours.known.join(&self.module.types, theirs.known).map(|known| ours.known = known).is_some()
        });
    }

    fn keep_lasting(&self, state: &mut State) {
        state.retain(|fact| self.is_stable[fact.local]);
    }

    fn step(&mut self, id: ExprId, state: &mut State) {
        let (module, body) = (self.module, self.body);
        let op = body[id].op;
        if op.local().is_some_and(|local| !body.local_type(local).is_ref()) {
            return;
        }
        self.knowledge.0[id] = match op {
            Op::LocalGet(local) => {
                let fact = self.fact(state, local);
                let is_better = |cast: &ExprId| module.types.is_subtype(body[*cast].ty, body[id].ty);
                let held = fact.cast.filter(|cast| self.holders.contains_key(cast) && is_better(cast));
                self.reuses.extend(held.map(|cast| (id, cast)));
                Some(fact.known)
            }
            Op::LocalSet(local) | Op::LocalTee(local) => Some(self.assign(state, local, body.operand(id, 0))),
            Op::RefCast(target) => Some(self.cast(state, id, target)),
            Op::RefAsNonNull | Op::BrOnNull(_) => {
                if op == Op::RefAsNonNull {
                    self.narrow_by_null(state, body.operand(id, 0), false);
                }
                Some(self.knowledge.of(body, body.operand(id, 0)).narrowed(&module.types, body[id].ty))
            }
            Op::StructGet(..) | Op::StructGetS(..) | Op::StructGetU(..) | Op::ArrayLen => {
                self.narrow_by_null(state, body.operand(id, 0), false);
                field_read(op)
                    .filter(|_| body[id].ty.is_ref())
                    .and_then(|(_, position)| self.read(id, position))
            }
            Op::GlobalGet(global) if body[id].ty.is_ref() => Some(Known::of_global(module, global)),
            Op::RefFunc(func) => Some(Known::of_func(module, func)),
            _ => allocated(op).map(|ty| Known::exactly(ty, Source::Allocation(id))),
        };
    }

    fn assume(&self, id: ExprId, is_taken: bool, state: &mut State) {
        let body = self.body;
        let (mut condition, mut holds) = match (body[id].op, body.operands(id)) {
            (Op::If, &[condition, ..]) | (Op::BrIf(_), &[.., condition]) => (condition, is_taken),
            (Op::BrOnNull(_), &[value]) => return self.narrow_by_null(state, value, is_taken),
            (Op::BrOnNonNull(_), &[value]) => return self.narrow_by_null(state, value, !is_taken),
            (Op::BrOnCast(_, target), &[value]) => {
                return self.narrow_by_cast(state, value, target, is_taken);
            }
            (Op::BrOnCastFail(_, target), &[value]) => {
                return self.narrow_by_cast(state, value, target, !is_taken);
            }
            _ => return,
        };
        while body[condition].op == Op::Num(Num::I32Eqz) {
            (condition, holds) = (body.operand(condition, 0), !holds);
        }
        match body[condition].op {
            Op::RefIsNull => self.narrow_by_null(state, body.operand(condition, 0), holds),
            Op::RefTest(target) => self.narrow_by_cast(state, body.operand(condition, 0), target, holds),
            _ => {}
        }
    }
}
