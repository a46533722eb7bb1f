//! The table of flags, other than passes and features. Parsing, help and the manual come from it.

use std::ffi::OsStr;
use std::path::Path;
use std::str::FromStr;

use wasm_hone_formats::Stackify;

use super::CommandLine;
use crate::{Features, Format, Levels, SizeGoal};

#[derive(Clone, Copy, Debug)]
enum Action {
    Switch(fn(&mut CommandLine)),
    /// The value's name, and what to do with the value.
    Value(&'static str, fn(&mut CommandLine, &OsStr) -> Result<(), String>),
    Pipeline(Levels),
    /// A number that passes read as the pass argument with the flag's name.
    Tuning,
}

/// A flag of the command line.
#[derive(Clone, Copy, Debug)]
pub struct Flag {
    group: &'static str,
    /// The long spelling, and after a space the short one.
    names: &'static str,
    summary: &'static str,
    action: Action,
}

impl Flag {
    /// The heading that it is listed under.
    pub fn group(&self) -> &'static str {
        self.group
    }

    /// Its spelling, with dashes.
    pub fn name(&self) -> &'static str {
        self.names.split_once(' ').map_or(self.names, |(name, _)| name)
    }

    /// Its short spelling, if it has one.
    pub fn short(&self) -> Option<&'static str> {
        self.names.split_once(' ').map(|(_, short)| short)
    }

    /// The name of the value that follows it, if one does.
    pub fn value(&self) -> Option<&'static str> {
        match self.action {
            Action::Value(name, _) => Some(name),
            Action::Tuning => Some("N"),
            Action::Switch(_) | Action::Pipeline(_) => None,
        }
    }

    /// What it does, in one line.
    pub fn summary(&self) -> &'static str {
        self.summary
    }

    pub(super) fn apply(&self, line: &mut CommandLine, value: &OsStr) -> Result<(), String> {
        match self.action {
            Action::Switch(set) => set(line),
            Action::Value(_, set) => set(line, value)?,
            Action::Pipeline(levels) => line.edit(|options| options.level(levels)),
            Action::Tuning => {
                // As in wasm-opt, a negative limit is no limit.
                let limit = u32::try_from(number::<i64>(value, "a number")?).unwrap_or(u32::MAX);
                line.edit(|options| options.pass_arg(self.name().trim_start_matches('-'), limit.to_string()));
            }
        }
        Ok(())
    }
}

/// Every flag that is not a pass or a feature, in the order of `--help`.
pub fn flags() -> &'static [Flag] {
    FLAGS
}

/// The flag that has this long or short spelling.
pub fn find_flag(name: &str) -> Option<&'static Flag> {
    FLAGS.iter().find(|flag| flag.name() == name || flag.short() == Some(name))
}

macro_rules! table {
    ($($group:literal { $($names:literal, $summary:literal, $action:expr;)* })*) => {
        &[$($(Flag { group: $group, names: $names, summary: $summary, action: $action },)*)*]
    };
}

use Action::{Pipeline, Switch, Tuning, Value};

const FLAGS: &[Flag] = table! {
    "Output" {
        "--output -o", "Write to FILE, or to standard output for `-`", Value("FILE", output);
        "--emit-text -S", "Write text, with instructions folded into trees", Switch(emit_text);
        "--flat", "Write text, with one instruction a line", Switch(|line| line.options.format = Format::FlatText);
        "--debuginfo -g", "Keep names and DWARF", Switch(|line| line.options.debug_info = true);
        "--emit-module-names", "Keep the module's own name, even without -g", Switch(|line| line.options.module_name = true);
        "--emit-exnref", "After all passes, translate legacy exceptions to try_table", Switch(|line| line.options.emit_exnref = true);
        "--experimental-new-eh", "The same as --emit-exnref", Switch(|line| line.options.emit_exnref = true);
    }
    "Debug information" {
        "--input-source-map -ism", "Read the input's source map", Value("FILE", input_source_map);
        "--output-source-map -osm", "Write the output's source map", Value("FILE", |line, value| path(value).map(|path| line.edit(|options| options.output_source_map(path))));
        "--output-source-map-url -osu", "Say in the output where its source map is", Value("URL", |line, value| text(value).map(|url| line.edit(|options| options.output_source_map_url(url))));
        "--split-debug", "Keep DWARF in FILE, and leave a link to it", Value("FILE", |line, value| path(value).map(|path| line.edit(|options| options.split_debug(path))));
        "--split-debug-url", "Make that link URL, not the name of the file", Value("URL", |line, value| text(value).map(|url| line.edit(|options| options.split_debug_url(url))));
        "--generate-dwarf", "Give text input DWARF that leads back to its lines", Switch(|line| line.generates_dwarf = true);
    }
    "Optimization" {
        "-O0", "Run no passes", Pipeline(Levels::O0);
        "-O1", "Optimize a little, quickly", Pipeline(Levels::O1);
        "-O2", "Optimize", Pipeline(Levels::O2);
        "-O3", "Optimize for running speed", Pipeline(Levels::O3);
        "-O4", "Optimize for running speed, at the highest level", Pipeline(Levels::O4);
        "-Os -O", "Optimize for size and speed", Pipeline(Levels::OS);
        "-Oz", "Optimize for size above all", Pipeline(Levels::OZ);
        "--size-goal", "Make the `compressed` (default) or the `raw` size small", Value("GOAL", size_goal);
        "--converge -c", "Repeat the passes while the output shrinks", Switch(|line| line.options.converge = true);
        "--skip-pass -sp", "Do not run this pass, even inside -O", Value("NAME", skip_pass);
        "--pass-arg -pa", "Give passes a value; without `@VALUE` it is 1", Value("KEY@VALUE", pass_arg);
        "--optimize-level -ol", "The level for named passes and the writer, 0 to 4", Value("N", optimize_level);
        "--shrink-level -s", "How far they prefer size to speed, 0 to 2", Value("N", shrink_level);
        "--optimize-stack-ir", "Keep values on the operand stack at any level", Switch(|line| line.options.stackify = Some(Stackify::Full));
        "--no-stack-ir", "Write every local, for a tool that rewrites the output", Switch(|line| line.options.stackify = Some(Stackify::Off));
    }
    "Assumptions" {
        "--traps-never-happen -tnh", "No instruction traps", Switch(|line| line.options.settings.traps_never_happen = true);
        "--fast-math -ffm", "NaN bits and the sign of zero do not matter", Switch(|line| line.options.settings.fast_math = true);
        "--closed-world -cw", "The host neither inspects nor calls references", Switch(|line| line.options.settings.closed_world = true);
        "--low-memory-unused -lmu", "The first 1024 bytes of memory are never accessed", Switch(|line| line.options.settings.low_memory_unused = true);
        "--zero-filled-memory -uim", "An imported memory starts as zeros", Switch(|line| line.options.settings.zero_filled_memory = true);
    }
    "Inlining" {
        "--always-inline-max-function-size -aimfs", "Always inline functions up to this size", Tuning;
        "--flexible-inline-max-function-size -fimfs", "For speed, inline functions up to this size", Tuning;
        "--one-caller-inline-max-function-size -ocimfs", "Inline functions with one caller up to this size", Tuning;
        "--inline-max-combined-binary-size -imcbs", "Do not grow a caller past this many bytes", Tuning;
        "--partial-inlining-ifs -pii", "Inline up to N opening conditions of a function", Tuning;
        "--inline-functions-with-loops -ifwl", "Also inline functions that have loops", Switch(inline_loops);
    }
    "Features" {
        "--mvp-features -mvp", "Refuse every proposal that a later flag does not enable", Switch(|line| line.edit(|options| options.disable(Features::all())));
        "--all-features -all", "Accept every proposal (the default); introduces none", Switch(|line| line.options.disabled = Features::empty());
    }
    "Running" {
        "--threads -j", "Use N threads (default: BINARYEN_CORES, or every core)", Value("N", threads);
        "--report", "Show sizes, and the bytes and time of each pass", Switch(report);
        "--time-passes", "Show the time, runs and changes of each pass", Switch(time_passes);
        "--verify-each", "Verify the IR after each pass", Switch(|line| line.options.settings.verify_each = true);
        "--fuzz-exec -fe", "Run the input and the output, and fail if they differ", Switch(|line| line.options.fuzz_exec = true);
        "--quiet -q", "Show no warnings and no progress", Switch(|line| line.quiet = true);
        "--help -h", "Show this help", Switch(|line| line.help = true);
        "--version", "Show the version", Switch(|line| line.version = true);
    }
};

fn text(value: &OsStr) -> Result<&str, String> {
    value.to_str().ok_or_else(|| format!("`{}` is not UTF-8", value.display()))
}

fn number<T: FromStr>(value: &OsStr, expected: &str) -> Result<T, String> {
    text(value)?.parse().map_err(|_| format!("expected {expected}, not `{}`", value.display()))
}

fn level(value: &OsStr, highest: u8) -> Result<u8, String> {
    let level = number(value, "").ok().filter(|level| *level <= highest);
    level.ok_or_else(|| format!("expected 0 to {highest}, not `{}`", value.display()))
}

fn path(value: &OsStr) -> Result<&Path, String> {
    if value.is_empty() { Err("the path is empty".into()) } else { Ok(Path::new(value)) }
}

fn output(line: &mut CommandLine, value: &OsStr) -> Result<(), String> {
    path(value).map(|path| line.output = Some(path.into()))
}

fn input_source_map(line: &mut CommandLine, value: &OsStr) -> Result<(), String> {
    let json =
        std::fs::read(path(value)?).map_err(|error| format!("cannot read {}: {error}", value.display()))?;
    line.edit(|options| options.input_source_map(json));
    Ok(())
}

fn emit_text(line: &mut CommandLine) {
    if line.options.format == Format::Binary {
        line.options.format = Format::Text;
    }
}

fn size_goal(line: &mut CommandLine, value: &OsStr) -> Result<(), String> {
    line.options.settings.size_goal = match text(value)? {
        "compressed" => SizeGoal::Compressed,
        "raw" => SizeGoal::Raw,
        other => return Err(format!("expected `compressed` or `raw`, not `{other}`")),
    };
    Ok(())
}

fn skip_pass(line: &mut CommandLine, name: &OsStr) -> Result<(), String> {
    text(name).map(|name| line.edit(|options| options.skip_pass(name)))
}

fn pass_arg(line: &mut CommandLine, value: &OsStr) -> Result<(), String> {
    let whole = text(value)?;
    let (key, value) = whole.split_once('@').unwrap_or((whole, "1"));
    let value = match value.strip_prefix('@').filter(|_| key.starts_with("asyncify-")) {
        Some(path) => {
            std::fs::read_to_string(path).map_err(|error| format!("cannot read {path}: {error}"))?
        }
        None => value.to_owned(),
    };
    line.edit(|options| options.pass_arg(key, value));
    Ok(())
}

fn optimize_level(line: &mut CommandLine, value: &OsStr) -> Result<(), String> {
    level(value, 4).map(|level| line.options.settings.levels.optimize = level)
}

fn shrink_level(line: &mut CommandLine, value: &OsStr) -> Result<(), String> {
    level(value, 2).map(|level| line.options.settings.levels.shrink = level)
}

fn inline_loops(line: &mut CommandLine) {
    line.edit(|options| options.pass_arg("inline-functions-with-loops", "1"));
}

fn threads(line: &mut CommandLine, value: &OsStr) -> Result<(), String> {
    number(value, "a number from 1 up").map(|threads| line.threads = Some(threads))
}

fn report(line: &mut CommandLine) {
    (line.report, line.options.settings.record_sizes) = (true, true);
}

fn time_passes(line: &mut CommandLine) {
    (line.time_passes, line.options.settings.record_stats) = (true, true);
}
