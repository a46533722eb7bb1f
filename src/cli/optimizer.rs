//! The default command, which takes wasm-opt's arguments.

use std::ffi::OsString;
use std::path::Path;
use std::time::Instant;

use wasm_hone::command_line::CommandLine;

use crate::failure::{Failure, Result, tell, warn};
use crate::input::Input;
use crate::{Program, environment, files, help, progress, report};

pub(crate) fn run(program: Program, args: Vec<OsString>) -> Result {
    let line = CommandLine::parse(environment::base_options(), args)?;
    if line.version {
        return files::print(help::version(program));
    }
    if line.help {
        return files::print(help::help(program));
    }
    environment::thread_pool(line.threads)?.use_current_thread().build_global()?;

    let input = Input::read(line.input.as_deref())?;
    let start = Instant::now();
    let optimized =
        progress::show(line.options, line.quiet, |options| wasm_hone::optimize(input.bytes(), options))
            .map_err(|error| Failure::optimizing(input.name(), error))?;
    let elapsed = start.elapsed();

    if !line.quiet {
        optimized.warnings.iter().for_each(warn);
        if line.output.is_none() {
            warn("nothing is written without `-o FILE`");
        }
    }
    // Files come first, so that a closed pipe cannot keep them from being written.
    let mut outputs: Vec<(&Path, &[u8])> = vec![(Path::new("-"), optimized.printed.as_bytes())];
    outputs.extend(optimized.files.iter().map(|(path, bytes)| (path.as_path(), bytes.as_slice())));
    outputs.extend(line.output.as_deref().map(|path| (path, optimized.bytes.as_slice())));
    files::write(&outputs)?;

    if line.report || line.time_passes {
        tell(report::passes(&optimized.stats, elapsed, line.report));
    }
    if line.report {
        tell(report::sizes(input.bytes(), &optimized.bytes)?);
    }
    Ok(())
}
