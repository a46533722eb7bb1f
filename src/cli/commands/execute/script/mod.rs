//! `wasm-hone wast`.

mod directives;
mod modules;
mod spectest;
mod values;

use std::fmt::Write;
use std::path::{Path, PathBuf};

use rayon::prelude::*;
use wasm_hone::Options;
use wasm_hone_formats::StandardText;

use crate::commands::Run;
use crate::failure::{Result, verdict};
use crate::{environment, files};
use directives::Runner;

/// Run scripts in the format of the specification's test suite
#[derive(clap::Args)]
pub(super) struct Wast {
    /// The scripts; - is standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Optimize, write and read back each module first, as in --opt="-O3 --converge"
    #[arg(long, value_name = "FLAGS", allow_hyphen_values = true)]
    opt: Vec<String>,
    /// How many calls and turns of loops each directive may take
    #[arg(long, value_name = "N", default_value_t = 20_000_000)]
    fuel: u64,
}

/// Why a directive did not pass.
enum Miss {
    Failed(String),
    Skipped(String),
}

impl<E: std::error::Error> From<E> for Miss {
    fn from(error: E) -> Self {
        Self::Failed(error.to_string())
    }
}

type Checked<T = ()> = std::result::Result<T, Miss>;

fn fail<T>(message: impl Into<String>) -> Checked<T> {
    Err(Miss::Failed(message.into()))
}

#[derive(Default)]
struct Tally {
    passed: usize,
    failed: usize,
    skipped: usize,
    /// One line for each directive that did not pass.
    notes: String,
}

impl Tally {
    fn record(&mut self, place: impl FnOnce() -> String, result: Checked) {
        let (count, verdict, reason) = match result {
            Ok(()) => return self.passed += 1,
            Err(Miss::Failed(reason)) => (&mut self.failed, "failed", reason),
            Err(Miss::Skipped(reason)) => (&mut self.skipped, "skipped", reason),
        };
        *count += 1;
        _ = writeln!(self.notes, "{}: {verdict}: {reason}", place());
    }
}

impl Run for Wast {
    fn run(self) -> Result {
        let flags = self.opt.iter().flat_map(|flags| flags.split_whitespace());
        let options = (!self.opt.is_empty()).then(|| environment::base_options().args(flags)).transpose()?;
        let scripts = self.files.iter().map(|path| files::read(path)).collect::<Result<Vec<_>>>()?;
        let run = |(path, bytes): (&PathBuf, Vec<u8>)| run_file(path, &bytes, options.as_ref(), self.fuel);
        let tallies: Vec<Tally> = self.files.par_iter().zip(scripts).with_max_len(1).map(run).collect();

        let notes: String = tallies.iter().map(|tally| tally.notes.as_str()).collect();
        let total = |count: fn(&Tally) -> usize| tallies.iter().map(count).sum::<usize>();
        let (passed, failed, skipped) = (total(|t| t.passed), total(|t| t.failed), total(|t| t.skipped));
        verdict(
            failed > 0,
            files::print(format!("{notes}{passed} passed, {failed} failed, {skipped} skipped\n")),
        )
    }
}

fn run_file(path: &Path, bytes: &[u8], options: Option<&Options>, fuel: u64) -> Tally {
    let (name, mut tally) = (files::input_name(path), Tally::default());
    let mut run = || {
        let text = StandardText::new(std::str::from_utf8(bytes)?)?;
        let located = |error: wast::Error| text.error(error.span().offset(), &error.message());
        let buffer = modules::tokenize(&text).map_err(located)?;
        let script: wast::Wast<'_> = wast::parser::parse(&buffer).map_err(located)?;
        let mut runner = Runner::new(&text, options, fuel)?;
        runner.run_all(script.directives, &mut |span, result| {
            tally.record(|| format!("{name}:{}", span.linecol_in(text.as_str()).0 + 1), result);
        });
        Ok(())
    };
    if let Err(miss) = run() {
        tally.record(|| name, Err(miss));
    }
    tally
}
