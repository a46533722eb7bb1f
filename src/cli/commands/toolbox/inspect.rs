//! `wasm-hone inspect`.

use std::path::PathBuf;

use wasm_hone::toolbox::inspect;

use super::{Input, ListingFormat, Output};
use crate::commands::Run;
use crate::failure::Result;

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
    Features(File),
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
            Subject::Features(file) => read(file)?.ask(inspect::features),
            Subject::Func { file, name } => {
                Input::binary(Some(&file))?.ask(|binary| inspect::function(binary, &name))
            }
        }?;
        self.output.write(self.format.show(&listing))
    }
}
