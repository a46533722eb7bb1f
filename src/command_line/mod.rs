//! wasm-opt's command line, parsed.
//!
//! ```
//! use wasm_hone::{Options, command_line::CommandLine};
//!
//! let line = CommandLine::parse(Options::new(), ["in.wasm", "-Oz", "--output=out.wasm"])?;
//! assert_eq!(line.input, Some("in.wasm".into()));
//! assert_eq!(line.output, Some("out.wasm".into()));
//! # Ok::<(), wasm_hone::Error>(())
//! ```

mod features;
mod flags;
mod support;

use std::ffi::OsString;
use std::num::NonZeroUsize;
use std::path::PathBuf;

use wasm_hone_passes as passes;

pub use flags::{Flag, find_flag, flags};
pub(crate) use support::{Resolved, resolve_pass};
pub use support::{Support, support};

use crate::{Error, Options};

/// All that a command line asks for. Files, threads and printing are left to the caller.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct CommandLine {
    /// What to do to the module.
    pub options: Options,
    /// The file to read; `-` or none is standard input.
    pub input: Option<PathBuf>,
    /// The file to write; `-` is standard output.
    pub output: Option<PathBuf>,
    /// `--threads`.
    pub threads: Option<NonZeroUsize>,
    /// `--quiet`.
    pub quiet: bool,
    /// `--time-passes`.
    pub time_passes: bool,
    /// `--report`.
    pub report: bool,
    /// `--help`. The arguments after it are not read.
    pub help: bool,
    /// `--version`. The arguments after it are not read.
    pub version: bool,
    /// `--generate-dwarf`, which needs the name of the input.
    generates_dwarf: bool,
}

impl CommandLine {
    /// Parses `args`, which do not include the program's name, on top of `options`.
    ///
    /// The only files that this reads are the input's source map, and those that Asyncify lists name
    /// as `@file`.
    pub fn parse(
        options: Options,
        args: impl IntoIterator<Item = impl Into<OsString>>,
    ) -> Result<Self, Error> {
        let mut line = Self { options, ..Self::default() };
        let mut args = args.into_iter().map(Into::into);
        while let Some(arg) = args.next().filter(|_| !line.help && !line.version) {
            if arg.len() > 1 && arg.as_encoded_bytes().starts_with(b"-") {
                let flag = arg.to_str().ok_or_else(|| {
                    Error::argument(format!(
                        "`{}` is not UTF-8; give a path as a word of its own",
                        arg.display()
                    ))
                })?;
                line.flag(flag, &mut args)?;
            } else if let Some(first) = line.input.replace(arg.clone().into()) {
                return Err(Error::argument(format!(
                    "there are two inputs, `{}` and `{}`; the output follows `-o`, and a pass's argument follows `=`",
                    first.display(),
                    arg.display()
                )));
            }
        }
        if line.generates_dwarf {
            let file = line.input.as_ref().filter(|path| path.as_os_str() != "-");
            let file = file.map_or("<stdin>".into(), |path| path.display().to_string());
            line.edit(|options| options.generate_dwarf(file));
        }
        if line.options.debug.split_url.is_some() && line.options.debug.split_file.is_none() {
            return Err(Error::argument("--split-debug-url needs --split-debug FILE"));
        }
        let debug = &line.options.debug;
        let outputs: Vec<_> =
            [&line.output, &debug.output_map, &debug.split_file].into_iter().flatten().collect();
        if let Some((_, path)) =
            outputs.iter().enumerate().find(|&(index, path)| outputs[..index].contains(path))
        {
            return Err(Error::argument(format!("two outputs would be written to `{}`", path.display())));
        }
        Ok(line)
    }

    fn flag(&mut self, arg: &str, rest: &mut dyn Iterator<Item = OsString>) -> Result<(), Error> {
        let (name, attached) = arg.split_once('=').map_or((arg, None), |(name, value)| (name, Some(value)));
        let without_value = || match attached {
            Some(_) => Err(Error::argument(format!("{name} takes no value"))),
            None => Ok(()),
        };
        if let Some(flag) = find_flag(name) {
            let value = match flag.value() {
                Some(what) => attached
                    .map(OsString::from)
                    .or_else(|| rest.next())
                    .ok_or_else(|| Error::argument(format!("{name} needs a value: {name} {what}")))?,
                None => without_value().map(|()| OsString::new())?,
            };
            return flag.apply(self, &value).map_err(|problem| Error::argument(format!("{name}: {problem}")));
        }
        if let Some(switch) = features::Switch::parse(name) {
            without_value()?;
            self.edit(|options| switch.apply(options));
            return Ok(());
        }
        if let Some(option) = support::find_option(name) {
            return option.apply(name, &mut self.options);
        }
        let pass = arg.strip_prefix("--").ok_or_else(|| unknown_flag(name, &self.options.registered))?;
        self.options = std::mem::take(&mut self.options).pass(pass)?;
        Ok(())
    }

    fn edit(&mut self, edit: impl FnOnce(Options) -> Options) {
        self.options = edit(std::mem::take(&mut self.options));
    }
}

/// Every spelling of every flag that is accepted, passes and features included.
pub fn spellings() -> Vec<String> {
    let of_flags = flags().iter().flat_map(|flag| [flag.name()].into_iter().chain(flag.short()));
    let of_passes = passes::builtin_passes()
        .flat_map(|pass| [pass.name()].into_iter().chain(pass.aliases().iter().copied()))
        .chain(support::accepted_passes());
    let mut all: Vec<String> = of_flags.map(str::to_owned).chain(features::spellings()).collect();
    all.extend(of_passes.map(|name| format!("--{name}")));
    all.sort();
    all.dedup();
    all
}

/// The error for `flag`, with the known flag that is most like it.
fn unknown_flag(flag: &str, registered: &[passes::Pass]) -> Error {
    let typed = flag.trim_start_matches('-');
    let known = spellings().into_iter().chain(registered.iter().map(|pass| format!("--{}", pass.name())));
    let likeness = |known: &str| {
        let known = known.trim_start_matches('-');
        let alike = strsim::normalized_damerau_levenshtein(&typed.to_lowercase(), &known.to_lowercase());
        if typed.len() >= 4 && known.starts_with(typed) { 0.7 + 0.3 * alike } else { alike }
    };
    let best = known.map(|known| (likeness(&known), known)).max_by(|a, b| a.0.total_cmp(&b.0));
    Error::argument(match best {
        Some((likeness, known)) if likeness >= 0.6 => format!("unknown flag {flag}; did you mean {known}?"),
        _ => format!("unknown flag {flag}; --help lists the flags"),
    })
}
