//! WASI's numbers, and checked access to the module's memory.

use std::io::{self, ErrorKind};
use std::ops::Range;

pub(super) type Result<T = ()> = std::result::Result<T, Errno>;

pub(super) const FROM_START: u64 = 0;
pub(super) const FROM_CURRENT: u64 = 1;
pub(super) const FROM_END: u64 = 2;

pub(super) const APPEND: u64 = 1;

pub(super) const RIGHT_TO_READ: u64 = 1 << 1;
pub(super) const RIGHT_TO_SEEK: u64 = 1 << 2;
pub(super) const RIGHT_TO_TELL: u64 = 1 << 5;
pub(super) const RIGHT_TO_WRITE: u64 = 1 << 6;
pub(super) const ALL_RIGHTS: u64 = (1 << 30) - 1;

#[derive(Clone, Copy, Debug)]
pub(super) enum Errno {
    Access = 2,
    Again = 6,
    BadDescriptor = 8,
    Busy = 10,
    Exists = 20,
    Fault = 21,
    TooLarge = 22,
    NotUtf8 = 25,
    Interrupted = 27,
    Invalid = 28,
    Io = 29,
    IsFolder = 31,
    Loop = 32,
    NameTooLong = 37,
    NotFound = 44,
    NoSpace = 51,
    NotFolder = 54,
    NotEmpty = 55,
    NotSocket = 57,
    NotSupported = 58,
    Pipe = 64,
    ReadOnly = 69,
    NotSeekable = 70,
    CrossesDevices = 75,
    NotCapable = 76,
}

impl From<io::Error> for Errno {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            // This is how cap-std refuses a path that leads out of its folder.
            ErrorKind::PermissionDenied if error.raw_os_error().is_none() => Self::NotCapable,
            ErrorKind::PermissionDenied => Self::Access,
            ErrorKind::WouldBlock => Self::Again,
            ErrorKind::ResourceBusy => Self::Busy,
            ErrorKind::AlreadyExists => Self::Exists,
            ErrorKind::FileTooLarge => Self::TooLarge,
            ErrorKind::Interrupted => Self::Interrupted,
            ErrorKind::InvalidInput => Self::Invalid,
            ErrorKind::IsADirectory => Self::IsFolder,
            ErrorKind::InvalidFilename => Self::NameTooLong,
            ErrorKind::NotFound => Self::NotFound,
            ErrorKind::StorageFull => Self::NoSpace,
            ErrorKind::NotADirectory => Self::NotFolder,
            ErrorKind::DirectoryNotEmpty => Self::NotEmpty,
            ErrorKind::Unsupported => Self::NotSupported,
            ErrorKind::BrokenPipe => Self::Pipe,
            ErrorKind::ReadOnlyFilesystem => Self::ReadOnly,
            ErrorKind::NotSeekable => Self::NotSeekable,
            ErrorKind::CrossesDevices => Self::CrossesDevices,
            _ => Self::Io,
        }
    }
}

/// The module's memory. Addresses and lengths are 32-bit numbers, so their sums cannot overflow.
pub(super) struct Guest<'a>(pub(super) &'a mut [u8]);

impl Guest<'_> {
    fn range(&self, address: u64, len: u64) -> Result<Range<usize>> {
        let end = Some(address + len).filter(|&end| end <= self.0.len() as u64).ok_or(Errno::Fault)?;
        Ok(address as usize..end as usize)
    }

    pub(super) fn bytes(&self, address: u64, len: u64) -> Result<&[u8]> {
        Ok(&self.0[self.range(address, len)?])
    }

    pub(super) fn bytes_mut(&mut self, address: u64, len: u64) -> Result<&mut [u8]> {
        let range = self.range(address, len)?;
        Ok(&mut self.0[range])
    }

    pub(super) fn text(&self, address: u64, len: u64) -> Result<&str> {
        str::from_utf8(self.bytes(address, len)?).map_err(|_| Errno::NotUtf8)
    }

    /// The little-endian number of `len` bytes, which are at most eight.
    pub(super) fn number(&self, address: u64, len: u64) -> Result<u64> {
        Ok(self.bytes(address, len)?.iter().rev().fold(0, |number, &byte| number << 8 | u64::from(byte)))
    }

    /// The buffers that `count` I/O vectors name, but for the empty ones.
    pub(super) fn buffers(&self, vectors: u64, count: u64) -> impl Iterator<Item = Result<Range<usize>>> {
        let buffer = move |index| {
            self.range(self.number(vectors + 8 * index, 4)?, self.number(vectors + 8 * index + 4, 4)?)
        };
        (0..count).map(buffer).filter(|buffer| !buffer.as_ref().is_ok_and(Range::is_empty))
    }

    pub(super) fn put(&mut self, address: u64, bytes: &[u8]) -> Result {
        self.bytes_mut(address, bytes.len() as u64)?.copy_from_slice(bytes);
        Ok(())
    }

    pub(super) fn put_u32(&mut self, address: u64, value: u64) -> Result {
        self.put(address, &(value as u32).to_le_bytes())
    }

    pub(super) fn put_u64(&mut self, address: u64, value: u64) -> Result {
        self.put(address, &value.to_le_bytes())
    }

    pub(super) fn put_sizes(&mut self, strings: &[String], count: u64, size: u64) -> Result {
        self.put_u32(count, strings.len() as u64)?;
        self.put_u32(size, strings.iter().map(|string| string.len() as u64 + 1).sum())
    }

    pub(super) fn put_strings(&mut self, strings: &[String], pointers: u64, mut buffer: u64) -> Result {
        for (index, string) in (0..).zip(strings) {
            self.put_u32(pointers + 4 * index, buffer)?;
            self.put(buffer, &[string.as_bytes(), &[0]].concat())?;
            buffer += string.len() as u64 + 1;
        }
        Ok(())
    }
}

/// A WASI record, given as 64-bit words.
pub(super) fn record(words: &[u64]) -> Vec<u8> {
    words.iter().flat_map(|word| word.to_le_bytes()).collect()
}

/// Copies as much of `bytes` as `buffer` has room for, and returns how much that is.
pub(super) fn copy_what_fits(bytes: &[u8], buffer: &mut [u8]) -> u64 {
    let len = bytes.len().min(buffer.len());
    buffer[..len].copy_from_slice(&bytes[..len]);
    len as u64
}
