//! Reading input, and writing output whole or not at all. The path `-` is the standard stream.

use std::fs::{self, File, OpenOptions};
use std::io::{self, ErrorKind, Read, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::failure::{Failure, Result};

/// The most symbolic links that a path may go through, as on Linux.
const MAX_LINKS: usize = 40;

pub(crate) fn is_standard_stream(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// How a message names the input at `path`.
pub(crate) fn input_name(path: &Path) -> String {
    if is_standard_stream(path) { "standard input".into() } else { path.display().to_string() }
}

/// Reads a file, or standard input.
pub(crate) fn read(path: &Path) -> Result<Vec<u8>> {
    let read = if is_standard_stream(path) {
        let mut bytes = Vec::new();
        io::stdin().lock().read_to_end(&mut bytes).map(|_| bytes)
    } else {
        fs::read(path)
    };
    read.map_err(|error| Failure::new(format!("cannot read {}: {error}", input_name(path))))
}

/// Writes to standard output. If the reader has gone, as `head` does, the program ends quietly.
pub(crate) fn print(bytes: impl AsRef<[u8]>) -> Result {
    let mut stdout = io::stdout().lock();
    stdout.write_all(bytes.as_ref()).and_then(|()| stdout.flush()).map_err(|error| match error.kind() {
        ErrorKind::BrokenPipe => Failure::Exit(0),
        _ => Failure::new(format!("cannot write to standard output: {error}")),
    })
}

/// Writes each file whole or not at all. No file is replaced before all have been written beside
/// their places.
pub(crate) fn write(outputs: &[(&Path, &[u8])]) -> Result {
    let outputs: Vec<_> = outputs.iter().map(|(path, bytes)| (*path, std::slice::from_ref(bytes))).collect();
    write_pieces(&outputs)
}

/// Like [`write`], with each file's contents in pieces.
pub(crate) fn write_pieces(outputs: &[(&Path, &[&[u8]])]) -> Result {
    let failure = |path: &Path, error| Failure::new(format!("cannot write {}: {error}", path.display()));
    let (streams, files): (Vec<_>, Vec<_>) =
        outputs.iter().copied().partition(|(path, _)| is_standard_stream(path));
    let staged =
        files.iter().map(|&(path, pieces)| stage(path, pieces).map_err(|error| failure(path, error)));
    for (staged, (path, pieces)) in staged.collect::<Result<Vec<_>>>()?.into_iter().zip(files) {
        let written = match staged {
            Staged::Replacement(file, target) => file.persist(target).map(drop).map_err(|error| error.error),
            Staged::Stream(mut stream) => pieces.iter().try_for_each(|piece| stream.write_all(piece)),
        };
        written.map_err(|error| failure(path, error))?;
    }
    streams.into_iter().flat_map(|(_, pieces)| pieces).try_for_each(print)
}

enum Staged {
    /// The finished contents, and the file that they are to replace.
    Replacement(NamedTempFile, PathBuf),
    /// A device or a pipe, which cannot be replaced.
    Stream(File),
}

fn stage(path: &Path, pieces: &[&[u8]]) -> io::Result<Staged> {
    let existing = match fs::metadata(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => None,
        metadata => Some(metadata?),
    };
    let Some(target) = follow_links(path)?.filter(|_| existing.as_ref().is_none_or(fs::Metadata::is_file))
    else {
        return OpenOptions::new().append(true).open(path).map(Staged::Stream);
    };
    if existing.is_some() {
        // Renaming would replace a file that its mode protects.
        OpenOptions::new().write(true).open(&target)?;
    }
    let folder = target.parent().unwrap_or(Path::new(""));
    // Opened by hand, so that a new file gets the usual mode and not a temporary file's private one.
    let create = |path: &Path| OpenOptions::new().write(true).create_new(true).open(path);
    let mut file = tempfile::Builder::new().prefix(".wasm-hone-").make_in(folder, create)?;
    if let Some(existing) = existing {
        file.as_file().set_permissions(existing.permissions())?;
    }
    pieces.iter().try_for_each(|piece| file.as_file_mut().write_all(piece))?;
    Ok(Staged::Replacement(file, target))
}

/// The file that `path` leads to, which need not exist; nothing if it stands for an open descriptor,
/// as `/dev/stdout` does.
fn follow_links(path: &Path) -> io::Result<Option<PathBuf>> {
    let mut path = path.to_owned();
    for _ in 0..MAX_LINKS {
        if path.starts_with("/dev/fd") || path.starts_with("/proc") {
            return Ok(None);
        }
        let Ok(next) = fs::read_link(&path) else { return Ok(Some(path)) };
        path.pop();
        path.push(next);
    }
    Err(io::Error::other("too many levels of symbolic links"))
}
