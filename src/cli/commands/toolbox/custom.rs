//! `wasm-hone custom`.

use std::path::PathBuf;

use wasm_hone::toolbox::sections::{self, Place, Section, Spliced};

use super::Output;
use crate::commands::Run;
use crate::failure::{Failure, Result, warn};
use crate::files;
use crate::input::Input;

/// Get, add or remove a custom section; all other bytes stay as they are
#[derive(clap::Args)]
pub(super) struct Custom {
    #[command(subcommand)]
    action: Action,
    #[command(flatten)]
    output: Output,
}

#[derive(clap::Args)]
struct Target {
    /// The module or component, in binary or text; - is standard input
    file: PathBuf,
    /// The section's name
    name: String,
}

#[derive(clap::Args)]
struct Selection {
    #[command(flatten)]
    target: Target,
    /// Only the section that has this id in `inspect customs`
    #[arg(long, value_name = "N")]
    id: Option<usize>,
}

#[derive(clap::Args)]
#[group(multiple = false)]
struct Placement {
    /// Put it before all other sections
    #[arg(long)]
    first: bool,
    /// Put it before this section: a kind, such as `code`, or a custom section's name
    #[arg(long, value_name = "SECTION")]
    before: Option<String>,
    /// Put it after this section
    #[arg(long, value_name = "SECTION")]
    after: Option<String>,
    /// Put it in place of the sections of its name, if there are any
    #[arg(long)]
    replace: bool,
}

impl Placement {
    fn place(&self) -> Place<'_> {
        match self {
            Self { first: true, .. } => Place::First,
            Self { replace: true, .. } => Place::Replacing,
            Self { before: Some(section), .. } => Place::Before(section),
            Self { after: Some(section), .. } => Place::After(section),
            _ => Place::Last,
        }
    }
}

#[derive(clap::Subcommand)]
enum Action {
    /// Write the contents of the sections of this name, one after another
    Get(Selection),
    /// Add a section, by default at the end
    Add {
        #[command(flatten)]
        target: Target,
        /// The file that has its contents; - is standard input
        datafile: PathBuf,
        #[command(flatten)]
        placement: Placement,
    },
    /// Remove the sections of this name
    Remove(Selection),
}

impl Run for Custom {
    fn run(self) -> Result {
        match self.action {
            Action::Get(Selection { target, id }) => {
                let input = Input::binary(Some(&target.file))?;
                let found = input.ask(|binary| sections::find_custom(binary, &target.name, id))?;
                if found.len() > 1 {
                    warn(format_args!(
                        "{} sections have this name, and are joined; --id picks one",
                        found.len()
                    ));
                }
                let data = found.iter().map(Section::data).collect::<Vec<_>>().concat();
                let is_plain = |character: char| !character.is_control() || matches!(character, '\n' | '\t');
                let is_text = str::from_utf8(&data).is_ok_and(|text| text.chars().all(is_plain));
                if is_text { self.output.write(data) } else { self.output.write_binary(&[&data]) }
            }
            Action::Add { target, datafile, placement } => {
                if files::is_standard_stream(&target.file) && files::is_standard_stream(&datafile) {
                    return Err(Failure::new("the module and the data cannot both be standard input"));
                }
                let (input, data) = (Input::binary(Some(&target.file))?, files::read(&datafile)?);
                let added =
                    input.ask(|binary| Spliced::adding(binary, &target.name, &data, placement.place()))?;
                self.output.write_binary(&added.pieces())
            }
            Action::Remove(Selection { target, id }) => {
                let input = Input::binary(Some(&target.file))?;
                self.output
                    .write_binary(&input.ask(|binary| Spliced::removing(binary, &target.name, id))?.pieces())
            }
        }
    }
}
