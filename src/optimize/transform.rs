//! Runs the queue, once or until the module stops shrinking.

use super::Optimized;
use crate::formats::write_binary;
use crate::ir::Module;
use crate::options::Step;
use crate::passes::{Outcome, Queue};
use crate::{Error, Options};

pub(super) fn transform(
    module: &mut Module,
    options: &Options,
    optimized: &mut Optimized,
) -> Result<(), Error> {
    optimized.absorb(run(&options.steps, module, options)?);
    if options.converge {
        converge(module, options, optimized)?;
    }
    if options.emit_exnref {
        let last = Options::new().pass("translate-to-exnref")?;
        optimized.absorb(run(&last.steps, module, options)?);
    }
    Ok(())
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
    let mut queue = Queue::new();
    for step in steps {
        match step {
            Step::Pass(pass, argument) => queue.push_pass(pass.clone(), argument.clone()),
            Step::Pipeline(levels) => queue.push_pipeline(*levels),
        };
    }
    Ok(match &options.on_progress {
        Some(hook) => queue.run_with_progress(module, &options.settings, &*hook.0)?,
        None => queue.run(module, &options.settings)?,
    })
}
