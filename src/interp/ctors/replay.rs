//! Runs the fenced copy of a module, to its end or up to a given mark.

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::FxHashSet;
use wasm_hone_ir::{FuncId, Id, Import, Item, Literal, Module, TypeId};

use super::{Ctors, fences, probes};
use crate::store::{RefTable, Variable, span};
use crate::{
    Caller, Error, Extern, ExternType, FuncAddr, GlobalAddr, Instance, Store, TableAddr, Trap, Value,
};

/// A place where evaluation can stop.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    /// How many constructors have returned.
    pub completed: usize,
    /// The function and the top-level statement at which the next one goes on, if it has begun.
    pub resume: Option<(FuncId, usize)>,
}

/// All that a run had made when it reached a mark.
pub(super) struct State {
    pub store: Store,
    pub instance: Instance,
    /// The results of each constructor that has returned.
    pub results: Vec<Vec<Value>>,
    /// The parameters and locals of the function to resume.
    pub locals: Vec<u128>,
}

#[derive(Default)]
struct Progress {
    marks: Vec<Mark>,
    most_marks: usize,
    completed: usize,
    has_begun: bool,
    locals: Vec<u128>,
}

/// A cycle of calls could pass marks for as long as there is fuel.
const MOST_MARKS: usize = 1 << 20;

impl Progress {
    /// Records a mark, and returns whether the run is to stop at it.
    fn pass(&mut self, store: &Store, resume: Option<(FuncId, usize)>) -> Result<bool, Error> {
        if store.latitude().refused_growth {
            return Err(Error::host("it grows a memory past what the interpreter allows"));
        }
        if resume.is_none() || self.marks.len() < MOST_MARKS {
            self.marks.push(Mark { completed: self.completed, resume });
        }
        Ok(self.marks.len() == self.most_marks)
    }
}

pub(super) struct Rehearsal<'a> {
    pub ctors: &'a Ctors,
    pub funcs: &'a [FuncId],
    pub unknown: FxHashSet<Item>,
    fenced: Module,
    probes: Vec<FuncId>,
}

impl<'a> Rehearsal<'a> {
    pub fn new(module: &Module, funcs: &'a [FuncId], ctors: &'a Ctors) -> Self {
        let (unknown, mut fenced) = (fences::unknown_items(module), module.clone());
        fences::put_up(&mut fenced, &unknown);
        let probes = probes::add(&mut fenced, funcs);
        Self { ctors, funcs, unknown, fenced, probes }
    }

    /// Runs until `most_marks` have been reached or all constructors have returned. Gives the marks,
    /// and the state at the last of them or what came in the way after it.
    pub fn run(&self, most_marks: usize) -> (Vec<Mark>, Result<State, Error>) {
        let progress = Rc::new(RefCell::new(Progress { most_marks, ..Progress::default() }));
        let state = self.run_with(&progress);
        (progress.take().marks, state)
    }

    fn run_with(&self, progress: &Rc<RefCell<Progress>>) -> Result<State, Error> {
        let mut store = Store::new();
        store.set_fuel(self.ctors.fuel);
        let instance = store
            .instantiate_with(&self.fenced, |store, import, ty| {
                self.stand_in(store, import, ty, progress).map(Some)
            })
            .map_err(|error| Error::host(format!("instantiation comes first, and stops: {error}")))?;
        let mut results = Vec::new();
        let mut probes = self.probes.iter();
        while !progress.borrow_mut().pass(&store, None)?
            && let Some(&probe) = probes.next()
        {
            let func = FuncAddr(instance.addresses().funcs[probe]);
            let args = self.arguments(&store, func)?;
            let ending = store.call(func, &args);
            let mut progress = progress.borrow_mut();
            if progress.marks.len() == progress.most_marks {
                break;
            }
            results.push(ending?);
            (progress.completed, progress.has_begun) = (results.len(), false);
        }
        Ok(State { store, instance, results, locals: std::mem::take(&mut progress.borrow_mut().locals) })
    }

    fn arguments(&self, store: &Store, ctor: FuncAddr) -> Result<Vec<Value>, Error> {
        let params = &store.signature(ctor).params;
        if !params.is_empty() && !self.ctors.ignore_external_input || params.iter().any(|ty| ty.is_non_null())
        {
            return Err(Error::host("it has parameters"));
        }
        Ok(params.iter().map(|&ty| Literal::zero(ty).map_or(Value::NULL, Value::from)).collect())
    }

    /// Fences keep the run from looking at any of these but the functions.
    fn stand_in(
        &self,
        store: &mut Store,
        import: &Import,
        ty: ExternType<'_>,
        progress: &Rc<RefCell<Progress>>,
    ) -> Result<Extern, Error> {
        Ok(match ty {
            ExternType::Func(ty) if import.module == probes::REPORT => {
                let progress = progress.clone();
                store
                    .add_func_of_type(ty, move |caller, args| {
                        report(caller, args, &mut progress.borrow_mut())
                    })
                    .into()
            }
            ExternType::Func(ty) => self.stand_in_func(store, import, ty).into(),
            ExternType::Global { ty, mutable } => {
                GlobalAddr(store.globals.push(Variable { bits: 0, ty, mutable })).into()
            }
            ExternType::Memory(memory) => store.add_memory(memory)?.into(),
            ExternType::Table { element, limits } => {
                TableAddr(store.tables.push(RefTable::new(element, limits, store.bounds.memory_bytes)?))
                    .into()
            }
            ExternType::Tag(ty) => store.add_tag_of_type(ty).into(),
        })
    }

    fn stand_in_func(&self, store: &mut Store, import: &Import, ty: TypeId) -> FuncAddr {
        let is_ignored = self.ctors.ignore_external_input && import.module == "wasi_snapshot_preview1";
        let memory = self
            .fenced
            .memories
            .ids()
            .first()
            .copied()
            .filter(|&id| !self.unknown.contains(&Item::Memory(id)));
        let reason = match (import.name.as_str(), memory) {
            ("args_get" | "environ_get", _) if is_ignored => {
                return store.add_func_of_type(ty, |_, _| Ok(vec![0.into()]));
            }
            ("args_sizes_get" | "environ_sizes_get", Some(memory)) if is_ignored => {
                return store.add_func_of_type(ty, move |caller, args| {
                    let memory = caller.instance()?.addresses().memories[memory];
                    let bytes = &mut caller.memories[memory].bytes;
                    for address in args.iter().filter_map(|arg| arg.literal()?.unsigned()) {
                        let range = span(address, 4, bytes.len()).ok_or(Trap::MemoryOutOfBounds)?;
                        bytes[range].fill(0);
                    }
                    Ok(vec![0.into()])
                });
            }
            (reason, _) if import.module == fences::FENCE => reason.to_owned(),
            (name, _) => format!("it calls the import {:?} {name:?}", import.module),
        };
        store.add_func_of_type(ty, move |_, _| Err(Error::host(reason.clone())))
    }
}

fn report(caller: &Caller<'_>, args: &[Value], progress: &mut Progress) -> Result<Vec<Value>, Error> {
    // Before a constructor's first statement, there is nothing to gain.
    if let (true, &[Value::I32(func), Value::I32(statement)]) =
        (std::mem::replace(&mut progress.has_begun, true), args)
        && progress.pass(caller, Some((FuncId::new(func as usize), statement as usize)))?
    {
        progress.locals = caller.stack.caller_locals().to_vec();
        return Err(Error::host("the mark is reached"));
    }
    Ok(Vec::new())
}
