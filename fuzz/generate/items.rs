//! Declares a module's functions, globals, memories, tables, tags and segments.

use wasm_hone_ir::{Features, FuncId, GlobalId, HeapType, Id, Op, Type, TypeDef, TypeId, TypeKind};

use super::classes::reference_to;
use super::emit::int;
use super::{Generator, Slot};
use crate::observe::protocol;

pub(super) const PAGE: i64 = 1 << 16;
pub(super) const STACK_TOP: i32 = 1 << 15;
/// The length of every passive data segment.
pub(super) const PASSIVE_LEN: u32 = 48;

#[derive(Clone)]
pub(super) struct Signature {
    pub(super) ty: TypeId,
    pub(super) params: Vec<Slot>,
    pub(super) results: Vec<Slot>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Purpose {
    Import(&'static str),
    Ordinary,
    /// Half of a pair that tail-call each other, deeper than the stack would allow.
    Bounce(FuncId),
    /// It throws or traps, and never returns.
    Fatal,
    /// What the host calls from within an import.
    Callback,
    /// An export that calls the others and reports what they return.
    Driver,
}

pub(super) struct Func {
    pub(super) signature: usize,
    pub(super) purpose: Purpose,
    pub(super) is_exported: bool,
    pub(super) is_referenced: bool,
    pub(super) is_called: bool,
    pub(super) is_pure: bool,
    pub(super) may_throw: bool,
    pub(super) cost: u32,
    pub(super) code: Vec<u8>,
}

impl Func {
    pub(super) fn may_escape(&self) -> bool {
        matches!(self.purpose, Purpose::Ordinary | Purpose::Import(protocol::NEXT))
    }
}

#[derive(Clone)]
pub(super) struct Global {
    pub(super) slot: Slot,
    pub(super) mutable: bool,
    /// Absent for an import.
    pub(super) init: Option<Vec<u8>>,
    pub(super) is_exported: bool,
    /// Whether any rule may use it.
    pub(super) is_free: bool,
}

/// Who else sees a memory, table or tag.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Linkage {
    Private,
    Exported,
    Imported,
}

#[derive(Clone, Copy)]
pub(super) struct Memory {
    pub(super) index_type: Type,
    pub(super) is_shared: bool,
    pub(super) linkage: Linkage,
}

pub(super) struct Table {
    pub(super) index_type: Type,
    /// The signature of each pair of entries. The two after them are null.
    pub(super) pairs: Vec<usize>,
    pub(super) is_written: bool,
    pub(super) linkage: Linkage,
}

#[derive(Clone, Copy)]
pub(super) struct Tag {
    pub(super) ty: TypeId,
    pub(super) linkage: Linkage,
}

/// The memory or table of an active segment, and the code of its offset.
pub(super) type Placement = Option<(usize, Vec<u8>)>;

pub(super) struct Data {
    pub(super) placement: Placement,
    pub(super) bytes: Vec<u8>,
}

pub(super) struct Elem {
    pub(super) placement: Placement,
    pub(super) entries: Entries,
}

pub(super) enum Entries {
    Funcs(Vec<FuncId>),
    /// Their type, and the code of each.
    Exprs(Type, Vec<Vec<u8>>),
}

impl Generator {
    pub(super) fn declare_items(&mut self) {
        self.declare_funcs();
        self.declare_globals();
        self.declare_memories();
        self.declare_tables();
        self.declare_shelves();
        self.declare_tags();
    }

    /// The position of `signature`, or of the earlier one with its type: indirect calls cannot tell them apart.
    pub(super) fn register_signature(&mut self, signature: Signature) -> usize {
        self.signatures.iter().position(|known| known.ty == signature.ty).unwrap_or_else(|| {
            self.signatures.push(signature);
            self.signatures.len() - 1
        })
    }

    fn add_signature(&mut self, params: Vec<Slot>, results: Vec<Slot>) -> usize {
        let declared = |slots: &[Slot]| slots.iter().map(|slot| slot.declared).collect::<Vec<_>>();
        let ty = self.types.add_func(&declared(&params), &declared(&results));
        self.register_signature(Signature { ty, params, results })
    }

    fn add_func(&mut self, signature: usize, purpose: Purpose) {
        let is_exported = match purpose {
            Purpose::Ordinary => {
                let Signature { params, results, .. } = &self.signatures[signature];
                let is_number = |slot: &Slot| !slot.holds.is_ref() && slot.holds != Type::V128;
                params.iter().chain(results).all(is_number) && self.dice.percent(15)
            }
            _ => matches!(purpose, Purpose::Callback | Purpose::Driver),
        };
        let (is_referenced, is_called, is_pure, may_throw, code) = Default::default();
        let cost = 1;
        self.funcs.push(Func {
            signature,
            purpose,
            is_exported,
            is_referenced,
            is_called,
            is_pure,
            may_throw,
            cost,
            code,
        });
    }

    fn add_plain_func(&mut self, params: &[Type], results: &[Type], purpose: Purpose) {
        let plain = |types: &[Type]| types.iter().copied().map(Slot::plain).collect();
        let signature = self.add_signature(plain(params), plain(results));
        self.add_func(signature, purpose);
    }

    /// A function that is imported as `name`.
    pub(super) fn import(&self, name: &'static str) -> Option<FuncId> {
        let matching =
            (0..self.funcs.len()).filter(|&func| self.funcs[func].purpose == Purpose::Import(name));
        self.dice.choose(matching).map(FuncId::new)
    }

    fn declare_funcs(&mut self) {
        let mut ordinary: Vec<usize> = (0..self.signatures.len()).collect();
        ordinary.extend(ordinary.clone().into_iter().filter(|_| self.dice.percent(70)));
        for (ty, name) in protocol::LOGS {
            if self.palette.contains(&ty) {
                self.add_plain_func(&[ty], &[], Purpose::Import(name));
            }
        }
        // A crowd of imports gives some functions indices of two bytes.
        let is_crowded = self.dice.percent(3);
        for _ in 0..if is_crowded { self.dice.between(110, 120) } else { self.dice.pick(&[1, 1, 1, 1, 2]) } {
            self.add_plain_func(&[], &[Type::I32], Purpose::Import(protocol::NEXT));
        }
        let calls_back = !self.style.pausable && self.dice.percent(20);
        let throws = self.has(Features::TAGS) && self.dice.percent(50);
        for (name, is_wanted) in
            [(protocol::POKE, true), (protocol::REENTER, calls_back), (protocol::THROW, throws)]
        {
            if is_wanted {
                self.add_plain_func(&[], &[], Purpose::Import(name));
            }
        }
        // This makes a class public, and with it any that share its recursion group.
        if let Some(class) = self.dice.choose(&self.classes).filter(|_| self.dice.percent(15)) {
            let result = reference_to(class.ty).with_nullable(true);
            self.add_plain_func(&[Type::ANYREF], &[result], Purpose::Import(protocol::ECHO));
        }
        for _ in 0..self.dice.between(1, 6) {
            let signature = match ordinary.last() {
                Some(&last) if self.dice.percent(35) => last,
                _ => self.any_signature(),
            };
            ordinary.push(signature);
        }
        if self.has(Features::GC) && self.dice.percent(25) {
            ordinary.extend(self.signature_with_subtype(self.dice.pick(&ordinary)));
        }
        if self.has(Features::GC) && self.dice.percent(40) {
            let ty = reference_to(self.signatures[self.dice.pick(&ordinary)].ty);
            self.palette.push(ty.with_nullable(self.dice.percent(30)));
        }
        if self.has(Features::TAIL_CALL) && self.dice.percent(6) {
            let first = self.funcs.len();
            for partner in [first + 1, first] {
                self.add_plain_func(&[Type::I32; 2], &[Type::I32], Purpose::Bounce(FuncId::new(partner)));
            }
        }
        if self.dice.percent(30) {
            self.add_plain_func(&[Type::I32], &[], Purpose::Fatal);
        }
        ordinary.into_iter().for_each(|signature| self.add_func(signature, Purpose::Ordinary));
        if calls_back {
            self.add_plain_func(&[], &[], Purpose::Callback);
        }
        if self.dice.percent(10) && !self.style.pausable {
            self.start = Some(self.funcs.len());
            self.add_plain_func(&[], &[], Purpose::Driver);
        }
        for _ in 0..self.dice.between(1, 2) {
            let numbers = protocol::LOGS.iter().map(|&(ty, _)| ty).filter(|ty| self.palette.contains(ty));
            let params: Vec<Type> = numbers.chain([Type::I32]).collect();
            let can_cross =
                |ty: &Type| *ty != Type::V128 && !matches!(ty.heap(), Some(HeapType::Exn | HeapType::String));
            let result = Some(self.any_type()).filter(can_cross).filter(|_| self.dice.percent(40));
            self.add_plain_func(&params, result.as_slice(), Purpose::Driver);
        }
    }

    fn any_signature(&mut self) -> usize {
        let params = (0..self.dice.between(0, 4)).map(|_| self.slot_for(self.any_type())).collect();
        let results = self.any_types();
        let results = self.members(results).into_iter().map(|ty| self.slot_for(ty)).collect();
        self.add_signature(params, results)
    }

    /// Two signatures like `model`, of which the second is a subtype of the first.
    fn signature_with_subtype(&mut self, model: usize) -> [usize; 2] {
        let model = self.signatures[model].clone();
        let mut def = TypeDef::new(TypeKind::Func(self.types.func(model.ty).clone()));
        def.is_final = false;
        [(); 2].map(|()| {
            let ty = self.types.add(def.clone());
            def.supertype = Some(ty);
            self.register_signature(Signature { ty, ..model.clone() })
        })
    }

    fn add_global(
        &mut self,
        slot: Slot,
        mutable: bool,
        is_free: bool,
        init: impl FnOnce(&mut Self),
    ) -> GlobalId {
        let init = Some(self.fragment(init));
        let can_export = is_free && !slot.holds.is_ref() && slot.holds != Type::V128;
        let is_exported = can_export && self.dice.percent(35);
        self.globals.push(Global { slot, mutable, init, is_exported, is_free });
        GlobalId::new(self.globals.len() - 1)
    }

    fn declare_globals(&mut self) {
        for _ in 0..self.dice.pick(&[0, 0, 1, 2]) {
            let (slot, mutable) = (Slot::plain(self.integer_type()), self.dice.percent(50));
            self.globals.push(Global { slot, mutable, init: None, is_exported: false, is_free: true });
        }
        let counter = Slot::plain(Type::I32);
        // Enough to give the others long indices.
        for _ in 0..if self.dice.percent(2) { 128 } else { 0 } {
            self.add_global(counter, true, false, |g| g.literal(Type::I32));
        }
        self.fuel = self.add_global(counter, true, false, |g| g.emit(&[Op::I32Const(4)]));
        self.stack_pointer = self.add_global(counter, true, false, |g| g.emit(&[Op::I32Const(STACK_TOP)]));
        self.has_run = self.add_global(counter, true, false, |g| g.emit(&[Op::I32Const(0)]));
        for index in 0..self.classes.len() {
            let Some(mut vtable) = self.classes[index].vtable.clone() else { continue };
            vtable.global = self.add_global(Slot::plain(reference_to(vtable.ty)), false, false, |g| {
                vtable.methods.iter().for_each(|&method| g.constant(reference_to(g.signatures[method].ty)));
                g.emit(&[Op::StructNew(vtable.ty)]);
            });
            self.classes[index].vtable = Some(vtable);
        }
        for _ in 0..self.dice.between(1, 6) {
            let slot = self.slot_for(self.any_type());
            let exact = slot.holds.defined().filter(|&ty| self.class(ty).is_some());
            self.add_global(slot, self.dice.percent(65), true, |g| match exact {
                Some(ty) if g.dice.percent(60) => g.allocate(ty, &mut Self::constant_for),
                _ => g.constant_for(slot),
            });
            // An equal value, which is another object.
            if let Some(last) = self.globals.last().filter(|_| self.dice.percent(20)) {
                self.globals.push(last.clone());
            }
        }
    }

    fn any_linkage(&self) -> Linkage {
        self.dice.pick(&[
            Linkage::Private,
            Linkage::Private,
            Linkage::Exported,
            Linkage::Exported,
            Linkage::Imported,
        ])
    }

    pub(super) fn any_index_type(&self) -> Type {
        if self.has(Features::MEMORY64) && self.dice.percent(60) { Type::I64 } else { Type::I32 }
    }

    /// The address that the busy part of each memory starts at.
    pub(super) fn low_address(&self) -> i64 {
        if self.style.risk == 0 { 1024 } else { 0 }
    }

    fn declare_memories(&mut self) {
        for _ in 0..1 + u32::from(self.has(Features::MULTI_MEMORY)) {
            let is_seen = self.style.pausable || self.dice.percent(50);
            let linkage = if is_seen { Linkage::Exported } else { self.any_linkage() };
            let is_hidden = self.style.lowerable && self.has(Features::MULTI_MEMORY);
            let linkage = if is_hidden { Linkage::Private } else { linkage };
            let is_shared = self.has(Features::THREADS) && self.dice.percent(50);
            self.memories.push(Memory { index_type: self.any_index_type(), is_shared, linkage });
        }
        self.memories.sort_by_key(|memory| memory.linkage != Linkage::Imported);
        for _ in 0..self.dice.between(0, 4) {
            let is_passive = self.has(Features::BULK_MEMORY) && self.dice.percent(35);
            let len = if is_passive { PASSIVE_LEN } else { self.dice.between(0, 70) } as usize;
            let mut bytes = Vec::new();
            while bytes.len() < len {
                let mask = self.dice.pick(&[0, 0xff]);
                bytes.extend((0..self.dice.between(1, 24)).map(|_| self.dice.bits() as u8 & mask));
            }
            bytes.truncate(len);
            let memory = self.dice.index(self.memories.len());
            let offset = match self.takes_risk() && self.dice.percent(20) {
                true => PAGE - len as i64 + self.dice.pick(&[0, 0, 1]),
                false => self.low_address() + i64::from(self.dice.between(0, 100)),
            };
            let offset = self.fragment(|g| g.emit(&[int(g.memories[memory].index_type, offset)]));
            self.data.push(Data { placement: (!is_passive).then_some((memory, offset)), bytes });
        }
    }

    fn declare_tables(&mut self) {
        let most = if self.has(Features::REFERENCE_TYPES) { 2 } else { 1 };
        let mut linkages: Vec<Linkage> =
            (0..self.dice.between(0, most)).map(|_| self.any_linkage()).collect();
        linkages.sort_by_key(|&linkage| linkage != Linkage::Imported);
        for (table, linkage) in linkages.into_iter().enumerate() {
            let index_type = self.any_index_type();
            let first_funcs = (0..self.dice.between(1, 3)).filter_map(|_| self.func_of_type(Type::FUNCREF));
            let pairs: Vec<usize> = first_funcs.map(|func| self.funcs[func.index()].signature).collect();
            // A second segment overwrites the end of the first.
            let starts = [0, self.dice.index(pairs.len())];
            for &start in &starts[..self.dice.pick(&[1, 1, 2])] {
                let offset = self.fragment(|g| g.emit(&[int(index_type, 2 * start as i64)]));
                let entries = self.table_entries(&pairs[start..]);
                self.elems.push(Elem { placement: Some((table, offset)), entries });
            }
            let is_written = !self.style.pausable
                && self.has(Features::REFERENCE_TYPES | Features::BULK_MEMORY)
                && self.dice.percent(40);
            if is_written {
                let entries = self.table_entries(&pairs);
                self.elems.push(Elem { placement: None, entries });
            }
            self.tables.push(Table { index_type, pairs, is_written, linkage });
        }
    }

    /// Two functions for each of the signatures in `pairs`.
    fn table_entries(&mut self, pairs: &[usize]) -> Entries {
        let types: Vec<Type> =
            pairs.iter().flat_map(|&signature| [reference_to(self.signatures[signature].ty); 2]).collect();
        if !self.has(Features::REFERENCE_TYPES) || self.dice.percent(60) {
            return Entries::Funcs(types.into_iter().filter_map(|ty| self.func_of_type(ty)).collect());
        }
        let entry = |ty| {
            self.fragment(
                |g| if g.takes_risk() { g.emit(&[Op::RefNull(Type::FUNCREF)]) } else { g.constant(ty) },
            )
        };
        Entries::Exprs(Type::FUNCREF, types.into_iter().map(entry).collect())
    }

    fn declare_tags(&mut self) {
        if !self.has(Features::TAGS) {
            return;
        }
        if self.dice.percent(30) {
            let ty = self.types.add_func(&[Type::I32], &[]);
            self.tags.push(Tag { ty, linkage: Linkage::Imported });
        }
        for _ in 0..self.dice.between(1, 3) {
            let payload = self.any_types();
            let payload = self.members(payload);
            let can_export = payload.iter().all(|&ty| ty.is_integer()) && self.dice.percent(50);
            let linkage = if can_export { Linkage::Exported } else { Linkage::Private };
            self.tags.push(Tag { ty: self.types.add_func(&payload, &[]), linkage });
        }
    }
}
