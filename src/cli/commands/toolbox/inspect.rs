//! `wasm-hone inspect`.

use std::path::PathBuf;

use wasm_hone::toolbox::{Listing, inspect, sections};

use super::{ListingFormat, Output};
use crate::commands::Run;
use crate::failure::{Result, tell};
use crate::input::Input;

/// The most bytes of code that `features` reads unasked: about a tenth of a second's work.
const QUICK_SCAN: usize = 2 << 20;

/// List a module's sections, imports, exports or features, or one function's code
#[derive(clap::Args)]
pub(super) struct Inspect {
    #[command(subcommand)]
    subject: Subject,
    /// The form of the listing
    #[arg(long, global = true, default_value = "table")]
    format: ListingFormat,
    #[command(flatten)]
    output: Output,
}

#[derive(clap::Args)]
struct File {
    /// The module, in binary or text; standard input without it, or as -
    file: Option<PathBuf>,
}

#[derive(clap::Subcommand)]
enum Subject {
    /// Every section, with its offset and size
    Sections(File),
    /// The imports, with their types
    Imports(File),
    /// The exports, with their types
    Exports(File),
    /// The custom sections
    Customs(File),
    /// The features that the module uses, and those that it declares
    Features {
        #[command(flatten)]
        file: File,
        /// Read the code even of a large module that declares its features
        #[arg(long)]
        scan: bool,
    },
    /// The instructions of one function, with their offsets and bytes
    Func {
        /// The module, in binary or text; - is standard input
        file: PathBuf,
        /// The function's name, export or index
        name: String,
    },
}

impl Run for Inspect {
    fn run(self) -> Result {
        let read = |file: File| Input::binary(file.file.as_deref());
        let listing = match self.subject {
            Subject::Sections(file) => read(file)?.ask(inspect::sections),
            Subject::Imports(file) => read(file)?.ask(inspect::imports),
            Subject::Exports(file) => read(file)?.ask(inspect::exports),
            Subject::Customs(file) => read(file)?.ask(inspect::customs),
            Subject::Features { file, scan } => features(&read(file)?, scan),
            Subject::Func { file, name } => {
                Input::binary(Some(&file))?.ask(|binary| inspect::function(binary, &name))
            }
        }?;
        self.output.write(self.format.show(&listing))
    }
}

fn features(input: &Input, scan: bool) -> Result<Listing> {
    let sections = input.ask(sections::list)?;
    let is_large =
        sections.iter().any(|section| section.kind() == "code" && section.data().len() > QUICK_SCAN);
    let declares = sections.iter().any(|section| section.custom_name() == Some("target_features"));
    if scan || !is_large || !declares {
        return input.ask(inspect::features);
    }
    tell("note: the code was not read, so `used` is empty where only the code could tell; --scan reads it");
    input.ask(inspect::features_outside_code)
}
