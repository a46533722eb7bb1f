//! Runs the `;; RUN:` lines of every `.wast` file under lit-tests/, which has a README.

mod pipeline;
mod refresh;
mod source;

use std::fs;
use std::path::{Path, PathBuf};

use libtest_mimic::{Arguments, Trial};

use pipeline::Shell;

fn main() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("lit-tests");
    // scripts/refresh-checks names the tests to refresh, one a line.
    let to_refresh = std::env::var("WASM_HONE_REFRESH_CHECKS").ok();
    let trials = tests_under(&root).into_iter().filter_map(|path| {
        let name = path.strip_prefix(&root).expect("it was found there").to_string_lossy().replace('\\', "/");
        let Some(names) = &to_refresh else { return Some(Trial::test(name, move || Ok(run(&path)?))) };
        let refresh = move || Ok(refresh::refresh(&path).and_then(|()| run(&path))?);
        names.lines().any(|listed| listed == name).then(|| Trial::test(name, refresh))
    });
    libtest_mimic::run(&Arguments::from_args(), trials.collect()).exit()
}

fn tests_under(folder: &Path) -> Vec<PathBuf> {
    let mut tests = Vec::new();
    for entry in fs::read_dir(folder).expect("the folder can be listed") {
        let path = entry.expect("the folder can be listed").path();
        if path.is_dir() && !path.ends_with("inputs") {
            tests.extend(tests_under(&path));
        } else if path.extension().is_some_and(|extension| extension == "wast") {
            tests.push(path);
        }
    }
    tests.sort();
    tests
}

fn run(path: &Path) -> Result<(), String> {
    let shell = Shell::new(path)?;
    let lines = source::run_lines(&shell.source);
    if lines.is_empty() {
        return Err("the file has no `;; RUN:` line".into());
    }
    if !lines.iter().any(|line| line.contains("filecheck")) && shell.source.contains(";; CHECK") {
        return Err("the file has CHECK lines, but no RUN line ends in filecheck".into());
    }
    lines.iter().try_for_each(|line| shell.run(line).map(drop))
}
