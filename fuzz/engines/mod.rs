//! Other engines. Each runs a module before and after optimization, so that a bug which the
//! interpreter shares with constant folding shows.

mod v8;
#[cfg(feature = "wasmtime")]
mod wasmtime;

use std::path::Path;

use wasm_hone_interp::Value;
use wasm_hone_ir::{Features, Item, Module};

use crate::Result;
use crate::check::{Case, Fault, Verdict, first_difference, read, stopped};
use crate::dice::Dice;
use crate::observe::any_number;

/// An engine to run cases in, after the interpreter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum EngineKind {
    /// V8, through Node 24 or later
    V8,
    /// Wasmtime, if the fuzzer is built with the feature of that name
    Wasmtime,
}

impl EngineKind {
    /// The features that the engine runs, with the same results every time.
    pub(crate) fn features(self) -> Features {
        let lacking = if self == Self::V8 {
            Features::WIDE_ARITHMETIC
        } else {
            Features::LEGACY_EXCEPTIONS | Features::THREADS
        };
        Features::all() - lacking - Features::STRINGS - Features::RELAXED_SIMD
    }

    pub(crate) fn start(self, node: &Path) -> Result<Box<dyn Engine>> {
        match self {
            Self::V8 => Ok(Box::new(v8::Node::start(node)?)),
            #[cfg(feature = "wasmtime")]
            Self::Wasmtime => Ok(Box::new(wasmtime::Wasmtime::new()?)),
            #[cfg(not(feature = "wasmtime"))]
            Self::Wasmtime => Err("the fuzzer was built without Wasmtime; add --features wasmtime".into()),
        }
    }
}

/// What to do with both modules of a case.
pub(crate) struct Plan<'a> {
    original: &'a Module,
    /// The original and the optimized binary.
    binaries: [&'a [u8]; 2],
    calls: Vec<(&'a str, Vec<Value>)>,
    /// What the host answers with, in turn.
    numbers: Vec<i32>,
}

/// The last line of a step that reached a limit, of one that trapped, and the first words of a run
/// whose module the engine refused.
const CUT: &str = "cut";
const TRAP: &str = "trap";
const REFUSED: &str = "refused";

pub(crate) trait Engine {
    /// Runs both modules, and returns the events of each step of each.
    fn run(&mut self, plan: &Plan<'_>) -> Result<[Vec<String>; 2]>;
}

/// Compares `case` with what it was optimized to, in `engine`.
pub(crate) fn compare(engine: &mut dyn Engine, case: &Case, optimized: &[u8]) -> Result<Verdict> {
    let (original, dice) = (read(&case.module)?, Dice::new(case.seed));
    let rounds = original.exports.iter().cycle().take(3 * original.exports.len());
    let calls = rounds.filter_map(|export| {
        let Item::Func(func) = export.item else { return None };
        let args = original.signature(func).params.iter().map(|&ty| any_number(&dice, ty));
        Some((export.name.as_str(), args.collect::<Option<_>>()?))
    });
    let (calls, numbers) = (calls.collect(), (0..16).map(|_| dice.integer(32) as i32).collect());
    let plan = Plan { original: &original, binaries: [&case.module, optimized], calls, numbers };
    let [before, after] = engine.run(&plan)?;
    for (index, step) in before.iter().enumerate() {
        let other = after.get(index).map_or("", String::as_str);
        match step.lines().last() {
            _ if step.starts_with(REFUSED) => {
                return Ok(Verdict::Discarded("the engine refused the original"));
            }
            Some(CUT) => return Ok(stopped(index, "a limit of the engine")),
            Some(TRAP) if case.has_flag("--traps-never-happen") => {
                return Ok(stopped(index, crate::check::FORBIDDEN_TRAP));
            }
            _ if step == other => {}
            _ => {
                let message =
                    format!("in the other engine, in step {index}: {}", first_difference(step, other));
                return Ok(Verdict::Failed(Fault::Difference, message));
            }
        }
    }
    Ok(Verdict::Same)
}
