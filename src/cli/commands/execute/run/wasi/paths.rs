//! Paths, each within an open folder.

use std::fs::File;

use cap_std::fs::{Dir, Metadata, OpenOptions};

use super::abi::{self, Errno, Result};
use super::descriptors::Descriptor;

const FOLLOW_LINKS: u64 = 1;

const CREATE: u64 = 1;
const FOLDER: u64 = 2;
const EXCLUSIVE: u64 = 4;
const TRUNCATE: u64 = 8;

pub(super) fn metadata(dir: &Dir, path: &str, lookup: u64) -> Result<Metadata> {
    Ok(if lookup & FOLLOW_LINKS != 0 { dir.metadata(path)? } else { dir.symlink_metadata(path)? })
}

/// The file or folder at `path`, to set its times.
pub(super) fn handle(dir: &Dir, path: &str, lookup: u64) -> Result<File> {
    if metadata(dir, path, lookup)?.is_symlink() {
        return Err(Errno::NotSupported);
    }
    Ok(dir.open(path)?.into_std())
}

pub(super) fn open(
    dir: &Dir,
    path: &str,
    lookup: u64,
    how: u64,
    rights: u64,
    flags: u64,
) -> Result<Descriptor> {
    let has = |bits: u64| how & bits == bits;
    let writes = rights & abi::RIGHT_TO_WRITE != 0 || has(TRUNCATE);
    let existing = metadata(dir, path, lookup).ok();
    match existing {
        Some(_) if has(CREATE | EXCLUSIVE) => return Err(Errno::Exists),
        Some(found) if found.is_symlink() => return Err(Errno::Loop),
        Some(found) if found.is_dir() && writes && !has(FOLDER) => return Err(Errno::IsFolder),
        _ if has(FOLDER) || existing.as_ref().is_some_and(Metadata::is_dir) => {
            return Ok(Descriptor::Folder {
                dir: dir.open_dir(path)?,
                granted_as: None,
                listing: Vec::new(),
            });
        }
        _ => {}
    }
    let creates = has(CREATE) && existing.is_none();
    let mut options = OpenOptions::new();
    options.read(rights & abi::RIGHT_TO_READ != 0 || !writes).write(writes || creates);
    options.append(writes && flags & abi::APPEND != 0).create(creates).create_new(has(CREATE | EXCLUSIVE));
    let file = dir.open_with(path, &options)?.into_std();
    if has(TRUNCATE) && file.metadata()?.is_file() {
        file.set_len(0)?;
    }
    Ok(Descriptor::File { file, rights, flags })
}

pub(super) fn symlink(dir: &Dir, target: &str, path: &str) -> Result {
    #[cfg(not(windows))]
    let made = dir.symlink(target, path);
    #[cfg(windows)]
    let made = dir.symlink_file(target, path);
    Ok(made?)
}
