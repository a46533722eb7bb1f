//! Commands that translate a module or look inside it.

mod binaryen;
mod custom;
mod inspect;
mod size;
mod text;

use std::borrow::Cow;
use std::io::IsTerminal;
use std::path::{Path, PathBuf};

use wasm_hone::toolbox::{self, Listing};

use super::Command;
use crate::failure::{Failure, Result};
use crate::files;
pub(crate) use binaryen::{wasm_as_args, wasm_dis_args};

pub(super) const COMMANDS: &[Command] = &[
    Command::new::<text::Parse>("parse"),
    Command::new::<text::Print>("print"),
    Command::new::<text::Validate>("validate"),
    Command::new::<inspect::Inspect>("inspect"),
    Command::new::<custom::Custom>("custom"),
    Command::new::<size::Size>("size"),
];

/// An input file, which errors are told about.
struct Input {
    name: String,
    bytes: Vec<u8>,
}

impl Input {
    /// Reads the file as it is; without a path, standard input.
    fn read(path: Option<&Path>) -> Result<Self> {
        if path.is_none() && std::io::stdin().is_terminal() {
            return Err(Failure::new("no input; name a .wasm or .wat file, or see --help"));
        }
        let path = path.unwrap_or(Path::new("-"));
        Ok(Self { name: files::input_name(path), bytes: files::read(path)? })
    }

    /// Reads the file, and translates it if it is text.
    fn binary(path: Option<&Path>) -> Result<Self> {
        let mut input = Self::read(path)?;
        if let Cow::Owned(binary) = input.ask(toolbox::to_binary)? {
            input.bytes = binary;
        }
        Ok(input)
    }

    fn ask<'a, T>(
        &'a self,
        tool: impl FnOnce(&'a [u8]) -> std::result::Result<T, toolbox::Error>,
    ) -> Result<T> {
        tool(&self.bytes).map_err(|error| self.failure(error))
    }

    fn failure(&self, error: toolbox::Error) -> Failure {
        Failure::new(format!("{}: {error}", self.name))
    }
}

#[derive(clap::Args)]
struct Output {
    /// Where to write; standard output without it, or as -
    #[arg(short, long, value_name = "FILE", global = true)]
    output: Option<PathBuf>,
}

impl Output {
    fn write(&self, bytes: impl AsRef<[u8]>) -> Result {
        files::write(&[(self.output.as_deref().unwrap_or(Path::new("-")), bytes.as_ref())])
    }

    /// Like `write`, but a terminal gets the bytes only if `-o -` asks for it.
    fn write_binary(&self, bytes: &[u8]) -> Result {
        if self.output.is_none() && std::io::stdout().is_terminal() {
            return Err(Failure::new("the output is binary; give `-o FILE`, or `-o -` to show it anyway"));
        }
        self.write(bytes)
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
