//! What a function pass can see, and how one is run and checked.

use std::sync::atomic::Ordering::Relaxed;
use std::time::Instant;

use wasm_hone_formats::CodeSizer;
use wasm_hone_ir::{Body, EffectScan, FuncId, Module, verify_body};

use super::pass::Scope;
use super::shared::{Shared, catch_panic, lock};
use crate::{Pass, Settings};

/// What a function pass can see. Other functions' bodies are not among it.
#[derive(Clone, Copy)]
pub struct FuncContext<'a> {
    pub(super) module: &'a Module,
    pub(super) settings: &'a Settings,
    pub(super) func: FuncId,
    pub(super) shared: &'a Shared<'a>,
    pub(super) sizer: Option<&'a CodeSizer>,
}

impl<'a> FuncContext<'a> {
    /// The module, whose functions may have no bodies for now.
    #[inline]
    pub fn module(&self) -> &'a Module {
        self.module
    }

    /// The settings, with the levels that this pass runs at.
    #[inline]
    pub fn settings(&self) -> &'a Settings {
        self.settings
    }

    /// The function whose body the pass has.
    pub fn func(&self) -> FuncId {
        self.func
    }

    /// A new scan for effects, under these settings.
    #[inline]
    pub fn effects(&self) -> EffectScan<'a> {
        EffectScan::new(self.module, self.settings.traps_never_happen)
    }

    /// Runs a function pass on `body` unless it is skipped, and returns whether it changed anything.
    ///
    /// # Panics
    /// If `pass` is a module pass.
    pub fn run(&self, pass: &Pass, body: &mut Body) -> bool {
        let Scope::Function(run) = pass.scope() else { panic!("{} is not a function pass", pass.name()) };
        self.run_as(pass, body, &mut |body| run(self, body))
    }

    /// Like [`run`](Self::run), with `run` in place of the pass's own code.
    pub(crate) fn run_as(
        &self,
        pass: &Pass,
        body: &mut Body,
        run: &mut dyn FnMut(&mut Body) -> bool,
    ) -> bool {
        if self.settings.skips(pass) || self.shared.has_failed.load(Relaxed) {
            return false;
        }
        let size = |body: &Body| self.sizer.map_or(0, |sizer| sizer.size(self.module, body) as i64);
        let before =
            (self.settings.record_stats && !pass.is_composite()).then(|| (size(body), Instant::now()));
        let result = catch_panic(|| run(body))
            .map_err(|message| format!("{}: {message}", self.module.describe_func(self.func)));
        let time = before.map(|(_, start)| start.elapsed());
        let checked = result.and_then(|changed| {
            let must_verify = self.settings.verify_each && !self.shared.has_failed.load(Relaxed);
            let verdict = if must_verify { verify_body(self.module, self.func, body) } else { Ok(()) };
            verdict.map(|()| changed).map_err(|error| error.to_string())
        });
        let changed = checked.unwrap_or_else(|message| {
            self.shared.fail(pass.name(), message);
            false
        });
        if let (Some((size_before, _)), Some(time)) = (before, time) {
            let saved = if changed { size_before - size(body) } else { 0 };
            lock(&self.shared.ledger).record(pass.name(), time, changed, saved);
        }
        changed
    }
}
