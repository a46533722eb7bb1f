//! `wasm-hone ctor-eval`.

use std::path::{Path, PathBuf};

use wasm_hone::Format;
use wasm_hone_formats::{self as formats, Loaded, WriteOptions};
use wasm_hone_interp::{Ctors, Evaluated};

use crate::commands::Run;
use crate::failure::{Failure, Result, tell, warn};
use crate::input::Input;
use crate::{environment, files};

/// Removes the code and the state that the constructors no longer need.
const CLEANUP: [&str; 3] =
    ["--remove-unused-module-elements", "--simplify-globals", "--remove-unused-module-elements"];

/// Run start-up code now, and store the state that it leaves in the module
#[derive(clap::Args)]
pub(super) struct CtorEval {
    /// The module, in binary or text; - is standard input
    file: PathBuf,
    /// The exports to run, in the order that the host calls them before any other
    #[arg(short, long, value_name = "A,B", value_delimiter = ',')]
    ctors: Vec<String>,
    /// The constructors that stay exported although nothing is left for them to do
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    kept_exports: Vec<String>,
    /// Assume that WASI has no arguments and no environment, and that constructors are given zeros
    #[arg(long)]
    ignore_external_input: bool,
    /// Stop after this many calls and turns of loops
    #[arg(long, value_name = "N", default_value_t = Ctors::DEFAULT_FUEL)]
    fuel: u64,
    /// Where to write the module; - is standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Write text
    #[arg(short = 'S', long)]
    emit_text: bool,
    /// Keep names
    #[arg(short = 'g', long)]
    debuginfo: bool,
    /// Do not say how far each constructor got
    #[arg(short, long)]
    quiet: bool,
}

impl Run for CtorEval {
    fn run(self) -> Result {
        let input = Input::read(Some(&self.file))?;
        let Loaded { mut module, warnings, .. } = input.module()?;
        let ctors = Ctors::new(&self.ctors).keep_exports(&self.kept_exports);
        let ctors = ctors.ignore_external_input(self.ignore_external_input).fuel(self.fuel);
        let evaluated = ctors.evaluate(&mut module).map_err(|error| input.failure(error))?;

        let mut write_options = WriteOptions::default();
        write_options.names = self.debuginfo;
        let format = if self.emit_text { Format::Text } else { Format::Binary };
        let options = environment::base_options().args(CLEANUP)?.debug_info(self.debuginfo).format(format);
        let cleaned = wasm_hone::optimize(&formats::write_binary(&module, &write_options), &options)
            .map_err(|error| Failure::optimizing(input.name(), error))?;
        if !self.quiet {
            warnings.iter().for_each(warn);
            self.report(&evaluated);
            if module.customs.iter().any(|section| formats::is_stale_section(&section.name)) {
                warn("debug information that holds code offsets was left out");
            }
            if self.output.is_none() {
                warn("nothing is written without `-o FILE`");
            }
        }
        self.output.as_deref().map_or(Ok(()), |path: &Path| files::write(&[(path, &cleaned.bytes)]))
    }
}

impl CtorEval {
    fn report(&self, evaluated: &Evaluated) {
        let (done, rest) = self.ctors.split_at(evaluated.completed);
        done.iter().for_each(|name| tell(format_args!("{name:?}: evaluated")));
        let Some(reason) = &evaluated.stopped_by else { return };
        let extent = if evaluated.is_next_begun { "partly evaluated" } else { "not evaluated" };
        let subject = rest.first().map_or("the start function".into(), |name| format!("{name:?}"));
        tell(format_args!("{subject}: {extent}: {reason}"));
        rest.iter().skip(1).for_each(|name| tell(format_args!("{name:?}: not evaluated")));
    }
}
