//! Many cases, on several threads, and what came of them.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::fmt;
use std::path::PathBuf;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use crate::check::{Case, Checked, Fault, Verdict};
use crate::diagnose::diagnose;
use crate::dice::Dice;
use crate::engines::{self, Engine, EngineKind};
use crate::generate::generate;
use crate::inputs::{LitTests, smith};
use crate::profile::{Passes, Profile, Source};
use crate::{Error, Result};

/// A series of cases. Each depends only on the profile, its own seed and the passes that exist.
#[derive(Clone, Debug, clap::Args)]
pub struct Campaign {
    /// What to aim at
    #[arg(long, value_enum, default_value_t = Profile::General)]
    pub profile: Profile,
    /// The seed of the first case; the others count up from it
    #[arg(long, default_value_t = 0)]
    pub seed: u64,
    /// How many cases to run
    #[arg(long, short = 'n', default_value_t = 1000)]
    pub cases: u64,
    /// A pass to put in every case, alone or among random others
    #[arg(long, value_name = "NAME")]
    pub pass: Option<String>,
    /// The exact flags for every case, in place of random ones
    #[arg(long, allow_hyphen_values = true, conflicts_with = "pass")]
    pub flags: Option<String>,
    /// An engine that also runs each case; only generated programs are then used
    #[arg(long, value_enum)]
    pub engine: Option<EngineKind>,
    /// The Node program, for --engine v8
    #[arg(long, default_value = "node", value_name = "PATH")]
    pub node: PathBuf,
    /// How many threads to use
    #[arg(long, short, default_value_t = 1)]
    pub jobs: usize,
    /// Stop after this many failures
    #[arg(long, default_value_t = 1, value_name = "N")]
    pub max_failures: usize,
    /// The folder for reduced failures
    #[arg(long, default_value = "target/fuzz", value_name = "DIR")]
    pub out: PathBuf,
    /// The folder of the lit tests
    #[arg(long, default_value = concat!(env!("CARGO_MANIFEST_DIR"), "/../lit-tests"), hide_default_value = true, value_name = "DIR")]
    pub lit_tests: PathBuf,
}

/// What came of a campaign.
#[derive(Debug, Default)]
pub struct Tally {
    /// How many cases ran.
    pub cases: u64,
    /// The cases in which no call could be compared, by reason.
    pub discarded: BTreeMap<&'static str, u64>,
    /// The cases in which only the first calls could be compared, by reason.
    pub partial: BTreeMap<&'static str, u64>,
    /// How many cases each pass changed.
    pub changed: BTreeMap<&'static str, u64>,
    /// A description of each failure.
    pub failures: Vec<String>,
    steps: (usize, usize),
}

impl Tally {
    fn add(&mut self, checked: &Checked) {
        self.cases += 1;
        self.steps = (self.steps.0 + checked.steps.0, self.steps.1 + checked.steps.1);
        match checked.verdict {
            Verdict::Discarded(reason) => return *self.discarded.entry(reason).or_default() += 1,
            Verdict::SameInPart(reason) => *self.partial.entry(reason).or_default() += 1,
            Verdict::Same | Verdict::Failed(..) => {}
        }
        checked.changed_by.iter().for_each(|pass| *self.changed.entry(pass).or_default() += 1);
    }
}

impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let share = |count: u64| 100.0 * count as f64 / self.cases.max(1) as f64;
        writeln!(f, "cases that each pass changed:")?;
        self.changed.iter().try_for_each(|(pass, count)| writeln!(f, "{count:>9} {pass}"))?;
        for (title, reasons) in [("thrown away", &self.discarded), ("compared in part", &self.partial)] {
            let total = reasons.values().sum();
            writeln!(f, "{title}: {total} ({:.1}%)", share(total))?;
            reasons.iter().try_for_each(|(reason, count)| writeln!(f, "{count:>9} {reason}"))?;
        }
        writeln!(f, "steps compared: {}, of which {} trapped", self.steps.0, self.steps.1)?;
        writeln!(f, "{} cases, {} failed", self.cases, self.failures.len())
    }
}

/// What all of a campaign's cases are made from.
pub(crate) struct Maker<'a> {
    campaign: &'a Campaign,
    passes: Passes,
    lit_tests: LitTests,
}

impl<'a> Maker<'a> {
    pub(crate) fn new(campaign: &'a Campaign) -> Result<Self> {
        let named = campaign.pass.iter().map(|pass| format!("--{pass}"));
        let given = campaign.flags.iter().flat_map(|flags| flags.split_whitespace().map(str::to_owned));
        _ = wasm_hone::Options::from_args(named.chain(given))?;
        if campaign.engine.is_some()
            && matches!(
                campaign.profile,
                Profile::Smith | Profile::Lit | Profile::Asyncify | Profile::Ctors | Profile::Validity
            )
        {
            return Err(
                "--engine runs only generated programs that do not pause; choose another --profile".into()
            );
        }
        let lit_tests = match campaign.profile {
            Profile::General | Profile::Lit | Profile::Ctors | Profile::Validity => {
                LitTests::load(&campaign.lit_tests, campaign.profile != Profile::Validity)
                    .map_err(|error| format!("cannot read {}: {error}", campaign.lit_tests.display()))?
            }
            _ => LitTests::default(),
        };
        Ok(Self { campaign, passes: Passes::find(), lit_tests })
    }

    pub(crate) fn case(&self, seed: u64) -> Option<Case> {
        let Campaign { profile, pass, flags, engine, .. } = self.campaign;
        // The module's dice are apart from those of the flags, so that a new pass changes no module.
        let dice = Dice::new(seed.wrapping_mul(0x9e37_79b9_7f4a_7c15) ^ *profile as u64);
        let (source, flag_dice) =
            (profile.source(&dice, engine.map(EngineKind::features)), Dice::new(dice.bits()));
        let flags = match flags {
            Some(flags) => flags.split_whitespace().map(str::to_owned).collect(),
            None => profile.flags(&flag_dice, &source, &self.passes, pass.as_deref()),
        };
        let module = match source {
            Source::Generated(style) => generate(dice.bits(), style),
            Source::Smith => smith(&dice)?,
            Source::Lit => self.lit_tests.mutant(&dice)?,
        };
        Some(Case {
            profile: *profile,
            seed,
            module,
            flags,
            ends_or_spins: matches!(source, Source::Generated(_)),
        })
    }
}

/// The interpreter, and perhaps another engine.
pub(crate) struct Oracle(Option<RefCell<Box<dyn Engine>>>);

impl Oracle {
    pub(crate) fn new(campaign: &Campaign) -> Result<Self> {
        Ok(Self(campaign.engine.map(|kind| kind.start(&campaign.node)).transpose()?.map(RefCell::new)))
    }

    fn check(&self, case: &Case) -> Result<Checked> {
        let mut checked = case.check();
        match (&self.0, &checked.optimized, &checked.verdict) {
            (Some(engine), Some(optimized), _) => {
                checked.verdict = engines::compare(engine.borrow_mut().as_mut(), case, optimized)?;
            }
            (Some(_), None, &Verdict::SameInPart(reason)) => checked.verdict = Verdict::Discarded(reason),
            _ => {}
        }
        Ok(checked)
    }

    pub(crate) fn failure(&self, case: &Case) -> Result<Option<(Fault, String)>> {
        Ok(match self.check(case)?.verdict {
            Verdict::Failed(fault, message) => Some((fault, message)),
            _ => None,
        })
    }
}

impl Campaign {
    /// Runs the cases. Each failure is reduced and written to a file.
    pub fn run(&self) -> Result<Tally> {
        let maker = Maker::new(self)?;
        let others = maker.passes.others.iter().filter(|_| self.profile == Profile::Validity);
        let changed = maker.passes.closed.iter().chain(others).map(|&pass| (pass, 0)).collect();
        let (tally, next) = (Mutex::new(Tally { changed, ..Tally::default() }), AtomicU64::new(0));
        let lock = || tally.lock().expect("no thread panics while it counts");
        let work = || -> Result {
            let oracle = Oracle::new(self)?;
            loop {
                let index = next.fetch_add(1, Relaxed);
                if index >= self.cases || lock().failures.len() >= self.max_failures {
                    return Ok(());
                }
                let case = maker.case(self.seed.wrapping_add(index));
                let checked = match &case {
                    Some(case) => oracle.check(case)?,
                    None => Verdict::Discarded("no module was made").into(),
                };
                lock().add(&checked);
                if let (Some(case), Verdict::Failed(fault, _)) = (case, checked.verdict) {
                    let report = self.report(&oracle, case, fault)?;
                    lock().failures.push(report);
                }
            }
        };
        std::thread::scope(|scope| {
            // A pool of one thread each: a case is too small to share out.
            let alone =
                || rayon::ThreadPoolBuilder::new().num_threads(1).stack_size(16 << 20).build()?.install(work);
            let threads: Vec<_> = (0..self.jobs.max(1)).map(|_| scope.spawn(alone)).collect();
            threads.into_iter().try_for_each(|thread| {
                thread.join().unwrap_or_else(|_| Err(Error::from("the fuzzer panicked")))
            })
        })?;
        Ok(std::mem::take(&mut lock()))
    }

    fn report(&self, oracle: &Oracle, mut case: Case, fault: Fault) -> Result<String> {
        if !case.has_flag("--verify-each") && fault == Fault::Crash {
            case.flags.push("--verify-each".into());
        }
        let name = format!("{}-{}", self.profile.name(), case.seed);
        let diagnosis = diagnose(case, fault, &|case| oracle.failure(case).ok().flatten());
        let (extension, contents) = diagnosis.file();
        let path = self.out.join(name).with_extension(extension);
        std::fs::create_dir_all(&self.out)
            .and_then(|()| std::fs::write(&path, contents))
            .map_err(|error| format!("cannot write {}: {error}", path.display()))?;
        Ok(format!("{}\n{}", path.display(), diagnosis.header()))
    }
}
