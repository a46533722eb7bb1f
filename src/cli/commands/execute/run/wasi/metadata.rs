//! What WASI says about a file.

use std::fs::{File, FileTimes};
use std::time::{Duration, SystemTime};

use cap_std::fs::{Dir, FileType, Metadata};

use super::abi::{Errno, Result, record};
use super::clocks::since_epoch;

pub(super) const UNKNOWN: u64 = 0;
pub(super) const CHARACTER_DEVICE: u64 = 2;
const FOLDER: u64 = 3;
const REGULAR_FILE: u64 = 4;
const SYMBOLIC_LINK: u64 = 7;

pub(super) fn kind(ty: FileType) -> u64 {
    match ty {
        _ if ty.is_dir() => FOLDER,
        _ if ty.is_file() => REGULAR_FILE,
        _ if ty.is_symlink() => SYMBOLIC_LINK,
        _ => UNKNOWN,
    }
}

/// The device, the inode and the number of links.
#[cfg(unix)]
fn identity(metadata: &Metadata) -> [u64; 3] {
    use cap_std::fs::MetadataExt;
    [metadata.dev(), metadata.ino(), metadata.nlink()]
}

#[cfg(not(unix))]
fn identity(_: &Metadata) -> [u64; 3] {
    [0, 0, 1]
}

pub(super) fn filestat(metadata: &Metadata) -> Vec<u8> {
    let [device, inode, links] = identity(metadata);
    let [accessed, modified] = [metadata.accessed(), metadata.modified()]
        .map(|time| time.map_or(0, |time| since_epoch(time.into_std())));
    record(&[device, inode, kind(metadata.file_type()), links, metadata.len(), accessed, modified, modified])
}

/// The record for each entry of `dir`, in the order of their names.
pub(super) fn entries(dir: &Dir) -> Result<Vec<Vec<u8>>> {
    let mut found = Vec::new();
    for entry in dir.entries()? {
        let entry = entry?;
        found.push((entry.file_name().to_string_lossy().into_owned(), entry.metadata()?));
    }
    found.sort_by(|(a, _), (b, _)| a.cmp(b));
    let own = dir.dir_metadata()?;
    let all = [(".".to_owned(), own.clone()), ("..".to_owned(), own)].into_iter().chain(found);
    let encode = |(next, (name, metadata)): (u64, (String, Metadata))| {
        let header =
            record(&[next, identity(&metadata)[1], name.len() as u64 | kind(metadata.file_type()) << 32]);
        [header, name.into_bytes()].concat()
    };
    Ok((1..).zip(all).map(encode).collect())
}

/// `flags` has two bits for each time: set it as given, and set it to now.
pub(super) fn set_times(file: &File, accessed: u64, modified: u64, flags: u64) -> Result {
    let chosen = |nanoseconds, bits| match bits & 3 {
        0 => Ok(None),
        1 => SystemTime::UNIX_EPOCH
            .checked_add(Duration::from_nanos(nanoseconds))
            .map(Some)
            .ok_or(Errno::Invalid),
        2 => Ok(Some(SystemTime::now())),
        _ => Err(Errno::Invalid),
    };
    let times = chosen(accessed, flags)?.into_iter().fold(FileTimes::new(), FileTimes::set_accessed);
    Ok(file.set_times(chosen(modified, flags >> 2)?.into_iter().fold(times, FileTimes::set_modified))?)
}
