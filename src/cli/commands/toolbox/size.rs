//! `wasm-hone size`.

use std::path::{Path, PathBuf};

use wasm_hone::toolbox::size::{self, By, Profile};

use super::{ListingFormat, Output};
use crate::commands::Run;
use crate::failure::{Failure, Result};
use crate::input::Input;

/// Show where a module's bytes go
#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("report").args(["retained", "why", "diff", "html"]))]
pub(super) struct Size {
    /// The module, in binary or text; standard input without it, or as -
    file: Option<PathBuf>,
    /// What the rows are [default: sections; crates for --html]
    #[arg(long)]
    by: Option<Rows>,
    /// List functions with the bytes that only they keep alive
    #[arg(long)]
    retained: bool,
    /// Show the chain of references that keeps this function alive
    #[arg(long, value_name = "NAME")]
    why: Option<String>,
    /// Show what has changed since this module
    #[arg(long, value_name = "OLD")]
    diff: Option<PathBuf>,
    /// Write a page with a treemap, here or where -o says
    #[arg(long, value_name = "PAGE", conflicts_with_all = ["format", "top"])]
    html: Option<Option<PathBuf>>,
    /// Show the first N rows, and the sum of the others
    #[arg(long, value_name = "N", conflicts_with = "why")]
    top: Option<usize>,
    /// The form of the listing
    #[arg(long, default_value = "table")]
    format: ListingFormat,
    #[command(flatten)]
    output: Output,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Rows {
    Sections,
    Functions,
    Crates,
    Compileunits,
}

impl From<Rows> for By {
    fn from(rows: Rows) -> Self {
        match rows {
            Rows::Sections => Self::Sections,
            Rows::Functions => Self::Functions,
            Rows::Crates => Self::Crates,
            Rows::Compileunits => Self::CompileUnits,
        }
    }
}

impl Run for Size {
    fn run(self) -> Result {
        let by = self.by.map(By::from);
        if (self.retained || self.why.is_some()) && by.is_some_and(|by| by != By::Functions) {
            return Err(Failure::new("--retained and --why are about functions; leave out --by"));
        }
        // Otherwise `size --html app.wasm` would write over the module.
        if matches!(self.html, Some(Some(_))) && (self.file.is_none() || self.output.output.is_some()) {
            return Err(Failure::new("give `size FILE --html PAGE` or `size FILE --html -o PAGE`"));
        }
        let input = Input::binary(self.file.as_deref())?;
        if let Some(page) = self.html {
            let title = Path::new(input.name()).file_name().unwrap_or_default().to_string_lossy();
            let html = input.ask(|binary| size::treemap(binary, by.unwrap_or(By::Crates), &title))?;
            return Output { output: page.or(self.output.output) }.write(html);
        }
        let profile = |input: &Input| input.ask(|binary| Profile::new(binary, by.unwrap_or(By::Sections)));
        let listing = match (&self.why, &self.diff) {
            (Some(name), _) => input.ask(|binary| size::why(binary, name))?,
            (_, Some(old)) => profile(&input)?.diff(&profile(&Input::binary(Some(old))?)?, self.top),
            _ if self.retained => input.ask(|binary| size::retained(binary, self.top))?,
            _ => profile(&input)?.listing(self.top),
        };
        self.output.write(self.format.show(&listing))
    }
}
