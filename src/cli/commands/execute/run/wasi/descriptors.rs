//! Open files, folders and standard streams.

use std::fs::File;
use std::io::{self, IsTerminal, Read, Seek, SeekFrom, Write};

use cap_std::fs::{Dir, Metadata};

use super::abi::{self, Errno, Guest, Result, record};
use super::{Wasi, metadata};

pub(super) enum Descriptor {
    Stdin,
    Stdout,
    Stderr,
    File {
        file: File,
        rights: u64,
        flags: u64,
    },
    /// `listing` has the entries as they were when a listing last began, so that removing some does
    /// not make it skip others.
    Folder {
        dir: Dir,
        granted_as: Option<String>,
        listing: Vec<Vec<u8>>,
    },
}

impl Wasi {
    pub(super) fn descriptor(&mut self, fd: u64) -> Result<&mut Descriptor> {
        self.descriptors.get_mut(&fd).ok_or(Errno::BadDescriptor)
    }

    pub(super) fn file(&mut self, fd: u64) -> Result<&mut File> {
        match self.descriptor(fd)? {
            Descriptor::File { file, .. } => Ok(file),
            Descriptor::Folder { .. } => Err(Errno::BadDescriptor),
            _ => Err(Errno::NotSeekable),
        }
    }

    pub(super) fn dir(&self, fd: u64) -> Result<&Dir> {
        match self.descriptors.get(&fd).ok_or(Errno::BadDescriptor)? {
            Descriptor::Folder { dir, .. } => Ok(dir),
            _ => Err(Errno::NotFolder),
        }
    }

    pub(super) fn granted_name(&self, fd: u64) -> Result<&[u8]> {
        match self.descriptors.get(&fd) {
            Some(Descriptor::Folder { granted_as: Some(name), .. }) => Ok(name.as_bytes()),
            _ => Err(Errno::BadDescriptor),
        }
    }

    /// Gives `descriptor` the lowest free number.
    pub(super) fn add(&mut self, descriptor: Descriptor) -> u64 {
        let fd =
            (0..).zip(self.descriptors.keys()).take_while(|&(wanted, &taken)| wanted == taken).count() as u64;
        self.descriptors.insert(fd, descriptor);
        fd
    }

    pub(super) fn renumber(&mut self, fd: u64, to: u64) -> Result {
        self.descriptor(to)?;
        let moved = self.descriptors.remove(&fd).ok_or(Errno::BadDescriptor)?;
        self.descriptors.insert(to, moved);
        Ok(())
    }

    pub(super) fn seek(&mut self, fd: u64, offset: i64, whence: u64) -> Result<u64> {
        let position = match whence {
            abi::FROM_START => SeekFrom::Start(offset.try_into().map_err(|_| Errno::Invalid)?),
            abi::FROM_CURRENT => SeekFrom::Current(offset),
            abi::FROM_END => SeekFrom::End(offset),
            _ => return Err(Errno::Invalid),
        };
        Ok(self.file(fd)?.seek(position)?)
    }

    /// Reads or writes at `offset`, and leaves the file's position as it was.
    pub(super) fn at_offset(
        &mut self,
        fd: u64,
        offset: u64,
        transfer: impl FnOnce(&mut Descriptor) -> Result,
    ) -> Result {
        let position = self.file(fd)?.stream_position()?;
        self.file(fd)?.seek(SeekFrom::Start(offset))?;
        let result = transfer(self.descriptor(fd)?);
        self.file(fd)?.seek(SeekFrom::Start(position))?;
        result
    }

    pub(super) fn allocate(&mut self, fd: u64, size: u64) -> Result {
        let file = self.file(fd)?;
        Ok(file.set_len(size.max(file.metadata()?.len()))?)
    }
}

impl Descriptor {
    /// The file or folder, to sync it or set its times.
    pub(super) fn handle(&self) -> Result<File> {
        match self {
            Self::File { file, .. } => Ok(file.try_clone()?),
            Self::Folder { dir, .. } => Ok(dir.open(".")?.into_std()),
            _ => Err(Errno::Invalid),
        }
    }

    pub(super) fn read(&mut self, guest: &mut Guest<'_>, [vectors, count, out]: [u64; 3]) -> Result {
        let buffers = guest.buffers(vectors, count).collect::<Result<Vec<_>>>()?;
        let mut total = 0;
        for buffer in buffers {
            let buffer = &mut guest.0[buffer];
            let (read, may_go_on) = match self {
                // A second read could block although there is something to return.
                Self::Stdin => (io::stdin().read(buffer)?, false),
                Self::File { file, rights, .. } if *rights & abi::RIGHT_TO_READ != 0 => {
                    (file.read(buffer)?, true)
                }
                Self::Folder { .. } => return Err(Errno::IsFolder),
                _ => return Err(Errno::BadDescriptor),
            };
            total += read as u64;
            if !may_go_on || read < buffer.len() {
                break;
            }
        }
        guest.put_u32(out, total)
    }

    pub(super) fn write(&mut self, guest: &mut Guest<'_>, [vectors, count, out]: [u64; 3]) -> Result {
        let sink: &mut dyn Write = match self {
            Self::Stdout => &mut io::stdout().lock(),
            Self::Stderr => &mut io::stderr().lock(),
            Self::File { file, rights, .. } if *rights & abi::RIGHT_TO_WRITE != 0 => file,
            _ => return Err(Errno::BadDescriptor),
        };
        let mut total = 0;
        for buffer in guest.buffers(vectors, count).collect::<Result<Vec<_>>>()? {
            total += buffer.len() as u64;
            sink.write_all(&guest.0[buffer])?;
        }
        sink.flush()?;
        guest.put_u32(out, total)
    }

    fn metadata(&self) -> Result<Option<Metadata>> {
        Ok(match self {
            Self::File { file, .. } => Some(Metadata::from_file(file)?),
            Self::Folder { dir, .. } => Some(dir.dir_metadata()?),
            _ => None,
        })
    }

    fn kind(&self) -> Result<u64> {
        let is_terminal = match self {
            Self::Stdin => io::stdin().is_terminal(),
            Self::Stdout => io::stdout().is_terminal(),
            Self::Stderr => io::stderr().is_terminal(),
            _ => false,
        };
        let of_stream = if is_terminal { metadata::CHARACTER_DEVICE } else { metadata::UNKNOWN };
        Ok(self.metadata()?.map_or(of_stream, |found| metadata::kind(found.file_type())))
    }

    fn flags(&self) -> u64 {
        if let Self::File { flags, .. } = self { *flags } else { 0 }
    }

    pub(super) fn fdstat(&self) -> Result<Vec<u8>> {
        let (rights, inherited) = match self {
            Self::File { rights, .. } => (*rights, 0),
            Self::Folder { .. } => (abi::ALL_RIGHTS, abi::ALL_RIGHTS),
            // C libraries take a device that cannot seek for a terminal.
            _ => (abi::ALL_RIGHTS & !(abi::RIGHT_TO_SEEK | abi::RIGHT_TO_TELL), 0),
        };
        Ok(record(&[self.kind()? | self.flags() << 16, rights, inherited]))
    }

    /// Flags are fixed when a file is opened.
    pub(super) fn set_flags(&self, flags: u64) -> Result {
        if flags == self.flags() { Ok(()) } else { Err(Errno::NotSupported) }
    }

    pub(super) fn filestat(&self) -> Result<Vec<u8>> {
        Ok(match self.metadata()? {
            Some(found) => metadata::filestat(&found),
            None => record(&[0, 0, self.kind()?, 1, 0, 0, 0, 0]),
        })
    }

    /// Fills `buffer` with a folder's entries from number `cookie` on, and returns the bytes used.
    pub(super) fn list(&mut self, buffer: &mut [u8], cookie: u64) -> Result<u64> {
        let Self::Folder { dir, listing, .. } = self else { return Err(Errno::NotFolder) };
        if cookie == 0 || listing.is_empty() {
            *listing = metadata::entries(dir)?;
        }
        let mut used = 0;
        for entry in listing.iter().skip(cookie.try_into().unwrap_or(usize::MAX)) {
            used += abi::copy_what_fits(entry, &mut buffer[used as usize..]);
            if used as usize == buffer.len() {
                break;
            }
        }
        Ok(used)
    }
}
