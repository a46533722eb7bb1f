//! The way from input to output: `read`, `transform`, `write`.

mod component;
mod debug;
mod execute;
mod read;
mod transform;
mod write;

use std::path::PathBuf;

use wasm_hone_debuginfo::SourceMap;
use wasm_hone_formats as formats;
use wasm_hone_passes::{Outcome, PassStats, catch_panic};

use crate::{Error, Format, Options};
pub(crate) use component::at_offset;
pub(crate) use write::encoding;

/// An optimized module, and what else the passes gave.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Optimized {
    /// The module, in the [`Format`] that was asked for. It has been validated.
    pub bytes: Vec<u8>,
    /// What was skipped, dropped or doubtful.
    pub warnings: Vec<String>,
    /// What passes such as `--metrics` have to say; the command line prints it on standard output.
    pub printed: String,
    /// The files that passes such as `--symbolmap`, and `--output-source-map` and `--split-debug`, ask
    /// the caller to write, with their contents.
    pub files: Vec<(PathBuf, Vec<u8>)>,
    /// What each pass did, by name, if [`Options::record_stats`] asked for it.
    pub stats: Vec<PassStats>,
}

impl Optimized {
    fn warn(&mut self, warnings: impl IntoIterator<Item = String>) {
        let mut seen: std::collections::HashSet<String> = self.warnings.iter().cloned().collect();
        self.warnings.extend(warnings.into_iter().filter(|warning| seen.insert(warning.clone())));
    }

    /// Adds what one run of a queue gave.
    fn absorb(&mut self, outcome: Outcome) {
        self.warn(outcome.warnings);
        self.printed.push_str(&outcome.printed);
        for (path, contents) in outcome.files {
            self.files.retain(|(earlier, _)| *earlier != path);
            self.files.push((path, contents));
        }
        for new in outcome.stats {
            match self.stats.binary_search_by_key(&new.name, |stats| stats.name) {
                Ok(index) => self.stats[index] += &new,
                Err(index) => self.stats.insert(index, new),
            }
        }
    }
}

/// Reads a module, in binary or text, runs the queue of `options` on it, and writes it. Given a
/// component, does so for each core module in it, and leaves the rest as it was.
///
/// The work runs on the current rayon pool:
///
/// ```
/// use wasm_hone::{Options, optimize};
///
/// let pool = rayon::ThreadPoolBuilder::new().num_threads(2).build()?;
/// let options = Options::from_args(["-O3"])?;
/// let optimized = pool.install(|| optimize(b"(module)", &options))?;
/// assert_eq!(optimized.bytes, b"\0asm\x01\0\0\0");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// Bad input gives [`Error::Input`] or [`Error::NotWasm`], and a module that a pass cannot handle
/// [`Error::Refused`]. A panic or invalid output gives [`Error::Internal`]; the passes may then be
/// run a second time, to find the one at fault. Output past a limit of engines gives
/// [`Error::TooLarge`], also after a second run, which shares locals.
pub fn optimize(input: &[u8], options: &Options) -> Result<Optimized, Error> {
    match attempt(input, options) {
        Err(unplaced @ Error::Internal { pass: None, .. }) if !options.settings.verify_each => {
            let placed = attempt(input, &options.clone().verify_each(true)).err();
            Err(placed.filter(|error| matches!(error, Error::Internal { .. })).unwrap_or(unplaced))
        }
        // The reader and many passes add locals freely, and only the levels share them afterwards.
        Err(Error::TooLarge { .. }) => attempt(input, &options.clone().pass("coalesce-locals")?),
        result => result,
    }
}

fn attempt(input: &[u8], options: &Options) -> Result<Optimized, Error> {
    let run = || {
        let mut optimized = Optimized { warnings: options.warnings.clone(), ..Optimized::default() };
        let (binary, source_map) = match optimize_module(input, options, &mut optimized) {
            Err(Error::Input(formats::Error::Component)) => {
                component::optimize_component(input, options, &mut optimized).map(|binary| (binary, None))
            }
            result => result,
        }?;
        optimized.bytes = match options.format {
            Format::Binary => binary,
            text => match &source_map {
                Some(map) => formats::print_located_text(&binary, text == Format::Text, map),
                None => formats::print_text(&binary, text == Format::Text),
            }
            .map_err(|error| match error {
                formats::Error::Invalid { is_past_limit: true, .. } => Error::Input(error),
                _ => Error::internal(format!("the output cannot be printed: {error}")),
            })?
            .into_bytes(),
        };
        Ok(optimized)
    };
    catch_panic(run).unwrap_or_else(|message| Err(Error::internal(message)))
}

fn optimize_module(
    input: &[u8],
    options: &Options,
    optimized: &mut Optimized,
) -> Result<(Vec<u8>, Option<SourceMap>), Error> {
    let debug = debug::read(input, options, optimized)?;
    let mut module = read::read(input, debug.as_ref(), options, optimized)?;
    let before = options.fuzz_exec.then(|| module.clone());
    transform::transform(&mut module, options, optimized)?;
    let (output, source_map) = write::write(module, debug.as_ref(), options, optimized)?;
    if let Some(before) = before {
        execute::check(&before, &output, options, optimized)?;
    }
    Ok((output, source_map))
}
