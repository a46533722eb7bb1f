//! `wasm-hone reduce`.

mod test_command;

use std::ffi::OsString;
use std::path::PathBuf;
use std::time::Duration;

use wasm_hone::{Features, toolbox};
use wasm_hone_formats::{print_text, validate};

use super::{Command, Run};
use crate::failure::{Failure, Result, tell};
use crate::files;
use crate::input::Input;
use test_command::TestCommand;

pub(super) const COMMANDS: &[Command] = &[Command::new::<Reduce>("reduce")];

/// Make a module small while a command still ends as it does on the input
///
/// The command runs on ever smaller valid modules. One is kept if the command exits with the same
/// status as on the input, and prints the text of --grep if that is given.
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  wasm-hone reduce big.wasm -o small.wat --grep 'internal error' -- wasm-hone -O3 {} -o /dev/null"
)]
struct Reduce {
    /// The module, in binary or text
    #[arg(value_hint = clap::ValueHint::FilePath)]
    input: PathBuf,
    /// Where to keep the smallest module so far; as text if the name ends in .wat
    #[arg(short, long, value_hint = clap::ValueHint::FilePath)]
    output: PathBuf,
    /// Text that the command must print, on either stream
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    grep: Option<String>,
    /// When to give up on one run [default: ten times the first run, and a second]
    #[arg(long, value_name = "SECONDS", value_parser = clap::value_parser!(u32).range(1..))]
    timeout: Option<u32>,
    /// The command; `{}` stands for the module's file, which otherwise comes last
    #[arg(last = true, required = true)]
    command: Vec<OsString>,
}

impl Reduce {
    fn save(&self, module: &[u8]) -> Result {
        if self.output.extension().is_some_and(|extension| extension == "wat" || extension == "wast") {
            return files::write(&[(&self.output, print_text(module, true)?.as_bytes())]);
        }
        files::write(&[(&self.output, module)])
    }
}

impl Run for Reduce {
    fn run(self) -> Result {
        let file = Input::read(Some(&self.input))?;
        let input = file.ask(toolbox::to_binary)?;
        file.ask(|_| validate(&input, Features::all()))?;

        let timeout = self.timeout.map(|seconds| Duration::from_secs(seconds.into()));
        let test = TestCommand::calibrate(&self.command, self.grep.as_deref(), timeout, &input)?;
        if test.accepts(b"\0asm\x01\0\0\0")? {
            return Err(Failure::new(
                "the command ends the same way on an empty module; check it, or pass --grep with text that only \
                 the input makes it print",
            ));
        }
        // A file holds the best so far, so that stopping early loses nothing.
        let saves_progress = !self.output.exists() || self.output.is_file();
        let saves_progress = saves_progress && !files::is_standard_stream(&self.output);
        let (mut runs, mut failure) = (0_u64, None);
        let reduced = wasm_hone_reduce::reduce(&input, |module| {
            if failure.is_some() {
                return false;
            }
            runs += 1;
            let kept = test.accepts(module).and_then(|is_kept| {
                if is_kept && saves_progress {
                    self.save(module)?;
                }
                Ok(is_kept)
            });
            kept.map_err(|error| failure = Some(error)).unwrap_or(false)
        });
        failure.map_or(Ok(()), Err)?;
        let reduced = reduced.map_err(|error| file.failure(error))?;
        self.save(&reduced)?;
        tell(format_args!("reduced {} bytes to {} in {runs} runs", input.len(), reduced.len()));
        Ok(())
    }
}
