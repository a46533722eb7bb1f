//! What a module pass can see and ask for, and how one is run and checked.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::Instant;

use rayon::prelude::*;
use wasm_hone_formats::{CodeSizer, Stackify, WriteOptions, write_binary};
use wasm_hone_ir::{Body, FuncId, Module, verify};

use super::pass::Scope;
use super::shared::{Shared, catch_panic, lock};
use crate::editing::edit_some;
use crate::pipelines::OPTIMIZE_FUNCTIONS;
use crate::{Error, FuncContext, Pass, Settings};

/// What a module pass can see and ask for. It can be shared between threads.
#[derive(Clone, Copy)]
pub struct ModuleContext<'a> {
    pub(super) settings: &'a Settings,
    pub(super) shared: &'a Shared<'a>,
    pub(super) pass: &'a str,
    pub(super) argument: Option<&'a str>,
}

impl<'a> ModuleContext<'a> {
    /// The settings, with the levels that this pass runs at.
    pub fn settings(&self) -> &'a Settings {
        self.settings
    }

    /// What followed `=` in the pass's flag, or else the pass argument with the pass's name.
    pub fn argument(&self) -> Option<&'a str> {
        self.argument.or_else(|| self.settings.pass_arg(self.pass))
    }

    /// The error for a module or an argument that the pass cannot handle.
    pub fn refuse(&self, message: impl Into<String>) -> Error {
        Error::Refused { pass: self.pass.into(), message: message.into() }
    }

    /// Tells the user something, without failing.
    pub fn warn(&self, message: impl Into<String>) {
        lock(&self.shared.outcome).warnings.push(message.into());
    }

    /// Adds to the text that the command line prints on standard output.
    pub fn print(&self, text: &str) {
        lock(&self.shared.outcome).printed.push_str(text);
    }

    /// Asks the caller to write a file beside the module.
    pub fn write_file(&self, path: impl Into<std::path::PathBuf>, contents: Vec<u8>) {
        lock(&self.shared.outcome).files.push((path.into(), contents));
    }

    /// The context in which to run function passes on a body that is not in the module.
    pub(crate) fn for_func<'m>(&self, module: &'m Module, func: FuncId) -> FuncContext<'m>
    where
        'a: 'm,
    {
        FuncContext { module, settings: self.settings, func, shared: self.shared, sizer: None }
    }

    /// Runs the function pipeline of the current levels on `funcs`.
    pub fn optimize_funcs(&self, module: &mut Module, funcs: &[FuncId]) -> Result<bool, Error> {
        self.run_on_funcs(module, funcs, &[OPTIMIZE_FUNCTIONS])
    }

    /// Runs function passes on `funcs`: all passes on one function while it is in cache, functions
    /// in parallel and the largest first.
    pub fn run_on_funcs(
        &self,
        module: &mut Module,
        funcs: &[FuncId],
        passes: &[Pass],
    ) -> Result<bool, Error> {
        let start = Instant::now();
        let sizer = self.settings.record_sizes.then(|| CodeSizer::new(module));
        let total: usize =
            funcs.iter().filter_map(|&func| module.funcs[func].body.as_ref()).map(Body::id_bound).sum();
        let done = AtomicUsize::new(0);
        let changed = edit_some(module, funcs, |module, func, body| {
            let weight = body.id_bound();
            let cx = FuncContext { sizer: sizer.as_ref(), ..self.for_func(module, func) };
            let changed = passes.iter().fold(false, |changed, pass| cx.run(pass, body) | changed);
            if !self.shared.has_failed.load(Relaxed) {
                body.compact();
            }
            self.shared.report(self.pass, (done.fetch_add(weight, Relaxed) + weight) as f64 / total as f64);
            changed
        });
        lock(&self.shared.ledger).nested_time += start.elapsed();
        self.shared.status().map(|()| !changed.is_empty())
    }

    /// Runs a pass of either kind on the whole module, unless it is skipped.
    pub fn run(&self, pass: &Pass, module: &mut Module) -> Result<bool, Error> {
        ModuleContext { pass: pass.name(), argument: None, ..*self }.run_named(pass, module)
    }

    pub(super) fn run_named(&self, pass: &Pass, module: &mut Module) -> Result<bool, Error> {
        if self.settings.skips(pass) {
            return Ok(false);
        }
        let forget_effects = |module: &mut Module| {
            if !pass.preserves_behaviour() {
                module.funcs.iter_mut().for_each(|(_, func)| func.effects = None);
            }
        };
        forget_effects(module);
        let changed = match pass.scope() {
            Scope::Function(_) => {
                self.run_on_funcs(module, module.funcs.ids().to_vec().as_slice(), std::slice::from_ref(pass))
            }
            Scope::Module(run) => self.measured(pass, module, |module| self.checked(module, run)),
        };
        forget_effects(module);
        changed
    }

    fn checked(
        &self,
        module: &mut Module,
        run: impl FnOnce(&ModuleContext<'_>, &mut Module) -> Result<bool, Error>,
    ) -> Result<bool, Error> {
        let internal = |message: String| Error::Internal { pass: self.pass.into(), message };
        let result = catch_panic(|| {
            let changed = run(self, module)?;
            if self.settings.verify_each {
                verify(module).map_err(|error| internal(error.to_string()))?;
            }
            let mut edited: Vec<&mut Body> = module
                .funcs
                .iter_mut()
                .filter_map(|(_, func)| func.body.as_mut().filter(|body| !body.is_compact()))
                .collect();
            edited.par_iter_mut().for_each(|body| body.compact());
            Ok(changed)
        });
        self.shared.status()?;
        result.map_err(internal)?
    }

    /// Credits `pass` with the time and the bytes that the passes it runs do not claim.
    fn measured(
        &self,
        pass: &Pass,
        module: &mut Module,
        run: impl FnOnce(&mut Module) -> Result<bool, Error>,
    ) -> Result<bool, Error> {
        if !self.settings.record_stats {
            return run(module);
        }
        let mut options = WriteOptions::default();
        options.stackify = Stackify::Full;
        let size = |module: &Module| {
            if self.settings.record_sizes { write_binary(module, &options).len() as i64 } else { 0 }
        };
        let claimed = || {
            let ledger = lock(&self.shared.ledger);
            (ledger.nested_time, ledger.credited_bytes)
        };
        let (size_before, (time_before, bytes_before), start) = (size(module), claimed(), Instant::now());
        let changed = run(module)?;
        let (elapsed, (time_after, bytes_after)) = (start.elapsed(), claimed());
        let own_time = elapsed.saturating_sub(time_after - time_before);
        let saved = if changed { size_before - size(module) - (bytes_after - bytes_before) } else { 0 };
        let mut ledger = lock(&self.shared.ledger);
        ledger.record(pass.name(), own_time, changed, saved);
        ledger.nested_time += own_time;
        Ok(changed)
    }
}
