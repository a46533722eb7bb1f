//! A pass: a name and a function.

use std::sync::Arc;

use wasm_hone_ir::{Body, Module};

use crate::{Error, FuncContext, ModuleContext};

type FunctionFn = fn(&FuncContext<'_>, &mut Body) -> bool;
type ModuleFn = fn(&ModuleContext<'_>, &mut Module) -> Result<bool, Error>;
type FunctionClosure = dyn Fn(&FuncContext<'_>, &mut Body) -> bool + Send + Sync;
type ModuleClosure = dyn Fn(&ModuleContext<'_>, &mut Module) -> Result<bool, Error> + Send + Sync;

#[derive(Clone)]
enum Code {
    Function(FunctionFn),
    Module(ModuleFn),
    FunctionClosure(Arc<FunctionClosure>),
    ModuleClosure(Arc<ModuleClosure>),
}

/// How a pass is run.
pub(super) enum Scope<'a> {
    Function(&'a FunctionClosure),
    Module(&'a ModuleClosure),
}

/// A named transformation of each function, or of the whole module. Either kind returns whether
/// it changed anything.
///
/// A pass made from a plain function is taken to keep the module's behaviour, and to add no effect to
/// any function. Mark one that does not with [`changing_behaviour`](Self::changing_behaviour).
#[derive(Clone)]
pub struct Pass {
    name: &'static str,
    summary: &'static str,
    aliases: &'static [&'static str],
    code: Code,
    preserves_behaviour: bool,
    is_composite: bool,
}

impl Pass {
    const fn new(name: &'static str, summary: &'static str, code: Code) -> Self {
        Self { name, summary, aliases: &[], code, preserves_behaviour: true, is_composite: false }
    }

    /// A pass that sees one function at a time, on many threads.
    pub const fn function(name: &'static str, summary: &'static str, run: FunctionFn) -> Self {
        Self::new(name, summary, Code::Function(run))
    }

    /// A pass that sees the whole module.
    pub const fn module(name: &'static str, summary: &'static str, run: ModuleFn) -> Self {
        Self::new(name, summary, Code::Module(run))
    }

    /// Like [`function`](Self::function), for a closure. It is taken to change behaviour.
    pub fn function_with(
        name: &'static str,
        run: impl Fn(&FuncContext<'_>, &mut Body) -> bool + Send + Sync + 'static,
    ) -> Self {
        Self::new(name, "", Code::FunctionClosure(Arc::new(run))).changing_behaviour()
    }

    /// Like [`module`](Self::module), for a closure. It is taken to change behaviour.
    pub fn module_with(
        name: &'static str,
        run: impl Fn(&ModuleContext<'_>, &mut Module) -> Result<bool, Error> + Send + Sync + 'static,
    ) -> Self {
        Self::new(name, "", Code::ModuleClosure(Arc::new(run))).changing_behaviour()
    }

    /// This pass, also found under these names.
    pub const fn also_named(mut self, aliases: &'static [&'static str]) -> Self {
        self.aliases = aliases;
        self
    }

    /// This pass, marked as changing the module's interface or behaviour. What was known of
    /// functions' effects is forgotten around it.
    pub const fn changing_behaviour(mut self) -> Self {
        self.preserves_behaviour = false;
        self
    }

    /// This pass, marked as only running others, which get the credit in statistics.
    pub(crate) const fn composite(mut self) -> Self {
        self.is_composite = true;
        self
    }

    /// The name, which is also its flag.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// What it does, in one line.
    pub fn summary(&self) -> &'static str {
        self.summary
    }

    /// Its other names.
    pub fn aliases(&self) -> &'static [&'static str] {
        self.aliases
    }

    /// Whether the module does the same, through the same interface, afterwards.
    pub fn preserves_behaviour(&self) -> bool {
        self.preserves_behaviour
    }

    /// Whether `name` is its name or an alias.
    pub fn answers_to(&self, name: &str) -> bool {
        self.name == name || self.aliases.contains(&name)
    }

    pub(super) fn is_composite(&self) -> bool {
        self.is_composite
    }

    pub(super) fn scope(&self) -> Scope<'_> {
        match &self.code {
            Code::Function(run) => Scope::Function(run),
            Code::Module(run) => Scope::Module(run),
            Code::FunctionClosure(run) => Scope::Function(&**run),
            Code::ModuleClosure(run) => Scope::Module(&**run),
        }
    }
}

impl std::fmt::Debug for Pass {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(self.name)
    }
}
