//! `wasm-hone parse`, `print` and `validate`.

use std::path::PathBuf;

use wasm_hone::toolbox::text::{self, PrintOptions};
use wasm_hone::{Features, Options};
use wasm_hone_formats as formats;

use super::Output;
use crate::commands::Run;
use crate::failure::{Result, tell};
use crate::files;
use crate::input::Input;

/// Translate text to binary
#[derive(clap::Args)]
pub(super) struct Parse {
    /// The module or component; standard input without it, or as -
    file: Option<PathBuf>,
    #[command(flatten)]
    output: Output,
    /// Keep the text's names, in a name section
    #[arg(short = 'g', long)]
    debug_names: bool,
    /// Explain each byte; the binary is then written only with -o
    #[arg(short, long)]
    verbose: bool,
    /// Write the binary even if it is not valid
    #[arg(long)]
    no_validate: bool,
}

impl Run for Parse {
    fn run(self) -> Result {
        let input = Input::read(self.file.as_deref())?;
        let mut binary = input.translated()?;
        if !self.no_validate && text::validate(&binary, Features::all()).is_err() {
            // This time the error gets its line.
            input.ask(|text| text::validate(text, Features::all()))?;
        }
        if !self.debug_names && !formats::is_binary(input.bytes()) {
            binary = input.ask(|_| text::without_names(&binary))?.into();
        }
        if !self.verbose {
            return self.output.write_binary(&[&binary]);
        }
        let explanation = input.ask(|_| text::explain(&binary))?;
        match &self.output.output {
            None => files::print(explanation),
            Some(path) if files::is_standard_stream(path) => {
                tell(explanation.trim_end());
                files::print(binary)
            }
            Some(_) => self.output.write(binary).and_then(|()| files::print(explanation)),
        }
    }
}

/// Translate binary to text
#[derive(clap::Args)]
pub(super) struct Print {
    /// The module or component, in binary or text; standard input without it, or as -
    file: Option<PathBuf>,
    #[command(flatten)]
    output: Output,
    /// Fold instructions into trees
    #[arg(short, long, overrides_with = "flat")]
    folded: bool,
    /// Put one instruction on each line; this is the default
    #[arg(long)]
    flat: bool,
    /// Start each line with its offset in the binary
    #[arg(long)]
    offsets: bool,
    /// Show only the function with this name, export or index
    #[arg(long, value_name = "NAME")]
    func: Option<String>,
}

impl Run for Print {
    fn run(self) -> Result {
        let mut options = PrintOptions::default();
        (options.folded, options.offsets, options.function) =
            (self.folded && !self.flat, self.offsets, self.func);
        self.output.write(Input::binary(self.file.as_deref())?.ask(|binary| text::print(binary, &options))?)
    }
}

/// Check that a module or component is valid; if it is, say nothing
#[derive(clap::Args)]
pub(super) struct Validate {
    /// The module or component, in binary or text; standard input without it, or as -
    file: Option<PathBuf>,
    /// Refuse these features, and those that build on them; `all` leaves WebAssembly 1.0
    #[arg(long, value_name = "A,B", value_delimiter = ',', value_parser = feature)]
    disable: Vec<Features>,
}

fn feature(name: &str) -> std::result::Result<Features, &'static str> {
    let feature = if name == "all" { Some(Features::all()) } else { Features::named(name) };
    feature.ok_or("there is no such feature; `wasm-hone --help` lists them")
}

impl Run for Validate {
    fn run(self) -> Result {
        let allowed = Options::new().disable(self.disable.into_iter().collect()).allowed_features();
        Input::read(self.file.as_deref())?.ask(|input| text::validate(input, allowed))
    }
}
