//! `wasm-hone addr2line`.

mod trace;

use std::io::{BufRead, IsTerminal};
use std::path::{Path, PathBuf};

use wasm_hone_debuginfo::{Binary, SourceMap, Symbolizer};

use super::{Command, Run};
use crate::failure::{Failure, Result, warn};
use crate::files;

pub(super) const COMMANDS: &[Command] = &[Command::new::<Addr2Line>("addr2line")];

/// Show the function, file and line of code offsets, or of a stack trace on standard input
#[derive(clap::Args)]
struct Addr2Line {
    /// The module that ran
    file: PathBuf,
    /// Offsets, as 0x1f, @1f or 31. Without any, reads them or a stack trace from standard input
    #[arg(value_name = "ADDRESS")]
    addresses: Vec<String>,
    /// Count from the start of the code section, as DWARF does, not from that of the module
    #[arg(long)]
    code_section_relative: bool,
    /// The module that holds the DWARF [default: the one that the module links to]
    #[arg(long, value_name = "FILE")]
    debug_file: Option<PathBuf>,
    /// The source map [default: the one that the module links to]
    #[arg(long, value_name = "FILE")]
    source_map: Option<PathBuf>,
}

impl Run for Addr2Line {
    fn run(self) -> Result {
        let reads_input = self.addresses.is_empty();
        if reads_input && (std::io::stdin().is_terminal() || files::is_standard_stream(&self.file)) {
            return Err(Failure::new("no address; give some, or pipe a stack trace in"));
        }
        let bytes = files::read(&self.file)?;
        let module = outline(&self.file, &bytes)?;
        let split = self.companion(self.debug_file.as_deref(), module.external_dwarf_url())?;
        let mut symbolizer = Symbolizer::new(module.clone());
        let unusable = |what, path: &Path, error| {
            warn(format!("the {what} in {} cannot be used: {error}", path.display()))
        };
        let (path, holder) = match &split {
            Some((path, bytes)) => (path, outline(path, bytes)?),
            None => (&self.file, module.clone()),
        };
        if holder.has_dwarf() {
            symbolizer.use_dwarf(&holder).unwrap_or_else(|error| unusable("DWARF", path, error));
        } else if split.is_some() {
            warn(format!("{} has no DWARF", path.display()));
        }
        if let Some((path, json)) = self.companion(self.source_map.as_deref(), module.source_map_url())? {
            SourceMap::parse(&json).map_or_else(
                |error| unusable("source map", &path, error),
                |map| symbolizer.use_source_map(map),
            );
        }

        let base = if self.code_section_relative { module.code_start() } else { 0 };
        let describe = |word: &str| {
            let offset = trace::address(word).and_then(|address| address.checked_add(base));
            let offset = offset
                .ok_or_else(|| Failure::new(format!("`{word}` is not an address; write 0x1f, @1f or 31")))?;
            let frames = frames(&symbolizer, offset, "")?;
            if frames.is_empty() {
                return Err(Failure::new(format!(
                    "{word} is not in a function of {}",
                    files::input_name(&self.file)
                )));
            }
            files::print(format!("{word}: {}", frames.replace("\n(", "\n  (")))
        };
        if !reads_input {
            return self.addresses.iter().try_for_each(|word| describe(word));
        }
        for line in std::io::stdin().lock().split(b'\n') {
            let line = line?;
            let line = String::from_utf8_lossy(&line);
            let line = line.trim_end();
            if trace::address(line.trim_start()).is_some() {
                describe(line.trim_start())?;
                continue;
            }
            let indent = format!("{}    ", &line[..line.len() - line.trim_start().len()]);
            let frames =
                trace::frame_offset(line).map(|offset| frames(&symbolizer, offset, &indent)).transpose()?;
            files::print(format!("{line}\n{}", frames.unwrap_or_default()))?;
        }
        Ok(())
    }
}

impl Addr2Line {
    /// Reads the file that a flag names, or else the one that the module links to. A link is followed
    /// only on the disk: as a path from the module's folder, or by its last part.
    fn companion(&self, named: Option<&Path>, url: Option<&str>) -> Result<Option<(PathBuf, Vec<u8>)>> {
        let linked = || {
            let (url, folder) = (url?, self.file.parent()?);
            let path = url.split(['?', '#']).next()?;
            let found = [path, path.rsplit('/').next()?]
                .map(|path| folder.join(path))
                .into_iter()
                .find(|path| path.is_file());
            if found.is_none() {
                warn(format!("the module links to {}, which is not beside it", url.escape_debug()));
            }
            found
        };
        named
            .map(Path::to_owned)
            .or_else(linked)
            .map(|path| files::read(&path).map(|bytes| (path, bytes)))
            .transpose()
    }
}

fn outline<'a>(path: &Path, bytes: &'a [u8]) -> Result<Binary<'a>> {
    Binary::new(bytes).map_err(|error| Failure::new(format!("{}: {error}", files::input_name(path))))
}

/// A line for each frame at `offset`, innermost first.
fn frames(symbolizer: &Symbolizer<'_>, offset: u32, indent: &str) -> Result<String> {
    let frames =
        symbolizer.frames(offset).map_err(|error| Failure::new(format!("the DWARF is damaged: {error}")))?;
    let prefixes = [""].into_iter().chain(std::iter::repeat("(inlined by) "));
    Ok(frames.iter().zip(prefixes).map(|(frame, prefix)| format!("{indent}{prefix}{frame}\n")).collect())
}
