//! WASI preview 1, for any engine. The module reaches no file but through the folders that it is
//! granted, which `cap-std` keeps it inside, and no socket.

mod abi;
mod clocks;
mod descriptors;
mod metadata;
mod paths;

use std::collections::BTreeMap;
use std::time::Instant;

use cap_std::fs::Dir;
use wasm_hone_ir::{Import, Type};

use crate::failure::{self, Failure};
use abi::{Errno, Guest, Result};
use descriptors::Descriptor;

/// What a module can see of the system.
pub(super) struct Wasi {
    args: Vec<String>,
    environment: Vec<String>,
    descriptors: BTreeMap<u64, Descriptor>,
    started: Instant,
}

impl Wasi {
    /// `variables` and `folders` are as `--env` and `--dir` give them.
    pub(super) fn new(args: Vec<String>, variables: &[String], folders: &[String]) -> failure::Result<Self> {
        let assignment = |variable: &String| match variable.contains('=') {
            true => Some(variable.clone()),
            false => Some(format!("{variable}={}", std::env::var(variable).ok()?)),
        };
        let mut descriptors = vec![Descriptor::Stdin, Descriptor::Stdout, Descriptor::Stderr];
        for folder in folders {
            let (host, guest) = folder.split_once("::").unwrap_or((folder, folder));
            let dir = Dir::open_ambient_dir(host, cap_std::ambient_authority())
                .map_err(|error| Failure::new(format!("cannot open the folder {host}: {error}")))?;
            descriptors.push(Descriptor::Folder { dir, granted_as: Some(guest.into()), listing: Vec::new() });
        }
        let (environment, descriptors) =
            (variables.iter().filter_map(assignment).collect(), (0..).zip(descriptors).collect());
        Ok(Self { args, environment, descriptors, started: Instant::now() })
    }
}

/// The module called `proc_exit`.
#[derive(Clone, Copy, Debug, thiserror::Error)]
#[error("exit with {0}")]
pub(super) struct Exit(pub(super) u32);

impl Exit {
    /// The code for our own process, which is 0 only if the module's is.
    pub(super) fn code(self) -> u8 {
        u8::try_from(self.0).unwrap_or(u8::MAX)
    }
}

type Body = fn(&mut Wasi, &mut Guest<'_>, &[u64]) -> Result;

pub(super) struct Function {
    name: &'static str,
    pub(super) params: &'static [Type],
    /// None for `proc_exit`.
    body: Option<Body>,
}

impl Function {
    pub(super) fn results(&self) -> &'static [Type] {
        if self.body.is_some() { &[Type::I32] } else { &[] }
    }

    /// Takes the arguments without their signs, and returns the error number.
    pub(super) fn call(
        &self,
        wasi: &mut Wasi,
        memory: &mut [u8],
        args: &[u64],
    ) -> std::result::Result<i32, Exit> {
        let body = self.body.ok_or_else(|| Exit(args[0] as u32))?;
        Ok(body(wasi, &mut Guest(memory), args).map_or_else(|errno| errno as i32, |()| 0))
    }
}

pub(super) fn find(import: &Import) -> Option<&'static Function> {
    FUNCTIONS.iter().find(|function| import.is("wasi_snapshot_preview1", function.name))
}

/// A row is `name(parameter: type, ..) => body;`.
macro_rules! functions {
    (|$wasi:ident, $guest:ident| $($name:ident($($param:tt: $ty:ident),*) => $body:expr;)*) => {
        #[allow(unused_variables)]
        const FUNCTIONS: &[Function] = &[
            Function { name: "proc_exit", params: &[Type::I32], body: None },
            $(Function {
                name: stringify!($name),
                params: &[$(Type::$ty),*],
                body: Some(|$wasi, $guest, args| match *args {
                    [$($param),*] => $body,
                    _ => Err(Errno::Invalid),
                }),
            },)*
        ];
    };
}

functions! { |wasi, guest|
    args_get(pointers: I32, buffer: I32) => guest.put_strings(&wasi.args, pointers, buffer);
    args_sizes_get(count: I32, size: I32) => guest.put_sizes(&wasi.args, count, size);
    environ_get(pointers: I32, buffer: I32) => guest.put_strings(&wasi.environment, pointers, buffer);
    environ_sizes_get(count: I32, size: I32) => guest.put_sizes(&wasi.environment, count, size);
    clock_res_get(clock: I32, out: I32) => wasi.now(clock).and_then(|_| guest.put_u64(out, clocks::RESOLUTION));
    clock_time_get(clock: I32, _: I64, out: I32) => guest.put_u64(out, wasi.now(clock)?);
    poll_oneoff(asked: I32, events: I32, count: I32, out: I32) => {
        let ready = wasi.poll(guest, asked, events, count)?;
        guest.put_u32(out, ready)
    };
    random_get(buffer: I32, len: I32) => getrandom::fill(guest.bytes_mut(buffer, len)?).map_err(|_| Errno::Io);
    sched_yield() => Ok(());
    proc_raise(_: I32) => Err(Errno::NotSupported);

    fd_advise(fd: I32, _: I64, _: I64, _: I32) => wasi.file(fd).map(drop);
    fd_allocate(fd: I32, offset: I64, len: I64) => wasi.allocate(fd, offset.checked_add(len).ok_or(Errno::Invalid)?);
    fd_close(fd: I32) => wasi.descriptors.remove(&fd).map(drop).ok_or(Errno::BadDescriptor);
    fd_datasync(fd: I32) => Ok(wasi.descriptor(fd)?.handle()?.sync_data()?);
    fd_sync(fd: I32) => Ok(wasi.descriptor(fd)?.handle()?.sync_all()?);
    fd_fdstat_get(fd: I32, out: I32) => guest.put(out, &wasi.descriptor(fd)?.fdstat()?);
    fd_fdstat_set_flags(fd: I32, flags: I32) => wasi.descriptor(fd)?.set_flags(flags);
    fd_fdstat_set_rights(fd: I32, _: I64, _: I64) => wasi.descriptor(fd).and(Err(Errno::NotSupported));
    fd_filestat_get(fd: I32, out: I32) => guest.put(out, &wasi.descriptor(fd)?.filestat()?);
    fd_filestat_set_size(fd: I32, size: I64) => Ok(wasi.file(fd)?.set_len(size)?);
    fd_filestat_set_times(fd: I32, accessed: I64, modified: I64, flags: I32) => {
        metadata::set_times(&wasi.descriptor(fd)?.handle()?, accessed, modified, flags)
    };
    fd_prestat_get(fd: I32, out: I32) => guest.put_u64(out, (wasi.granted_name(fd)?.len() as u64) << 32);
    fd_prestat_dir_name(fd: I32, out: I32, len: I32) => {
        guest.put(out, Some(wasi.granted_name(fd)?).filter(|name| name.len() as u64 <= len).ok_or(Errno::NameTooLong)?)
    };
    fd_read(fd: I32, vectors: I32, count: I32, out: I32) => wasi.descriptor(fd)?.read(guest, [vectors, count, out]);
    fd_write(fd: I32, vectors: I32, count: I32, out: I32) => wasi.descriptor(fd)?.write(guest, [vectors, count, out]);
    fd_pread(fd: I32, vectors: I32, count: I32, offset: I64, out: I32) => {
        wasi.at_offset(fd, offset, |file| file.read(guest, [vectors, count, out]))
    };
    fd_pwrite(fd: I32, vectors: I32, count: I32, offset: I64, out: I32) => {
        wasi.at_offset(fd, offset, |file| file.write(guest, [vectors, count, out]))
    };
    fd_readdir(fd: I32, buffer: I32, len: I32, cookie: I64, out: I32) => {
        let used = wasi.descriptor(fd)?.list(guest.bytes_mut(buffer, len)?, cookie)?;
        guest.put_u32(out, used)
    };
    fd_renumber(fd: I32, to: I32) => wasi.renumber(fd, to);
    fd_seek(fd: I32, offset: I64, whence: I32, out: I32) => guest.put_u64(out, wasi.seek(fd, offset as i64, whence)?);
    fd_tell(fd: I32, out: I32) => guest.put_u64(out, wasi.seek(fd, 0, abi::FROM_CURRENT)?);

    path_create_directory(fd: I32, path: I32, len: I32) => Ok(wasi.dir(fd)?.create_dir(guest.text(path, len)?)?);
    path_remove_directory(fd: I32, path: I32, len: I32) => Ok(wasi.dir(fd)?.remove_dir(guest.text(path, len)?)?);
    path_unlink_file(fd: I32, path: I32, len: I32) => Ok(wasi.dir(fd)?.remove_file(guest.text(path, len)?)?);
    path_filestat_get(fd: I32, lookup: I32, path: I32, len: I32, out: I32) => {
        let found = paths::metadata(wasi.dir(fd)?, guest.text(path, len)?, lookup)?;
        guest.put(out, &metadata::filestat(&found))
    };
    path_filestat_set_times(fd: I32, lookup: I32, path: I32, len: I32, accessed: I64, modified: I64, flags: I32) => {
        metadata::set_times(&paths::handle(wasi.dir(fd)?, guest.text(path, len)?, lookup)?, accessed, modified, flags)
    };
    path_open(fd: I32, lookup: I32, path: I32, len: I32, how: I32, rights: I64, _: I64, flags: I32, out: I32) => {
        guest.bytes_mut(out, 4)?;
        let opened = paths::open(wasi.dir(fd)?, guest.text(path, len)?, lookup, how, rights, flags)?;
        guest.put_u32(out, wasi.add(opened))
    };
    path_link(fd: I32, _: I32, old: I32, old_len: I32, new_fd: I32, new: I32, len: I32) => {
        Ok(wasi.dir(fd)?.hard_link(guest.text(old, old_len)?, wasi.dir(new_fd)?, guest.text(new, len)?)?)
    };
    path_rename(fd: I32, old: I32, old_len: I32, new_fd: I32, new: I32, len: I32) => {
        Ok(wasi.dir(fd)?.rename(guest.text(old, old_len)?, wasi.dir(new_fd)?, guest.text(new, len)?)?)
    };
    path_symlink(target: I32, target_len: I32, fd: I32, path: I32, len: I32) => {
        paths::symlink(wasi.dir(fd)?, guest.text(target, target_len)?, guest.text(path, len)?)
    };
    path_readlink(fd: I32, path: I32, len: I32, buffer: I32, room: I32, out: I32) => {
        let target = wasi.dir(fd)?.read_link(guest.text(path, len)?)?;
        let used = abi::copy_what_fits(target.to_string_lossy().as_bytes(), guest.bytes_mut(buffer, room)?);
        guest.put_u32(out, used)
    };

    sock_accept(fd: I32, _: I32, _: I32) => wasi.descriptor(fd).and(Err(Errno::NotSocket));
    sock_recv(fd: I32, _: I32, _: I32, _: I32, _: I32, _: I32) => wasi.descriptor(fd).and(Err(Errno::NotSocket));
    sock_send(fd: I32, _: I32, _: I32, _: I32, _: I32) => wasi.descriptor(fd).and(Err(Errno::NotSocket));
    sock_shutdown(fd: I32, _: I32) => wasi.descriptor(fd).and(Err(Errno::NotSocket));
}
