//! Commands that translate a module or look inside it.

mod custom;
mod inspect;
mod size;
mod text;

use std::io::IsTerminal;
use std::path::{Path, PathBuf};

use wasm_hone::toolbox::Listing;

use super::Command;
use crate::failure::{Failure, Result};
use crate::files;

pub(super) const COMMANDS: &[Command] = &[
    Command::new::<text::Parse>("parse"),
    Command::new::<text::Print>("print"),
    Command::new::<text::Validate>("validate"),
    Command::new::<inspect::Inspect>("inspect"),
    Command::new::<custom::Custom>("custom"),
    Command::new::<size::Size>("size"),
];

#[derive(clap::Args)]
struct Output {
    /// Where to write; standard output without it, or as -
    #[arg(short, long, value_name = "FILE", global = true)]
    output: Option<PathBuf>,
}

impl Output {
    fn path(&self) -> &Path {
        self.output.as_deref().unwrap_or(Path::new("-"))
    }

    fn write(&self, bytes: impl AsRef<[u8]>) -> Result {
        files::write(&[(self.path(), bytes.as_ref())])
    }

    /// Writes `pieces` one after another. A terminal gets them only if `-o -` asks for it.
    fn write_binary(&self, pieces: &[&[u8]]) -> Result {
        if self.output.is_none() && std::io::stdout().is_terminal() {
            return Err(Failure::new("the output is binary; give `-o FILE`, or `-o -` to show it anyway"));
        }
        files::write_pieces(&[(self.path(), pieces)])
    }
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum ListingFormat {
    Table,
    Csv,
    Json,
}

impl ListingFormat {
    fn show(self, listing: &Listing) -> String {
        match self {
            Self::Table => listing.to_table(),
            Self::Csv => listing.to_csv(),
            Self::Json => listing.to_json(),
        }
    }
}
