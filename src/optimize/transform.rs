//! Runs the queue, once or until the module stops shrinking.

use wasm_hone_formats::write_binary;
use wasm_hone_ir::Module;
use wasm_hone_passes::{Outcome, Queue, Step};

use super::Optimized;
use crate::{Error, Features, Options};

pub(super) fn transform(
    module: &mut Module,
    options: &Options,
    optimized: &mut Optimized,
) -> Result<(), Error> {
    let unused_before = unused_enabled_features(module, options);
    optimized.absorb(run(&options.steps, module, options)?);
    if options.converge {
        converge(module, options, optimized)?;
    }
    if options.emit_exnref {
        optimized.absorb(run_pass("translate-to-exnref", module, options)?);
    }
    // The tools that come next trust `target_features`, so it lists what passes introduced.
    let may_be_untrue = !unused_before.is_empty() && module.custom("target_features").is_some();
    if may_be_untrue && module.used_features().intersects(unused_before) {
        optimized.absorb(run_pass("emit-target-features", module, options)?);
    }
    Ok(())
}

/// The features that flags allow and the module does not use, if it declares its features at all.
fn unused_enabled_features(module: &Module, options: &Options) -> Features {
    if options.enabled.is_empty() || module.custom("target_features").is_none() {
        return Features::empty();
    }
    options.enabled.with_implied() - module.used_features()
}

fn run_pass(name: &str, module: &mut Module, options: &Options) -> Result<Outcome, Error> {
    run(&Options::new().pass(name)?.steps, module, options)
}

/// Repeats the steps that keep behaviour. The first round that does not help is thrown away.
fn converge(module: &mut Module, options: &Options, optimized: &mut Optimized) -> Result<(), Error> {
    let mut steps = options.steps.clone();
    steps.retain(|step| !matches!(step, Step::Pass(pass, _) if !pass.preserves_behaviour()));
    let encoding = super::write::encoding(options);
    let mut smallest = write_binary(module, &encoding).len();
    loop {
        let mut trial = module.clone();
        let outcome = run(&steps, &mut trial, options)?;
        let size = write_binary(&trial, &encoding).len();
        if size >= smallest {
            return Ok(());
        }
        (*module, smallest) = (trial, size);
        optimized.absorb(outcome);
    }
}

fn run(steps: &[Step], module: &mut Module, options: &Options) -> Result<Outcome, Error> {
    let queue = Queue::new(steps.iter().cloned());
    Ok(match &options.on_progress {
        Some(hook) => queue.run_with_progress(module, &options.settings, &*hook.0)?,
        None => queue.run(module, &options.settings)?,
    })
}
