//! The state of the function that is being made: its code, locals and labels.

use wasm_hone_ir::{Id, LabelId, LocalId, MemoryId, Op, Type};

use super::{Generator, Slot};

/// Who may use a local.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    /// Any rule reads and writes it.
    Free,
    /// Any rule reads it; only its maker writes it.
    ReadOnly,
    /// It holds an aligned address within this memory once it is set.
    Pointer(MemoryId),
}

#[derive(Clone, Copy)]
pub(super) struct Local {
    pub(super) slot: Slot,
    pub(super) role: Role,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum LabelKind {
    /// Any rule may branch to it.
    Open,
    /// Only its maker branches to it.
    Reserved,
    /// A legacy `try`, in a handler.
    Handler,
}

#[derive(Clone, Copy)]
pub(super) struct Label {
    pub(super) carries: Type,
    pub(super) kind: LabelKind,
    pub(super) ready_before: usize,
}

/// Code that is valid anywhere later in its function.
pub(super) struct Reusable {
    pub(super) ty: Type,
    pub(super) code: Vec<u8>,
    pub(super) cost: u32,
}

#[derive(Default)]
pub(super) struct Frame {
    pub(super) code: Vec<u8>,
    pub(super) locals: Vec<Local>,
    pub(super) param_count: usize,
    pub(super) results: Vec<Slot>,
    pub(super) labels: Vec<Label>,
    /// The locals that have been set on every path here.
    pub(super) ready: Vec<LocalId>,
    pub(super) reusable: Vec<Reusable>,
    /// The outermost label that the current expression depends on; zero if it needs a ready local.
    pub(super) outermost_used: usize,
    /// An estimate of the instructions that a call runs, and of how often this point is reached.
    pub(super) cost: u32,
    pub(super) trips: u32,
    /// The functions before this one can be called without spending fuel.
    pub(super) callable: usize,
    /// Whether the function leaves all state outside it alone.
    pub(super) is_pure: bool,
    pub(super) may_throw: bool,
    /// How many bodies of `try` or `try_table` are open.
    pub(super) try_depth: u32,
    /// After how many more constants one comes out different, in the near twin of a function.
    pub(super) altered_constant: Option<u32>,
}

impl Generator {
    pub(super) fn add_local(&mut self, slot: Slot, role: Role) -> LocalId {
        self.frame.locals.push(Local { slot, role });
        LocalId::new(self.frame.locals.len() - 1)
    }

    /// Adds a local that only the caller writes.
    pub(super) fn temporary(&mut self, ty: Type) -> LocalId {
        self.add_local(Slot::plain(ty), Role::ReadOnly)
    }

    pub(super) fn slot_of(&self, local: LocalId) -> Slot {
        self.frame.locals[local.index()].slot
    }

    fn needs_set(&self, id: LocalId) -> bool {
        let local = self.frame.locals[id.index()];
        let lacks_default = local.slot.holds.is_non_null() || matches!(local.role, Role::Pointer(_));
        lacks_default && id.index() >= self.frame.param_count
    }

    pub(super) fn locals_where(&self, test: impl Fn(Local) -> bool) -> impl Iterator<Item = LocalId> {
        let matching = self.frame.locals.iter().enumerate().filter(move |(_, local)| test(**local));
        matching.map(|(index, _)| LocalId::new(index))
    }

    /// A local that can be read here and passes `test`. Those set lately are preferred.
    pub(super) fn readable(&self, test: impl Fn(Local) -> bool) -> Option<LocalId> {
        let recent = self.frame.ready.iter().rev().take(4).copied();
        let recent = self.dice.choose(recent.filter(|id| test(self.frame.locals[id.index()])));
        recent.filter(|_| self.dice.percent(50)).or_else(|| {
            let is_ready = |id: &LocalId| !self.needs_set(*id) || self.frame.ready.contains(id);
            self.dice.choose(self.locals_where(test).filter(is_ready))
        })
    }

    pub(super) fn readable_as(&self, ty: Type) -> Option<LocalId> {
        self.readable(|local| self.types.is_subtype(local.slot.holds, ty))
    }

    /// A local, old or new, that takes values of type `ty`.
    pub(super) fn writable(&mut self, ty: Type) -> LocalId {
        let old =
            self.dice.choose(self.locals_where(|local| local.role == Role::Free && local.slot.holds == ty));
        match old {
            Some(local) if self.dice.percent(80) => local,
            _ => self.add_local(self.slot_for(ty), Role::Free),
        }
    }

    pub(super) fn get(&mut self, local: LocalId) {
        if self.needs_set(local) {
            self.frame.outermost_used = 0;
        }
        self.emit(&[Op::LocalGet(local)]);
    }

    /// Reads `local` as a `ty`, which is what it holds or wider.
    pub(super) fn get_as(&mut self, local: LocalId, ty: Type) {
        self.get(local);
        self.narrow(self.slot_of(local), ty);
    }

    pub(super) fn set(&mut self, local: LocalId) {
        self.emit(&[Op::LocalSet(local)]);
        self.frame.ready.push(local);
    }

    pub(super) fn tee(&mut self, local: LocalId) {
        self.emit(&[Op::LocalTee(local)]);
        self.frame.ready.push(local);
    }

    /// Casts what was read from `slot` to `ty`, if its declared type is too wide.
    pub(super) fn narrow(&mut self, slot: Slot, ty: Type) {
        if self.types.is_subtype(slot.declared, ty) {
            return;
        }
        if self.types.is_subtype(slot.declared.with_nullable(false), ty) {
            return self.emit(&[Op::RefAsNonNull]);
        }
        self.emit(&[Op::RefCast(if self.dice.percent(50) { slot.holds } else { ty })]);
    }

    /// A label around this point that any rule may branch to, and whose type passes `test`.
    pub(super) fn target(&self, test: impl Fn(Type) -> bool) -> Option<LabelId> {
        let labels = self.frame.labels.iter().enumerate();
        let open = labels.filter(|(_, label)| label.kind != LabelKind::Reserved && test(label.carries));
        let open: Vec<LabelId> = open.map(|(index, _)| LabelId::new(index)).collect();
        // Near labels skip less code.
        self.dice.choose(open.iter().copied()).max(self.dice.choose(open))
    }

    pub(super) fn carried(&self, label: LabelId) -> Type {
        self.frame.labels[label.index()].carries
    }

    pub(super) fn set_label_kind(&mut self, label: LabelId, kind: LabelKind) {
        self.frame.labels[label.index()].kind = kind;
    }
}
