//! What to do to a module.

use std::path::PathBuf;
use std::sync::Arc;

use wasm_hone_formats::Stackify;
use wasm_hone_passes::{Progress, Settings, Step};

use crate::command_line::{CommandLine, Resolved, resolve_pass};
use crate::{Error, Features, Levels, Pass, SizeGoal};

/// The form of the output.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// A `.wasm` file.
    #[default]
    Binary,
    /// Text with instructions folded into trees (`-S`).
    Text,
    /// Text with one instruction a line (`--flat`).
    FlatText,
}

#[derive(Clone)]
pub(crate) struct ProgressHook(pub(crate) Arc<dyn Fn(Progress<'_>) + Send + Sync>);

impl std::fmt::Debug for ProgressHook {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("ProgressHook")
    }
}

/// Where debug information comes from and goes to, besides the module.
#[derive(Clone, Debug, Default)]
pub(crate) struct DebugOptions {
    pub(crate) input_map: Option<Arc<[u8]>>,
    pub(crate) output_map: Option<PathBuf>,
    pub(crate) map_url: Option<String>,
    pub(crate) split_file: Option<PathBuf>,
    pub(crate) split_url: Option<String>,
    /// The name that generated DWARF gives the text.
    pub(crate) text_file: Option<String>,
}

impl DebugOptions {
    /// A flag that was given and makes no sense for a component.
    pub(crate) fn flag_for_one_module(&self) -> Option<&'static str> {
        let flags = [
            ("--input-source-map", self.input_map.is_some()),
            ("--output-source-map", self.output_map.is_some()),
            ("--output-source-map-url", self.map_url.is_some()),
            ("--generate-dwarf", self.text_file.is_some()),
        ];
        flags.into_iter().find_map(|(flag, is_given)| is_given.then_some(flag))
    }
}

/// What [`optimize`](crate::optimize) does: a queue of passes and pipelines, which run in the order
/// they were added, and settings, which apply wherever they stand.
///
/// ```
/// use wasm_hone::{Features, Levels, Options};
///
/// let built = Options::new().level(Levels::O3).debug_info(true).enable(Features::SIMD);
/// let parsed = Options::from_args(["-O3", "-g", "--enable-simd"])?;
/// let input = b"(module (func $f (export \"f\")))";
/// assert_eq!(wasm_hone::optimize(input, &built)?.bytes, wasm_hone::optimize(input, &parsed)?.bytes);
/// # Ok::<(), wasm_hone::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Options {
    pub(crate) steps: Vec<Step>,
    pub(crate) registered: Vec<Pass>,
    pub(crate) settings: Settings,
    /// The features that a flag names, which passes may introduce.
    pub(crate) enabled: Features,
    /// The features that the input may not use.
    pub(crate) disabled: Features,
    pub(crate) format: Format,
    pub(crate) debug_info: bool,
    pub(crate) debug: DebugOptions,
    pub(crate) module_name: bool,
    /// What a flag chose; otherwise the levels decide.
    pub(crate) stackify: Option<Stackify>,
    pub(crate) converge: bool,
    pub(crate) emit_exnref: bool,
    pub(crate) fuzz_exec: bool,
    /// What was asked for and will not be done.
    pub(crate) warnings: Vec<String>,
    pub(crate) on_progress: Option<ProgressHook>,
}

impl Options {
    /// Options that run no pass: the module is only read and written.
    pub fn new() -> Self {
        Self::default()
    }

    /// The options that wasm-opt's arguments ask for, without the input and `-o`.
    ///
    /// This reads the files that `--input-source-map` and Asyncify's `@file` lists name, and no other.
    pub fn from_args(args: impl IntoIterator<Item = impl AsRef<str>>) -> Result<Self, Error> {
        Self::new().args(args)
    }

    /// Adds what wasm-opt's arguments ask for. They may name passes that were
    /// [registered](Self::register).
    pub fn args(self, args: impl IntoIterator<Item = impl AsRef<str>>) -> Result<Self, Error> {
        let line = CommandLine::parse(self, args.into_iter().map(|arg| arg.as_ref().to_owned()))?;
        match line.input.or(line.output) {
            None => Ok(line.options),
            Some(path) => Err(Error::argument(format!(
                "`{}` is a file, and only flags belong here; leave out the input and `-o`",
                path.display()
            ))),
        }
    }

    /// Queues the pipeline of an `-O` flag, and makes its levels those of named passes.
    pub fn level(mut self, levels: Levels) -> Self {
        self.settings.levels = levels;
        self.steps.push(Step::Pipeline(levels));
        self
    }

    /// Queues a pass by its name, which may be followed by `=` and an argument.
    ///
    /// An optimization of wasm-opt's that has no counterpart here is skipped with a warning.
    pub fn pass(mut self, name: &str) -> Result<Self, Error> {
        let (name, argument) = name.split_once('=').map_or((name, None), |(name, rest)| (name, Some(rest)));
        match resolve_pass(name, &self.registered)? {
            Resolved::Pass(pass) => self.steps.push(Step::Pass(pass, argument.map(str::to_owned))),
            Resolved::Skipped => self.warn_skipped(&format!("--{name}")),
        }
        Ok(self)
    }

    /// Queues a pass of your own.
    ///
    /// ```
    /// use wasm_hone::{Format, Options, Pass};
    ///
    /// let hide_tests = Pass::module_with("hide-tests", |_, module| {
    ///     let before = module.exports.len();
    ///     module.exports.retain(|export| !export.name.starts_with("test_"));
    ///     Ok(module.exports.len() < before)
    /// });
    /// let input = br#"(module (func (export "run")) (func (export "test_run")))"#;
    /// let output = wasm_hone::optimize(input, &Options::new().custom_pass(hide_tests).format(Format::Text))?;
    /// assert!(!String::from_utf8_lossy(&output.bytes).contains("test_run"));
    /// # Ok::<(), wasm_hone::Error>(())
    /// ```
    pub fn custom_pass(mut self, pass: Pass) -> Self {
        self.steps.push(Step::Pass(pass, None));
        self
    }

    /// Makes a pass of your own known by name to [`pass`](Self::pass) and [`args`](Self::args),
    /// without queueing it. It takes the place of a built-in pass of that name there.
    pub fn register(mut self, pass: Pass) -> Self {
        self.registered.push(pass);
        self
    }

    /// Keeps a pass from running, even inside a pipeline (`--skip-pass`).
    pub fn skip_pass(mut self, name: impl Into<String>) -> Self {
        self.settings.skip.insert(name.into());
        self
    }

    /// Sets a value that passes read (`--pass-arg`). If `key` names a queued pass, the value is
    /// that of its last instance so far.
    pub fn pass_arg(mut self, key: impl Into<String>, value: impl Into<String>) -> Self {
        let (key, value) = (key.into(), value.into());
        let instance = self.steps.iter_mut().rev().find_map(|step| match step {
            Step::Pass(pass, argument) if pass.answers_to(&key) => Some(argument),
            _ => None,
        });
        match instance {
            Some(argument) => *argument = Some(value),
            None => _ = self.settings.pass_args.insert(key, value),
        }
        self
    }

    /// Lets passes introduce `features` although the input does not use them (`--enable-*`).
    pub fn enable(mut self, features: Features) -> Self {
        self.enabled |= features;
        self.disabled -= features.with_implied();
        self
    }

    /// Refuses input that uses `features`, or a feature that builds on them (`--disable-*`).
    /// [`Features::all`] leaves WebAssembly 1.0 (`--mvp-features`).
    pub fn disable(mut self, features: Features) -> Self {
        let builds_on = |feature: &Features| feature.with_implied().intersects(features);
        let mut ruled_out: Features = Features::all().iter().filter(builds_on).collect();
        // `memory.copy` and `memory.fill` are part of bulk memory, unless they were asked for apart.
        if features.contains(Features::BULK_MEMORY) && !self.enabled.contains(Features::BULK_MEMORY_OPT) {
            ruled_out |= Features::BULK_MEMORY_OPT;
        }
        self.disabled |= ruled_out;
        self.enabled -= ruled_out;
        self
    }

    /// Chooses the form of the output. Text always has the module's names.
    pub fn format(mut self, format: Format) -> Self {
        self.format = format;
        self
    }

    /// Chooses which size to make small (`--size-goal`).
    pub fn size_goal(mut self, goal: SizeGoal) -> Self {
        self.settings.size_goal = goal;
        self
    }

    /// Gives the contents of the input's source map (`--input-source-map`).
    pub fn input_source_map(mut self, json: impl AsRef<[u8]>) -> Self {
        self.debug.input_map = Some(json.as_ref().into());
        self
    }

    /// Asks for the output's source map, under `path` in [`Optimized::files`](crate::Optimized::files)
    /// (`--output-source-map`).
    pub fn output_source_map(mut self, path: impl Into<PathBuf>) -> Self {
        self.debug.output_map = Some(path.into());
        self
    }

    /// Says in the output where its source map is (`--output-source-map-url`).
    pub fn output_source_map_url(mut self, url: impl Into<String>) -> Self {
        self.debug.map_url = Some(url.into());
        self
    }

    /// Keeps DWARF in a copy of the output, under `path` in [`Optimized::files`](crate::Optimized::files),
    /// and leaves a link to it (`--split-debug`).
    pub fn split_debug(mut self, path: impl Into<PathBuf>) -> Self {
        self.debug.split_file = Some(path.into());
        self
    }

    /// Makes that link `url`, in place of the file's name (`--split-debug-url`).
    pub fn split_debug_url(mut self, url: impl Into<String>) -> Self {
        self.debug.split_url = Some(url.into());
        self
    }

    /// Gives text input DWARF that leads back to its lines, in a file of this name (`--generate-dwarf`).
    pub fn generate_dwarf(mut self, file: impl Into<String>) -> Self {
        self.debug.text_file = Some(file.into());
        self
    }

    /// Calls `hook` as the passes advance: often, and from any thread of the pool.
    pub fn on_progress(mut self, hook: impl Fn(Progress<'_>) + Send + Sync + 'static) -> Self {
        self.on_progress = Some(ProgressHook(Arc::new(hook)));
        self
    }

    /// The features that the input may use: all but those that were [disabled](Self::disable).
    pub fn allowed_features(&self) -> Features {
        self.disabled.complement()
    }

    /// The queued passes that may change the module's interface or behaviour.
    pub(crate) fn passes_changing_behaviour(&self) -> impl Iterator<Item = &'static str> {
        self.steps.iter().filter_map(|step| match step {
            Step::Pass(pass, _) if !pass.preserves_behaviour() => Some(pass.name()),
            _ => None,
        })
    }

    pub(crate) fn warn_skipped(&mut self, flag: &str) {
        let warning = format!(
            "{flag} is skipped: wasm-hone does not have it, and the module behaves the same without it"
        );
        if !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }
}

macro_rules! switches {
    ($($(#[$doc:meta])* $name:ident => $($field:ident).+;)*) => {
        impl Options {
            $($(#[$doc])* pub fn $name(mut self, on: bool) -> Self {
                self.$($field).+ = on;
                self
            })*
        }
    };
}

switches! {
    /// Keeps names and DWARF (`-g`).
    debug_info => debug_info;
    /// Repeats the queue while the output shrinks (`--converge`). Passes that change the module's
    /// interface or behaviour run only the first time.
    converge => converge;
    /// Translates legacy exception handling to `try_table` after all other passes (`--emit-exnref`).
    emit_exnref => emit_exnref;
    /// Assumes that no instruction traps (`--traps-never-happen`).
    traps_never_happen => settings.traps_never_happen;
    /// Assumes that NaN bits and the sign of zero do not matter (`--fast-math`).
    fast_math => settings.fast_math;
    /// Assumes that the host neither looks inside nor calls the references that it is given
    /// (`--closed-world`).
    closed_world => settings.closed_world;
    /// Assumes that the first 1024 bytes of memory are never accessed (`--low-memory-unused`).
    low_memory_unused => settings.low_memory_unused;
    /// Assumes that an imported memory starts as zeros (`--zero-filled-memory`).
    zero_filled_memory => settings.zero_filled_memory;
    /// Verifies the IR after each pass (`--verify-each`).
    verify_each => settings.verify_each;
    /// Runs the input and the output in the interpreter, and fails if they differ (`--fuzz-exec`).
    fuzz_exec => fuzz_exec;
    /// Records each pass's time and changes in [`Optimized::stats`](crate::Optimized::stats).
    record_stats => settings.record_stats;
    /// Also records the bytes that each pass saved, which is slow.
    record_sizes => settings.record_sizes;
}
