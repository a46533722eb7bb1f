//! Which items a module needs, and which of its functions can run.
//!
//! A function that is only put in a table, or in a closed world only referenced, waits until code
//! that can run makes an indirect call with a type that it has.

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};
use wasm_hone_ir::{
    Body, DataId, ElemId, ElemItems, ElemMode, FuncHints, FuncId, Id, IdVec, Item, MemoryId, Module, Op,
    TableId, TypeId,
};

use super::segments::{
    data_by_memory, data_may_trap, elem_may_trap, elems_by_table, entry_funcs, public_tables,
    referenced_func, target_table,
};
use crate::Settings;
use crate::analysis::survey::{is_call_without_effects, may_have_subtype, written_table};

/// How an indirect call finds its target: among a table's initial entries, or among references.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Route {
    Table(TableId),
    Reference,
}

/// Something that follows from code being able to run.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Fact {
    /// The item is needed; for a function, it can run.
    Uses(Item),
    References(FuncId),
    Calls(Route, TypeId),
    /// The table's entries become references.
    Reads(TableId),
    /// References reach the host, or a call of unknown type.
    CallsAnyReference,
}

/// The result of the analysis.
pub(super) struct Reachable<'a> {
    module: &'a Module,
    public_tables: FxHashSet<TableId>,
    elems: IdVec<TableId, Vec<ElemId>>,
    data: IdVec<MemoryId, Vec<DataId>>,
    runs: IdVec<FuncId, bool>,
    is_named: IdVec<FuncId, bool>,
    /// Every fact but those that `runs` holds.
    known: FxHashSet<Fact>,
    pending: Vec<Fact>,
    waiting: FxHashMap<(Route, TypeId), Vec<FuncId>>,
    references: Vec<FuncId>,
}

impl<'a> Reachable<'a> {
    /// Follows everything from the module's interface and from `roots`.
    pub(super) fn find(module: &'a Module, settings: &Settings, roots: &[FuncId]) -> Self {
        let unset = IdVec::filled(false, module.funcs.id_bound());
        let (known, pending, waiting, references) = Default::default();
        let mut this = Self {
            module,
            public_tables: public_tables(module),
            elems: elems_by_table(module),
            data: data_by_memory(module),
            runs: unset.clone(),
            is_named: unset,
            known,
            pending,
            waiting,
            references,
        };
        roots.iter().chain(&module.start).for_each(|&func| this.learn(Fact::Uses(Item::Func(func))));
        module.exports.iter().for_each(|export| this.learn(Fact::Uses(export.item)));
        if !settings.closed_world {
            this.learn(Fact::CallsAnyReference);
        }
        this.add_observable_segments(!settings.traps_never_happen);

        let mut to_scan = Vec::new();
        while !this.pending.is_empty() {
            while let Some(fact) = this.pending.pop() {
                match fact {
                    Fact::Uses(Item::Func(func)) => to_scan.extend(&module.funcs[func].body),
                    _ => this.follow(fact),
                }
            }
            let found: Vec<Vec<Fact>> = to_scan
                .par_drain(..)
                .with_max_len(16)
                .map(|body| facts_of(module, &this.public_tables, body))
                .collect();
            found.into_iter().flatten().for_each(|fact| this.learn(fact));
        }
        this
    }

    /// Whether `item` is needed; for a function, whether it can run.
    pub(super) fn is_used(&self, item: Item) -> bool {
        match item {
            Item::Func(func) => self.runs[func],
            _ => self.known.contains(&Fact::Uses(item)),
        }
    }

    /// Whether something that stays refers to `func`, apart from the lists of functions in active
    /// segments.
    pub(super) fn is_named(&self, func: FuncId) -> bool {
        self.is_named[func]
    }

    /// Whether anything but a trap can come of `func` being an initial entry of `table`.
    pub(super) fn is_live_entry(&self, table: TableId, func: FuncId) -> bool {
        self.known.contains(&Fact::Reads(table)) || self.is_called(Route::Table(table), func)
    }

    fn is_called(&self, route: Route, func: FuncId) -> bool {
        may_have_subtype(self.module, func)
            || types_of(self.module, func).any(|ty| self.known.contains(&Fact::Calls(route, ty)))
    }

    fn add_observable_segments(&mut self, keep_traps: bool) {
        let module = self.module;
        for (id, data) in module.data.iter() {
            let Some((memory, _)) = data.active else { continue };
            let is_seen = module.memories[memory].import.is_some() && !data.bytes.is_empty();
            if is_seen || keep_traps && data_may_trap(module, data) {
                self.learn(Fact::Uses(Item::Data(id)));
            }
        }
        for (id, elem) in module.elems.iter() {
            let Some(table) = target_table(elem) else { continue };
            let is_seen = module.tables[table].import.is_some() && !elem.items.is_empty();
            if is_seen || keep_traps && elem_may_trap(module, elem) {
                self.learn(Fact::Uses(Item::Elem(id)));
            }
        }
    }

    fn learn(&mut self, fact: Fact) {
        let is_new = match fact {
            Fact::Uses(Item::Func(func)) => !std::mem::replace(&mut self.runs[func], true),
            _ => self.known.insert(fact),
        };
        if is_new {
            self.pending.push(fact);
        }
    }

    fn run_all(&mut self, funcs: impl IntoIterator<Item = FuncId>) {
        funcs.into_iter().for_each(|func| self.learn(Fact::Uses(Item::Func(func))));
    }

    fn scan_constant(&mut self, constant: &Body) {
        constant.for_each(|_, expr| match expr.op {
            Op::RefFunc(func) => self.learn(Fact::References(func)),
            Op::GlobalGet(global) => self.learn(Fact::Uses(Item::Global(global))),
            _ => {}
        });
    }

    fn follow(&mut self, fact: Fact) {
        let module = self.module;
        match fact {
            Fact::Uses(Item::Global(id)) => {
                module.globals[id].init.iter().for_each(|init| self.scan_constant(init))
            }
            Fact::Uses(Item::Memory(id)) => self.follow_memory(id),
            Fact::Uses(Item::Table(id)) => self.follow_table(id),
            Fact::Uses(Item::Elem(id)) => self.follow_elem(id),
            Fact::Uses(Item::Data(id)) => {
                if let Some((memory, offset)) = &module.data[id].active {
                    self.learn(Fact::Uses(Item::Memory(*memory)));
                    self.scan_constant(offset);
                }
            }
            Fact::Uses(_) => {}
            Fact::References(func) => {
                self.is_named[func] = true;
                if self.known.contains(&Fact::CallsAnyReference)
                    || module.funcs[func].hints.contains(FuncHints::CALLED_BY_HOST)
                {
                    self.run_all([func]);
                } else {
                    self.references.push(func);
                    self.offer(Route::Reference, func);
                }
            }
            Fact::Calls(route, ty) => {
                let funcs = self.waiting.remove(&(route, ty));
                self.run_all(funcs.into_iter().flatten());
            }
            Fact::Reads(table) => {
                let entries =
                    self.segments_of(table).into_iter().flat_map(|elem| entry_funcs(&module.elems[elem]));
                entries.for_each(|func| self.learn(Fact::References(func)));
            }
            Fact::CallsAnyReference => {
                let funcs = std::mem::take(&mut self.references);
                self.run_all(funcs);
            }
        }
    }

    /// Notes that a call by `route` can reach `func` if the types agree.
    fn offer(&mut self, route: Route, func: FuncId) {
        if self.is_called(route, func) {
            return self.run_all([func]);
        }
        for ty in types_of(self.module, func) {
            self.waiting.entry((route, ty)).or_default().push(func);
        }
    }

    fn follow_memory(&mut self, memory: MemoryId) {
        for id in std::mem::take(&mut self.data[memory]) {
            if !self.module.data[id].bytes.is_empty() {
                self.learn(Fact::Uses(Item::Data(id)));
            }
        }
    }

    /// The segments that put something in `table` at instantiation.
    fn segments_of(&self, table: TableId) -> Vec<ElemId> {
        self.elems[table].iter().copied().filter(|&elem| !self.module.elems[elem].items.is_empty()).collect()
    }

    fn follow_table(&mut self, table: TableId) {
        let (module, segments) = (self.module, self.segments_of(table));
        segments.iter().for_each(|&elem| self.learn(Fact::Uses(Item::Elem(elem))));
        module.tables[table].init.iter().for_each(|init| self.scan_constant(init));
        if self.public_tables.contains(&table) {
            self.learn(Fact::Reads(table));
            self.run_all(segments.into_iter().flat_map(|elem| entry_funcs(&module.elems[elem])));
            self.run_all(module.tables[table].init.as_ref().and_then(referenced_func));
        }
    }

    fn follow_elem(&mut self, id: ElemId) {
        let elem = &self.module.elems[id];
        if let ElemMode::Active(table, offset) = &elem.mode {
            self.learn(Fact::Uses(Item::Table(*table)));
            self.scan_constant(offset);
        }
        match (&elem.items, target_table(elem)) {
            (ElemItems::Funcs(funcs), Some(table)) => {
                funcs.iter().for_each(|&func| self.offer(Route::Table(table), func));
            }
            (ElemItems::Funcs(funcs), None) => {
                funcs.iter().for_each(|&func| self.learn(Fact::References(func)))
            }
            (ElemItems::Exprs(_, exprs), table) => {
                for expr in exprs {
                    if let Some((table, func)) = table.zip(referenced_func(expr)) {
                        self.is_named[func] = true;
                        self.offer(Route::Table(table), func);
                    } else {
                        self.scan_constant(expr);
                    }
                }
            }
        }
    }
}

/// The type of `func` and its supertypes.
fn types_of(module: &Module, func: FuncId) -> impl Iterator<Item = TypeId> {
    std::iter::successors(Some(module.funcs[func].ty), |&ty| module.types[ty].supertype)
}

fn facts_of(module: &Module, public_tables: &FxHashSet<TableId>, body: &Body) -> Vec<Fact> {
    let mut facts = Vec::new();
    let mut uses_first_memory = false;
    body.for_each(|id, expr| {
        match expr.op {
            Op::LocalGet(_) | Op::LocalSet(_) | Op::LocalTee(_) | Op::I32Const(_) | Op::Num(_) => return,
            Op::Access(_, arg) if arg.memory().index() == 0 => return uses_first_memory = true,
            Op::RefFunc(func) => return facts.push(Fact::References(func)),
            Op::CallIndirect(ty, table) | Op::ReturnCallIndirect(ty, table) => {
                facts.extend([Fact::Calls(Route::Table(table), ty), Fact::Calls(Route::Reference, ty)]);
            }
            Op::CallRef(ty) | Op::ReturnCallRef(ty) => facts.push(Fact::Calls(Route::Reference, ty)),
            Op::ContNew(_) => facts.push(Fact::CallsAnyReference),
            Op::Call(func) | Op::ReturnCall(func) if is_call_without_effects(module, func) => {
                let ty = body.operands(id).last().and_then(|&target| body[target].ty.defined());
                facts.push(ty.map_or(Fact::CallsAnyReference, |ty| Fact::Calls(Route::Reference, ty)));
            }
            Op::TableGet(table) | Op::TableCopy(_, table) => facts.push(Fact::Reads(table)),
            _ => {}
        }
        if written_table(expr.op)
            .is_some_and(|table| public_tables.contains(&table) && holds_funcs(module, table))
        {
            facts.push(Fact::CallsAnyReference);
        }
        body.for_each_item_at(id, |item| facts.push(Fact::Uses(item)));
    });
    facts.extend(uses_first_memory.then_some(Fact::Uses(Item::Memory(MemoryId::new(0)))));
    facts.sort_unstable();
    facts.dedup();
    facts
}

fn holds_funcs(module: &Module, table: TableId) -> bool {
    module.types.is_subtype(module.tables[table].element, wasm_hone_ir::Type::FUNCREF)
}
