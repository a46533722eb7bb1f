//! A list of passes and pipelines, run left to right.

use std::path::PathBuf;
use std::sync::PoisonError;
use std::sync::atomic::Ordering::Relaxed;

use wasm_hone_ir::Module;

use super::pass::Scope;
use super::shared::Shared;
use crate::pipelines::module_pipeline;
use crate::{Error, Levels, ModuleContext, Pass, PassStats, Settings};

/// What running a queue gave, besides the changes to the module.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Outcome {
    /// Whether any pass changed anything.
    pub changed: bool,
    /// What passes warned of.
    pub warnings: Vec<String>,
    /// What passes printed.
    pub printed: String,
    /// The files that passes want written, with their contents.
    pub files: Vec<(PathBuf, Vec<u8>)>,
    /// What each pass did, by name, if the settings asked for it.
    pub stats: Vec<PassStats>,
}

/// How far a run has come.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress<'a> {
    /// The pass that is running.
    pub pass: &'a str,
    /// A rough fraction, from 0 to 1.
    pub done: f64,
}

/// One entry of a [`Queue`].
#[derive(Clone, Debug)]
pub enum Step {
    /// A pass, with what followed `=` in its flag.
    Pass(Pass, Option<String>),
    /// The pipeline of an `-O` flag. That of `-O0` is empty.
    Pipeline(Levels),
}

/// The levels of the pipelines among `steps`.
fn pipelines(steps: &[Step]) -> Vec<Levels> {
    steps
        .iter()
        .filter_map(|step| if let Step::Pipeline(levels) = *step { Some(levels) } else { None })
        .collect()
}

/// Passes that run as one: a module pass, or function passes that follow each other.
struct Stage<'a> {
    passes: Vec<Pass>,
    argument: Option<&'a str>,
    levels: Levels,
}

/// Passes and pipelines, in the order they run.
///
/// ```
/// use wasm_hone_passes::{Levels, Queue, Settings, Step};
///
/// let mut module = wasm_hone_ir::Module::new();
/// let outcome = Queue::new([Step::Pipeline(Levels::OZ)]).run(&mut module, &Settings::default())?;
/// assert!(outcome.warnings.is_empty());
/// # Ok::<(), wasm_hone_passes::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Queue {
    steps: Vec<Step>,
}

impl Queue {
    /// A queue of `steps`.
    pub fn new(steps: impl IntoIterator<Item = Step>) -> Self {
        Self { steps: steps.into_iter().filter(|step| !matches!(step, Step::Pipeline(Levels::O0))).collect() }
    }

    /// Runs the queue, on the current rayon pool. After an error the module is of no use.
    pub fn run(&self, module: &mut Module, settings: &Settings) -> Result<Outcome, Error> {
        self.run_with_progress(module, settings, &|_| {})
    }

    /// Like [`run`](Self::run), calling `on_progress` often and from any thread.
    pub fn run_with_progress(
        &self,
        module: &mut Module,
        settings: &Settings,
        on_progress: &(dyn Fn(Progress<'_>) + Sync),
    ) -> Result<Outcome, Error> {
        let stages = self.stages(module, settings);
        let shared = Shared::new(stages.len(), on_progress);
        let mut settings = settings.clone();
        settings.record_stats |= settings.record_sizes;
        let mut changed = false;
        for (index, stage) in stages.iter().enumerate() {
            settings.levels = stage.levels;
            let pass = stage.passes[0].name();
            shared.stage.0.store(index, Relaxed);
            shared.report(pass, 0.0);
            let cx = ModuleContext { settings: &settings, shared: &shared, pass, argument: stage.argument };
            changed |= match stage.passes.as_slice() {
                [only] => cx.run_named(only, module)?,
                fused => cx.run_on_funcs(module, module.funcs.ids().to_vec().as_slice(), fused)?,
            };
        }
        let stats = shared.ledger.into_inner().unwrap_or_else(PoisonError::into_inner).into_stats();
        Ok(Outcome { changed, stats, ..shared.outcome.into_inner().unwrap_or_else(PoisonError::into_inner) })
    }

    fn stages(&self, module: &Module, settings: &Settings) -> Vec<Stage<'_>> {
        let can_fuse = |pass: &Pass| matches!(pass.scope(), Scope::Function(_)) && pass.preserves_behaviour();
        let mut stages: Vec<Stage<'_>> = Vec::new();
        for (position, step) in self.steps.iter().enumerate() {
            let (passes, argument, levels) = match step {
                Step::Pass(pass, argument) => (vec![pass.clone()], argument.as_deref(), settings.levels),
                &Step::Pipeline(levels) => {
                    let (earlier, later) =
                        (pipelines(&self.steps[..position]), pipelines(&self.steps[position + 1..]));
                    (
                        module_pipeline(module, &Settings { levels, ..settings.clone() }, &earlier, &later),
                        None,
                        levels,
                    )
                }
            };
            for pass in passes {
                match stages.last_mut() {
                    Some(last) if last.levels == levels && can_fuse(&last.passes[0]) && can_fuse(&pass) => {
                        last.passes.push(pass)
                    }
                    _ => stages.push(Stage { passes: vec![pass], argument, levels }),
                }
            }
        }
        stages
    }
}
