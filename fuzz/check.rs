//! One case: optimize, run both modules, and compare.

use wasm_hone::{Error, Options, optimize};
use wasm_hone_formats::{ReadOptions, read_binary};
use wasm_hone_ir::Module;

use crate::observe::{self, OPTIMIZED_DEPTH, ORIGINAL_DEPTH, Setup, Trace, observe};
use crate::{Profile, ctors};

/// The calls and turns of loops that one step of the original may take.
const FUEL: u64 = 3_000;
/// How much more the optimized module may take: a lowering turns one instruction into a loop.
const SLACK: u64 = 200;

pub(crate) const FORBIDDEN_TRAP: &str = "a trap, under --traps-never-happen";

/// A module and what to do to it.
#[derive(Clone)]
pub(crate) struct Case {
    pub(crate) profile: Profile,
    /// Decides what the host does.
    pub(crate) seed: u64,
    pub(crate) module: Vec<u8>,
    /// Arguments as wasm-hone takes them, each of which can be left out.
    pub(crate) flags: Vec<String>,
    /// Whether a step that takes far more than its fuel can only be in an endless loop.
    pub(crate) ends_or_spins: bool,
}

/// How an optimization went wrong.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Fault {
    /// It panicked, or broke the IR, or its input or output was refused as invalid.
    Crash,
    /// The host saw something else.
    Difference,
    /// The optimized module exhausted a bound that the original was far from.
    Exhaustion,
    /// The optimized module ended where the original does not.
    LostLoop,
}

pub(crate) enum Verdict {
    /// Every step was the same.
    Same,
    /// Every step was the same up to one that could not be compared, for this reason.
    SameInPart(&'static str),
    /// No call could be compared, for this reason.
    Discarded(&'static str),
    Failed(Fault, String),
}

pub(crate) struct Checked {
    pub(crate) verdict: Verdict,
    /// The passes that changed something.
    pub(crate) changed_by: Vec<&'static str>,
    /// The optimized module, if the interpreter ran all of it and found no difference.
    pub(crate) optimized: Option<Vec<u8>>,
    /// How many steps were compared, and how many of them trapped.
    pub(crate) steps: (usize, usize),
}

impl From<Verdict> for Checked {
    fn from(verdict: Verdict) -> Self {
        Self { verdict, changed_by: Vec::new(), optimized: None, steps: (0, 0) }
    }
}

pub(crate) fn read(bytes: &[u8]) -> Result<Module, String> {
    let read = std::panic::catch_unwind(|| read_binary(bytes, &ReadOptions::default()));
    read.map_err(|_| "the reader panicked")?.map(|loaded| loaded.module).map_err(|error| error.to_string())
}

impl Case {
    pub(crate) fn has_flag(&self, flag: &str) -> bool {
        self.flags.iter().any(|own| own == flag)
    }

    pub(crate) fn check(&self) -> Checked {
        let crash = |message: String| Checked::from(Verdict::Failed(Fault::Crash, message));
        let evaluated =
            match (self.profile == Profile::Ctors).then(|| ctors::evaluate(&self.module, FUEL)).transpose() {
                Ok(evaluated) => evaluated,
                Err(message) => return crash(message),
            };
        let input = evaluated.as_ref().map_or(&self.module, |evaluated| &evaluated.module);
        let run =
            Options::from_args(&self.flags).and_then(|options| optimize(input, &options.record_stats(true)));
        let optimized = match run {
            Ok(optimized)
                if optimized.warnings.iter().any(|warning| warning.contains("cannot be resumed")) =>
            {
                return Verdict::Discarded("Asyncify warned that a pause cannot be resumed").into();
            }
            Ok(optimized) => optimized,
            Err(Error::Refused { .. }) => return Verdict::Discarded("a pass refused the module").into(),
            Err(error) => return crash(error.to_string()),
        };
        let mut checked = match (read(&self.module), read(&optimized.bytes)) {
            (Ok(_), Ok(_)) if self.profile == Profile::Validity => Verdict::Same.into(),
            (Ok(before), Ok(after)) => self.compare(&before, &after, optimized.bytes),
            (Err(message), _) | (_, Err(message)) => crash(message),
        };
        checked.changed_by =
            optimized.stats.iter().filter(|stats| stats.changes > 0).map(|stats| stats.name).collect();
        checked.changed_by.extend(evaluated.filter(|evaluated| evaluated.has_advanced).map(|_| "ctor-eval"));
        checked
    }

    fn compare(&self, before: &Module, after: &Module, optimized: Vec<u8>) -> Checked {
        let constructor = ctors::constructor(before).filter(|_| self.profile == Profile::Ctors);
        let mut exports: Vec<String> = before.exports.iter().map(|export| export.name.clone()).collect();
        exports.retain(|name| Some(name.as_str()) != constructor);
        if let Some(lost) = exports.iter().find(|name| after.export(name).is_none()) {
            return Verdict::Failed(Fault::Difference, format!("the export {lost:?} is gone")).into();
        }
        let setup = Setup {
            seed: self.seed,
            exports: &exports,
            constructor,
            fuel: &|_| Some(FUEL),
            call_depth: ORIGINAL_DEPTH,
            closed_world: self.has_flag("--closed-world"),
            zero_filled_memory: self.has_flag("--zero-filled-memory"),
            fixed_tables: self.has_flag("--asyncify"),
            // Lowerings change the types of imports.
            takes_liberties: self.seed.is_multiple_of(3)
                && !self.flags.iter().any(|flag| flag.contains("lowering")),
            pauses: false,
        };
        let mut expected = observe(before, setup);
        if let Some(trap) = expected.steps.iter().position(|step| step.trapped)
            && self.has_flag("--traps-never-happen")
        {
            expected.steps.truncate(trap);
            expected.cut = Some(FORBIDDEN_TRAP);
        }
        let count = expected.steps.len();
        let may_spin = expected.cut == Some(observe::OUT_OF_FUEL) && self.ends_or_spins;
        let fuel = |step: usize| match expected.cut {
            _ if step < count => Some(FUEL * SLACK),
            None => Some(FUEL),
            Some(_) => (step == count && may_spin && !self.has_flag("--traps-never-happen")).then_some(FUEL),
        };
        let pauses = self.has_flag("--asyncify");
        let actual = observe(after, Setup { fuel: &fuel, call_depth: OPTIMIZED_DEPTH, pauses, ..setup });
        let still_spins = || {
            let fuel = |step: usize| (step <= count).then_some(FUEL * SLACK);
            observe(before, Setup { fuel: &fuel, ..setup }).cut == Some(observe::OUT_OF_FUEL)
        };
        let verdict = match judge(&expected, &actual) {
            Verdict::Failed(fault, message) => Verdict::Failed(fault, message),
            _ if may_spin && actual.steps.len() > count && !expected.has_exposed_nan() && still_spins() => {
                Verdict::Failed(
                    Fault::LostLoop,
                    format!("step {count} never ended, and now does:\n{}", actual.steps[count].text),
                )
            }
            verdict => verdict,
        };
        let steps = (count, expected.steps.iter().filter(|step| step.trapped).count());
        Checked { optimized: matches!(verdict, Verdict::Same).then_some(optimized), steps, ..verdict.into() }
    }
}

impl Trace {
    fn has_exposed_nan(&self) -> bool {
        self.steps.last().is_some_and(|step| step.exposed_nan)
    }
}

/// The verdict on runs that were the same for `steps` steps, of which the first only instantiates.
pub(crate) fn stopped(steps: usize, reason: &'static str) -> Verdict {
    if steps > 1 { Verdict::SameInPart(reason) } else { Verdict::Discarded(reason) }
}

fn judge(expected: &Trace, actual: &Trace) -> Verdict {
    for (index, step) in expected.steps.iter().enumerate() {
        let (fault, message) = match (actual.steps.get(index), actual.cut) {
            (Some(other), _) if other.text == step.text => continue,
            _ if step.exposed_nan => return stopped(index, "NaN bits"),
            (Some(other), _) => (Fault::Difference, first_difference(&step.text, &other.text)),
            (None, Some(observe::TOO_LARGE)) => return stopped(index, observe::TOO_LARGE),
            (None, Some(reason @ (observe::OUT_OF_FUEL | observe::TOO_DEEP))) => {
                (Fault::Exhaustion, reason.into())
            }
            (None, reason) => (Fault::Difference, reason.unwrap_or("there is no such step any more").into()),
        };
        return Verdict::Failed(fault, format!("in step {index}: {message}"));
    }
    expected.cut.map_or(Verdict::Same, |reason| stopped(expected.steps.len(), reason))
}

/// Shows where two lists of events part.
pub(crate) fn first_difference(before: &str, after: &str) -> String {
    let same = before.lines().zip(after.lines()).take_while(|(before, after)| before == after).count();
    let [before_line, after_line] =
        [before, after].map(|text| text.lines().nth(same).unwrap_or("nothing more"));
    let call = before.lines().find(|line| line.starts_with("call ")).unwrap_or("instantiation");
    format!("{call}, event {same}\n  before: {before_line}\n  after:  {after_line}")
}
