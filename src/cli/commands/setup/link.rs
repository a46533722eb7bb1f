//! `wasm-hone link`.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

use crate::commands::Run;
use crate::failure::{Failure, Result};
use crate::files;
use crate::stand_ins::STAND_INS;

/// Make links named wasm-opt, wasm-as, wasm-dis and wasm-ctor-eval, so that build tools find wasm-hone
#[derive(clap::Args)]
pub(super) struct Link {
    /// A folder that is early on PATH; it is made if it is missing
    #[arg(value_hint = clap::ValueHint::DirPath)]
    dir: PathBuf,
    /// Replace what is already there
    #[arg(long)]
    force: bool,
}

impl Run for Link {
    fn run(self) -> Result {
        let binary = env::current_exe().and_then(fs::canonicalize)?;
        let names = ["wasm-opt"].into_iter().chain(STAND_INS.iter().map(|&(name, _)| name));
        let links: Vec<PathBuf> =
            names.map(|name| self.dir.join(name).with_extension(env::consts::EXE_EXTENSION)).collect();
        let is_ours = |link: &Path| fs::canonicalize(link).is_ok_and(|target| target == binary);
        if let Some(taken) =
            links.iter().find(|link| !self.force && !is_ours(link) && link.symlink_metadata().is_ok())
        {
            return Err(Failure::new(format!("{} exists; pass --force to replace it", taken.display())));
        }
        for link in &links {
            if !is_ours(link) {
                make_link(&binary, &self.dir, link)
                    .map_err(|error| Failure::new(format!("cannot make {}: {error}", link.display())))?;
            }
        }
        files::print(
            links
                .iter()
                .map(|link| format!("{} -> {}\n", link.display(), binary.display()))
                .collect::<String>(),
        )
    }
}

/// Makes the link under another name first, so that what it replaces is never missing.
fn make_link(binary: &Path, dir: &Path, link: &Path) -> io::Result<()> {
    fs::create_dir_all(dir)?;
    #[cfg(unix)]
    let make = |path: &Path| std::os::unix::fs::symlink(binary, path);
    // Symbolic links need a privilege on Windows.
    #[cfg(not(unix))]
    let make = |path: &Path| fs::hard_link(binary, path).or_else(|_| fs::copy(binary, path).map(drop));
    tempfile::Builder::new().make_in(dir, make)?.persist(link).map_err(|error| error.error)
}
