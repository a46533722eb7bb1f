//! The fuzzer's command line.

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;
use wasm_hone_fuzz::{Campaign, Result};

/// Run modules before and after random passes, and compare what they do
#[derive(Parser)]
struct Arguments {
    #[command(flatten)]
    campaign: Campaign,
    /// Check this file, such as a reduced failure, in place of making cases
    #[arg(long, value_name = "FILE")]
    replay: Option<PathBuf>,
}

/// Returns whether all was well.
fn run(Arguments { campaign, replay: file }: Arguments) -> Result<bool> {
    if let Some(path) = file {
        let input =
            std::fs::read(&path).map_err(|error| format!("cannot read {}: {error}", path.display()))?;
        let failure = campaign.replay(&input)?;
        println!("{}", failure.as_deref().unwrap_or("no difference"));
        return Ok(failure.is_none());
    }
    // A panic in the optimizer is reported with its case, and recurs at every step of reducing it.
    let usual = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if panic.location().is_some_and(|place| place.file().starts_with("fuzz")) {
            usual(panic);
        }
    }));
    let tally = campaign.run()?;
    print!("{tally}");
    tally.failures.iter().for_each(|failure| print!("\n{failure}"));
    Ok(tally.failures.is_empty())
}

fn main() -> ExitCode {
    match run(Arguments::parse()) {
        Ok(true) => ExitCode::SUCCESS,
        Ok(false) => ExitCode::FAILURE,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}
