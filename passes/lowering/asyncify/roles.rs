//! Which functions may pause, and which of those are instrumented.

use indexmap::IndexSet;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};
use wasm_hone_ir::{Body, Features, FuncId, IdVec, Module, Op};

use super::names::{NameList, matches};
use super::options::Options;
use super::runtime::IMPORT_MODULE;
use crate::ModuleContext;
use crate::lowering::bodies::is_indirect_call;

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Role {
    /// It never pauses.
    #[default]
    Plain,
    /// A pause starts here: an import, or a function that starts an unwind or stops a rewind. It
    /// has no frame, so it is called again with the same arguments.
    Source,
    /// It may be on the stack during a pause, and saves a frame.
    Instrumented,
    /// A pause ends here: it stops an unwind or starts a rewind.
    Driver,
}

pub(super) struct Roles {
    roles: IdVec<FuncId, Role>,
    /// The functions on the add list or the only list, whose indirect calls always count.
    listed: FxHashSet<FuncId>,
    ignore_indirect: bool,
}

/// The calls that one function makes.
struct Calls {
    func: FuncId,
    callees: IndexSet<FuncId>,
    has_indirect: bool,
    switches_stacks: bool,
}

impl Calls {
    fn of((func, body): (FuncId, &Body)) -> Self {
        let mut calls = Self { func, callees: IndexSet::new(), has_indirect: false, switches_stacks: false };
        body.for_each(|_, expr| {
            calls.callees.extend(expr.op.callee());
            calls.has_indirect |= is_indirect_call(expr.op);
            calls.switches_stacks |= expr.op.feature() == Features::STACK_SWITCHING;
        });
        calls
    }

    fn controls(&self, module: &Module, names: [&str; 2]) -> bool {
        let mut imports = self.callees.iter().filter_map(|&callee| module.funcs[callee].import.as_ref());
        imports.any(|import| import.module == IMPORT_MODULE && names.contains(&&*import.name))
    }
}

impl Roles {
    pub(super) fn of(&self, func: FuncId) -> Role {
        self.roles.get(func).copied().unwrap_or_default()
    }

    /// Whether `op`, in `caller`, is a call that may pause.
    pub(super) fn may_pause(&self, caller: FuncId, op: Op) -> bool {
        match op.callee() {
            Some(callee) => self.pauses(callee),
            None => is_indirect_call(op) && self.counts_indirect(caller),
        }
    }

    pub(super) fn pauses(&self, func: FuncId) -> bool {
        matches!(self.of(func), Role::Source | Role::Instrumented)
    }

    fn counts_indirect(&self, caller: FuncId) -> bool {
        !self.ignore_indirect || self.listed.contains(&caller)
    }

    pub(super) fn assign(cx: &ModuleContext<'_>, module: &Module, options: &Options) -> Result<Self, String> {
        let calls: Vec<Calls> = module.par_bodies().map(Calls::of).collect();
        if let Some(calls) = calls.iter().find(|calls| calls.switches_stacks) {
            return Err(format!(
                "{} switches stacks, which cannot be unwound",
                module.describe_func(calls.func)
            ));
        }
        let names = names(module);
        let select = |key: &str, list: &NameList| select(cx, module, &names, key, list);
        let (removed, added) = (select("removelist", &options.remove)?, select("addlist", &options.add)?);
        let only = select("onlylist", &options.only)?;
        if let Some(&both) =
            module.funcs.ids().iter().find(|func| added.contains(func) && removed.contains(func))
        {
            return Err(format!("{} is on both the addlist and the removelist", module.describe_func(both)));
        }

        let mut this = Self {
            roles: IdVec::filled(Role::Plain, module.funcs.id_bound()),
            listed: &added | &only,
            ignore_indirect: options.ignore_indirect,
        };
        this.find_ends(module, options, &calls, &removed);
        if options.only.is_empty() {
            let is_seed = |calls: &Calls| {
                calls.has_indirect && !options.ignore_indirect
                    || options.propagate_added && added.contains(&calls.func)
            };
            this.spread(module, &calls, is_seed, &removed);
        }
        for calls in &calls {
            if this.listed.contains(&calls.func) && this.of(calls.func) == Role::Plain {
                this.roles[calls.func] = Role::Instrumented;
            }
        }
        if options.verbose {
            cx.print(&this.reasons(module, options, &names, &calls));
        }
        Ok(this)
    }

    /// Finds the sources and the drivers.
    fn find_ends(
        &mut self,
        module: &Module,
        options: &Options,
        calls: &[Calls],
        removed: &FxHashSet<FuncId>,
    ) {
        for (id, func) in module.funcs.iter() {
            let Some(import) = func.import.as_ref().filter(|import| import.module != IMPORT_MODULE) else {
                continue;
            };
            let name = format!("{}.{}", import.module, import.name);
            if options.imports.as_ref().is_none_or(|list| list.patterns.iter().any(|it| matches(it, &name))) {
                self.roles[id] = Role::Source;
            }
        }
        for calls in calls {
            let is_source = calls.controls(module, ["start_unwind", "stop_rewind"]);
            if calls.controls(module, ["stop_unwind", "start_rewind"])
                || is_source && removed.contains(&calls.func)
            {
                self.roles[calls.func] = Role::Driver;
            } else if is_source {
                self.roles[calls.func] = Role::Source;
            }
        }
    }

    /// Instruments the seeds and every caller of what may pause, but for those that are `removed`.
    fn spread(
        &mut self,
        module: &Module,
        calls: &[Calls],
        is_seed: impl Fn(&Calls) -> bool,
        removed: &FxHashSet<FuncId>,
    ) {
        let mut callers = IdVec::filled(Vec::new(), module.funcs.id_bound());
        let mut pending = Vec::new();
        for calls in calls {
            calls.callees.iter().for_each(|&callee| callers[callee].push(calls.func));
            if is_seed(calls) || calls.callees.iter().any(|&callee| self.pauses(callee)) {
                pending.push(calls.func);
            }
        }
        while let Some(func) = pending.pop() {
            if self.of(func) == Role::Plain && !removed.contains(&func) {
                self.roles[func] = Role::Instrumented;
                pending.append(&mut callers[func]);
            }
        }
    }

    /// One line for each reason that a function may pause.
    fn reasons(
        &self,
        module: &Module,
        options: &Options,
        names: &IdVec<FuncId, String>,
        calls: &[Calls],
    ) -> String {
        let mut text = String::new();
        let mut note = |func: FuncId, reason: &str| text += &format!("[asyncify] {} {reason}\n", names[func]);
        for (func, _) in module.funcs.iter().filter(|(id, func)| func.import.is_some() && self.pauses(*id)) {
            note(func, "is an import that can change the state");
        }
        for &Calls { func, ref callees, has_indirect, .. } in calls {
            if self.of(func) == Role::Source {
                note(func, "can change the state due to a call of start_unwind or stop_rewind");
            }
            if self.of(func) != Role::Instrumented {
                continue;
            }
            if self.listed.contains(&func) {
                note(
                    func,
                    if options.only.is_empty() { "is in the add-list" } else { "is in the only-list" },
                );
            }
            if has_indirect && self.counts_indirect(func) {
                note(func, "can change the state due to an indirect call");
            }
            for &callee in callees.iter().filter(|&&callee| self.pauses(callee)) {
                note(func, &format!("can change the state due to {}", names[callee]));
            }
        }
        text
    }
}

/// What lists call each function: its name, or else its import or its number among those defined.
fn names(module: &Module) -> IdVec<FuncId, String> {
    let mut names = IdVec::filled(String::new(), module.funcs.id_bound());
    for (number, (func, _)) in module.bodies().enumerate() {
        names[func] = number.to_string();
    }
    for (id, func) in module.funcs.iter() {
        let import = func.import.as_ref().map(|import| format!("{}.{}", import.module, import.name));
        if let Some(name) = func.name.clone().or(import) {
            names[id] = name;
        }
    }
    names
}

/// The defined functions that `list` names.
fn select(
    cx: &ModuleContext<'_>,
    module: &Module,
    names: &IdVec<FuncId, String>,
    key: &str,
    list: &NameList,
) -> Result<FxHashSet<FuncId>, String> {
    let mut by_name: FxHashMap<&str, Vec<FuncId>> = FxHashMap::default();
    for &func in module.funcs.ids().iter().filter(|_| !list.is_empty()) {
        by_name.entry(&names[func]).or_default().push(func);
    }
    let mut selected = FxHashSet::default();
    for pattern in &list.patterns {
        let mut found: Vec<FuncId> = if pattern.contains('*') {
            module.bodies().map(|(func, _)| func).filter(|&func| matches(pattern, &names[func])).collect()
        } else {
            by_name.get(&**pattern).cloned().unwrap_or_default()
        };
        if found.is_empty() {
            cx.warn(format!("asyncify-{key} has `{pattern}`, which matches no function"));
        } else {
            found.retain(|&func| module.funcs[func].import.is_none());
            if found.is_empty() {
                return Err(format!(
                    "asyncify-{key} has the import `{pattern}`; list imports in asyncify-imports"
                ));
            }
        }
        selected.extend(found);
    }
    Ok(selected)
}
