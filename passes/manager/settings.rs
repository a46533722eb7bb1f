//! What the user has asked for and allowed.

use std::collections::{BTreeMap, BTreeSet};

use crate::Pass;

/// How hard to optimize, and how far to prefer size over speed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Levels {
    /// From 0 to 4.
    pub optimize: u8,
    /// From 0 to 2.
    pub shrink: u8,
}

impl Levels {
    /// `-O0`.
    pub const O0: Self = Self::new(0, 0);
    /// `-O1`.
    pub const O1: Self = Self::new(1, 0);
    /// `-O2`.
    pub const O2: Self = Self::new(2, 0);
    /// `-O3`.
    pub const O3: Self = Self::new(3, 0);
    /// `-O4`.
    pub const O4: Self = Self::new(4, 0);
    /// `-Os`, and `-O`.
    pub const OS: Self = Self::new(2, 1);
    /// `-Oz`.
    pub const OZ: Self = Self::new(2, 2);

    /// The given levels.
    pub const fn new(optimize: u8, shrink: u8) -> Self {
        Self { optimize, shrink }
    }
}

/// Which size to make small.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum SizeGoal {
    /// The file after gzip or brotli.
    #[default]
    Compressed,
    /// The file as it is, at some cost in running time and compressed size.
    Raw,
}

/// What passes may assume, and how they are run.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Settings {
    /// The levels for passes that are queued by name. A pipeline runs at its own.
    pub levels: Levels,
    /// Which size to make small.
    pub size_goal: SizeGoal,
    /// Assume that no instruction traps.
    pub traps_never_happen: bool,
    /// Assume that NaN bits and the sign of zero do not matter.
    pub fast_math: bool,
    /// Assume that the host neither looks inside nor calls the references that it is given.
    pub closed_world: bool,
    /// Assume that the first 1024 bytes of memory are never accessed.
    pub low_memory_unused: bool,
    /// Assume that an imported memory starts as zeros.
    pub zero_filled_memory: bool,
    /// Values by key, from `--pass-arg` and from flags that tune one pass.
    #[doc(hidden)]
    pub pass_args: BTreeMap<String, String>,
    /// The names of passes not to run, even inside a pipeline.
    #[doc(hidden)]
    pub skip: BTreeSet<String>,
    /// Verify the IR after each pass.
    #[doc(hidden)]
    pub verify_each: bool,
    /// Record each pass's time, and how often it changed something.
    #[doc(hidden)]
    pub record_stats: bool,
    /// Also record the bytes that each pass saved, which is slow.
    #[doc(hidden)]
    pub record_sizes: bool,
}

impl Settings {
    /// Whether size matters, and is measured after compression.
    pub fn favours_compression(&self) -> bool {
        self.levels.shrink > 0 && self.size_goal == SizeGoal::Compressed
    }

    pub(super) fn skips(&self, pass: &Pass) -> bool {
        self.skip.iter().any(|name| pass.answers_to(name))
    }

    /// The value of a pass argument.
    pub fn pass_arg(&self, key: &str) -> Option<&str> {
        self.pass_args.get(key).map(String::as_str)
    }
}
