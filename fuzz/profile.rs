//! What a campaign is aimed at: which modules it makes, and which flags it gives them.

use clap::ValueEnum;
use wasm_hone::{Options, optimize};
use wasm_hone_ir::Features;
use wasm_hone_passes::{builtin_passes, find_pass};

use crate::dice::Dice;
use crate::generate::{Style, Topic};

/// What a campaign is aimed at.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Profile {
    /// Every pass and level, on generated programs, wasm-smith's modules and mutated lit tests
    General,
    /// Generated programs with no feature beyond what C, Rust and Go compilers use
    Linear,
    /// Inlining, heap-to-local, exception translation and the string passes
    Signature,
    /// Class hierarchies under --closed-world
    ClosedWorld,
    /// --traps-never-happen and the assumptions about memory, on programs that seldom trap
    Assumptions,
    /// Lowerings that leave behaviour as it is
    Lowering,
    /// A run that pauses at every import against a plain run
    Asyncify,
    /// wasm-smith's modules alone
    Smith,
    /// Mutated lit tests alone
    Lit,
    /// ctor-eval on the first exported function, before any flags
    Ctors,
    /// Also the passes and flags that change behaviour; only that the output is valid is checked
    Validity,
}

pub(crate) enum Source {
    Generated(Style),
    Smith,
    Lit,
}

const LEVELS: &[&str] = &["-O1", "-O2", "-O3", "-O3", "-O4", "-Os", "-Oz", "-Oz", "-Oz"];
const SIGNATURE_PASSES: &[&str] =
    &["inlining", "inlining-optimizing", "heap2local", "translate-to-exnref", "string-gathering"];

/// The lowerings that leave behaviour as it is, each with the feature that it removes.
const LOWERINGS: &[(&str, Features)] = &[
    ("signext-lowering", Features::SIGN_EXT),
    ("llvm-nontrapping-fptoint-lowering", Features::SATURATING_TRUNC),
    ("llvm-memory-copy-fill-lowering", Features::BULK_MEMORY_OPT),
    ("memory64-lowering", Features::MEMORY64),
    ("multi-memory-lowering-with-bounds-checks", Features::MULTI_MEMORY),
    ("string-lowering", Features::STRINGS),
    ("string-lowering-magic-imports", Features::STRINGS),
];

/// The lowerings that apply to a program of this style.
fn lowerings(style: &Style) -> impl Iterator<Item = &'static str> {
    let applies = |feature: Features| match feature {
        Features::BULK_MEMORY_OPT => !style.features.contains(Features::BULK_MEMORY),
        // It wraps an address that is out of range.
        Features::MEMORY64 => style.risk == 0,
        _ => true,
    };
    let fitting = LOWERINGS.iter().filter(move |&&(_, feature)| {
        style.lowerable && style.features.contains(feature) && applies(feature)
    });
    fitting.map(|&(name, _)| name)
}

/// Each feature with its chance, in percent, of being in a program of no particular profile.
const CHANCES: &[(Features, u32)] = &[
    (Features::SIGN_EXT, 80),
    (Features::SATURATING_TRUNC, 60),
    (Features::BULK_MEMORY_OPT, 50),
    (Features::BULK_MEMORY, 50),
    (Features::REFERENCE_TYPES, 30),
    (Features::MULTI_VALUE, 40),
    (Features::SIMD, 10),
    (Features::RELAXED_SIMD, 2),
    (Features::THREADS, 8),
    (Features::TAIL_CALL, 35),
    (Features::EXNREF, 25),
    (Features::LEGACY_EXCEPTIONS, 25),
    (Features::GC, 30),
    (Features::MEMORY64, 10),
    (Features::MULTI_MEMORY, 10),
    (Features::EXTENDED_CONST, 10),
    (Features::WIDE_ARITHMETIC, 4),
    (Features::STRINGS, 4),
];

impl Profile {
    /// As `--profile` spells it.
    pub(crate) fn name(self) -> String {
        self.to_possible_value().expect("no profile is hidden").get_name().into()
    }

    /// Where the next module comes from. If only some features are `allowed`, it is generated.
    pub(crate) fn source(self, dice: &Dice, allowed: Option<Features>) -> Source {
        let some = |chances: &[(Features, u32)]| -> Features {
            chances.iter().filter(|(_, chance)| dice.percent(*chance)).map(|&(feature, _)| feature).collect()
        };
        let usual = Features::MUTABLE_GLOBALS | some(CHANCES);
        let beyond_linear = Features::GC | Features::STRINGS | Features::EXNREF | Features::LEGACY_EXCEPTIONS;
        let (features, focus): (Features, &[Topic]) = match self {
            Self::Smith => return Source::Smith,
            Self::Lit => return Source::Lit,
            Self::Ctors | Self::Validity if dice.percent(25) => return Source::Smith,
            Self::Ctors | Self::Validity if dice.percent(35) => return Source::Lit,
            Self::General if allowed.is_none() && dice.percent(12) => return Source::Smith,
            Self::General if allowed.is_none() && dice.percent(8) => return Source::Lit,
            Self::General | Self::Assumptions | Self::Ctors | Self::Validity => (usual, &[]),
            Self::Lowering => (usual | dice.pick(LOWERINGS).1, &[Topic::Memory, Topic::Strings]),
            Self::Linear => (usual - beyond_linear, &[]),
            Self::Signature => {
                let more =
                    [(Features::TAIL_CALL, 70), (Features::LEGACY_EXCEPTIONS, 50), (Features::EXNREF, 30)];
                let objects = [(Features::GC, 40), (Features::STRINGS, 20)];
                (
                    usual | some(&more) | some(&objects),
                    &[Topic::Calls, Topic::Exceptions, Topic::Objects, Topic::Strings],
                )
            }
            Self::ClosedWorld => (usual | Features::GC, &[Topic::Objects, Topic::Calls]),
            Self::Asyncify => {
                let unfit = Features::GC | Features::STRINGS | Features::MEMORY64 | Features::MULTI_MEMORY;
                (usual - unfit, &[Topic::Calls])
            }
        };
        let mut features = (features & allowed.unwrap_or(Features::all())).with_implied();
        if features.intersects(Features::EXNREF | Features::WIDE_ARITHMETIC) {
            features |= Features::MULTI_VALUE;
        }
        if features.contains(Features::REFERENCE_TYPES) {
            features |= Features::BULK_MEMORY | Features::BULK_MEMORY_OPT;
        }
        let risk = if self == Self::Assumptions { 0 } else { dice.pick(&[0, 1, 1, 2, 4, 10]) };
        let lowerable = self == Self::Lowering || dice.percent(70);
        Source::Generated(Style { features, focus, risk, pausable: self == Self::Asyncify, lowerable })
    }

    /// The flags for the next case, which include `wanted` if that is given.
    pub(crate) fn flags(
        self,
        dice: &Dice,
        source: &Source,
        passes: &Passes,
        wanted: Option<&str>,
    ) -> Vec<String> {
        let has_gc = !matches!(source, Source::Generated(style) if !style.features.contains(Features::GC));
        let is_closed = self == Self::ClosedWorld || (has_gc && self != Self::Asyncify && dice.percent(25));
        let pool = if is_closed { &passes.closed } else { &passes.open };
        let unchecked = if self == Self::Validity { 30 } else { 0 };
        let any_step = || match dice.choose(pool) {
            Some(pass) if dice.percent(90) => format!("--{pass}"),
            _ => dice.pick(LEVELS).to_owned(),
        };
        let mut flags: Vec<String> = match dice.between(0, 9) {
            0..=3 if wanted.is_none() => vec![dice.pick(LEVELS).to_owned()],
            0..=3 => Vec::new(),
            4..=7 => (0..dice.between(1, 4)).map(|_| any_step()).collect(),
            _ => (0..dice.between(5, 12)).map(|_| any_step()).collect(),
        };
        let mut own: Vec<&str> = match self {
            Self::Signature => (0..dice.between(1, 3)).map(|_| dice.pick(SIGNATURE_PASSES)).collect(),
            Self::Asyncify => vec!["asyncify"],
            Self::Validity => (0..dice.between(0, 2)).map(|_| dice.pick(&passes.others)).collect(),
            _ => Vec::new(),
        };
        if let Source::Generated(style) = source {
            let is_wanted =
                |name: &&str| self == Self::Lowering || self == Self::Signature && name.starts_with("string");
            own.extend(dice.choose(lowerings(style).filter(is_wanted)));
        }
        for pass in own.into_iter().filter(|name| find_pass(name).is_some()).chain(wanted) {
            let position = dice.index(flags.len() + 1);
            if pass.starts_with("string-lowering") && dice.percent(30) {
                flags.insert(position, "--string-lifting".into());
            }
            flags.insert(position, format!("--{pass}"));
        }
        if flags.iter().all(|flag| flag.starts_with("--")) {
            let (optimize, shrink) = dice.pick(&[(0, 0), (2, 0), (3, 0), (2, 1), (2, 2), (2, 2)]);
            flags.extend([format!("--optimize-level={optimize}"), format!("--shrink-level={shrink}")]);
        }
        let inlines = if self == Self::Signature { 35 } else { 8 };
        let avoids_low_memory = matches!(source, Source::Generated(style) if style.risk == 0);
        let options = [
            ("--closed-world", if is_closed { 100 } else { 0 }),
            (
                "--traps-never-happen",
                if self == Self::Assumptions {
                    85
                } else if is_closed && avoids_low_memory {
                    60
                } else {
                    0
                },
            ),
            ("--low-memory-unused", if self == Self::Assumptions && avoids_low_memory { 40 } else { 0 }),
            ("--zero-filled-memory", if self == Self::Assumptions { 40 } else { 3 }),
            ("--size-goal=raw", 25),
            ("--always-inline-max-function-size=60", inlines),
            ("--flexible-inline-max-function-size=200", inlines),
            ("--partial-inlining-ifs=4", inlines),
            ("--inline-functions-with-loops", inlines),
            ("--converge", 2),
            ("--verify-each", 20),
            ("--fast-math", unchecked),
            ("--traps-never-happen", unchecked),
            ("--debuginfo", unchecked),
        ];
        flags.extend(
            options.iter().filter(|(_, chance)| dice.percent(*chance)).map(|(flag, _)| (*flag).to_owned()),
        );
        flags
    }
}

/// The passes that can be given to any module: in an open world, and in a closed one.
pub(crate) struct Passes {
    open: Vec<&'static str>,
    pub(crate) closed: Vec<&'static str>,
    /// All the rest.
    pub(crate) others: Vec<&'static str>,
}

impl Passes {
    /// Those that keep behaviour, need no argument and are not mere reports.
    pub(crate) fn find() -> Self {
        let probe = br#"(module (type $t (struct)) (func $f (export "f") (drop (struct.new $t))))"#;
        let usable = |is_closed: bool| {
            let names = builtin_passes().filter(|pass| pass.preserves_behaviour()).map(|pass| pass.name());
            let is_quiet = |name: &&str| {
                let run = Options::new()
                    .closed_world(is_closed)
                    .pass(name)
                    .and_then(|options| optimize(probe, &options));
                match run {
                    Ok(run) => run.printed.is_empty() && run.files.is_empty() && run.warnings.is_empty(),
                    Err(error) => matches!(error, wasm_hone::Error::Internal { .. }),
                }
            };
            names.filter(is_quiet).collect()
        };
        let closed: Vec<_> = usable(true);
        let others = builtin_passes().map(|pass| pass.name()).filter(|name| !closed.contains(name)).collect();
        Self { open: usable(false), closed, others }
    }
}
