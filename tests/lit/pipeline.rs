//! The small shell that `;; RUN:` lines are written in.

use std::fs;
use std::io::{Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use clap::Parser;
use litcheck_filecheck::litcheck::diagnostics::{FileName, SourceLanguage};
use litcheck_filecheck::litcheck::reporting::PrintDiagnostic;
use litcheck_filecheck::{Config, Options, Test};
use tempfile::TempDir;

use crate::source;

/// What a command wrote, and whether it succeeded. `Err` beside this is a failure that `not` cannot
/// turn around: a crash, a bug or a mistake in the test.
#[derive(Default)]
struct Finished {
    succeeded: bool,
    stdout: Vec<u8>,
    stderr: String,
}

impl Finished {
    fn success(stdout: Vec<u8>) -> Self {
        Self { succeeded: true, stdout, ..Self::default() }
    }

    fn failure(stderr: String) -> Self {
        Self { stderr, ..Self::default() }
    }
}

/// Runs the lines of one test, in a temporary folder of its own.
pub struct Shell {
    path: PathBuf,
    pub source: String,
    scratch: TempDir,
}

impl Shell {
    pub fn new(path: &Path) -> Result<Self, String> {
        let source = String::from_utf8_lossy(&read(path)?).into_owned();
        Ok(Self {
            path: path.to_owned(),
            source,
            scratch: TempDir::new().map_err(|error| error.to_string())?,
        })
    }

    /// Runs a pipeline, every command of which must succeed, and returns the last one's output.
    pub fn run(&self, line: &str) -> Result<Vec<u8>, String> {
        let run = || {
            let words: Vec<String> = source::words(line)?.iter().map(|word| self.substitute(word)).collect();
            let words: Vec<&str> = words.iter().map(String::as_str).collect();
            words.split(|word| *word == "|").try_fold(Vec::new(), |stdin, command| {
                let Finished { succeeded, stdout, stderr } = self.command(command, &stdin)?;
                if succeeded {
                    Ok(stdout)
                } else {
                    Err(format!("{}{stderr}", String::from_utf8_lossy(&stdout)))
                }
            })
        };
        run().map_err(|problem: String| format!("RUN: {line}\n{problem}"))
    }

    fn substitute(&self, word: &str) -> String {
        word.replace("%s", &self.path.to_string_lossy())
            .replace("%S", &self.path.parent().expect("a file is in a folder").to_string_lossy())
            .replace("%t", &self.scratch.path().join("t").to_string_lossy())
    }

    fn read(&self, path: &str) -> Result<Vec<u8>, String> {
        read(&self.scratch.path().join(path))
    }

    fn command(&self, words: &[&str], stdin: &[u8]) -> Result<Finished, String> {
        match *words {
            [ref command @ .., ">", path] => {
                let finished = self.command(command, stdin)?;
                fs::write(self.scratch.path().join(path), &finished.stdout)
                    .map_err(|error| error.to_string())?;
                Ok(Finished { stdout: Vec::new(), ..finished })
            }
            ["not", ref command @ ..] => {
                let mut finished = self.command(command, stdin)?;
                finished.succeeded = !finished.succeeded;
                finished.stderr += "the command succeeded, but was to fail";
                Ok(finished)
            }
            ["foreach", path, ref command @ ..] => self.foreach(&self.read(path)?, command),
            ["wasm-hone", ref args @ ..] => self.wasm_hone(args, stdin),
            ["filecheck", path, ref args @ ..] => filecheck(path, &self.read(path)?, args, stdin),
            ["cat", path] => self.read(path).map(Finished::success),
            ["cmp" | "diff", first, second] if self.read(first)? == self.read(second)? => {
                Ok(Finished::success(Vec::new()))
            }
            ["cmp" | "diff", first, second] => Ok(Finished::failure(format!("{first} and {second} differ"))),
            _ => Err(format!("`{}` is none of the commands in lit-tests/README.md", words.join(" "))),
        }
    }

    /// Runs `command` once for each module in `file`, which it gets as standard input.
    fn foreach(&self, file: &[u8], command: &[&str]) -> Result<Finished, String> {
        let text = String::from_utf8_lossy(file);
        let lines: Vec<&str> = text.lines().collect();
        let modules = source::modules(&lines);
        if modules.is_empty() {
            return Err("no line starts with `(module`".into());
        }
        let mut stdout = Vec::new();
        for module in modules {
            // Blank lines in front keep the line numbers in messages true.
            let stdin = "\n".repeat(module.start) + &lines[module].join("\n");
            let finished = self.command(command, stdin.as_bytes())?;
            if !finished.succeeded {
                return Ok(finished);
            }
            stdout.extend(finished.stdout);
        }
        Ok(Finished::success(stdout))
    }

    fn wasm_hone(&self, args: &[&str], stdin: &[u8]) -> Result<Finished, String> {
        let run = || {
            let (mut reader, writer) = std::io::pipe()?;
            let stderr = if args.contains(&"2>&1") { writer.try_clone()?.into() } else { Stdio::piped() };
            let mut child = Command::new(env!("CARGO_BIN_EXE_wasm-hone"))
                .args(args.iter().filter(|arg| **arg != "2>&1"))
                .env("WASM_HONE_VERIFY_EACH", "1")
                .current_dir(self.scratch.path())
                .stdin(Stdio::piped())
                .stdout(writer)
                .stderr(stderr)
                .spawn()?;
            let mut input = child.stdin.take().expect("it is piped");
            std::thread::scope(|scope| {
                // The command need not read its input.
                scope.spawn(move || _ = input.write_all(stdin));
                let waiting = scope.spawn(|| child.wait_with_output());
                let mut stdout = Vec::new();
                reader.read_to_end(&mut stdout)?;
                waiting.join().expect("waiting does not panic").map(|output| (output, stdout))
            })
        };
        let (output, stdout) =
            run().map_err(|error: std::io::Error| format!("cannot run wasm-hone: {error}"))?;
        let stderr = String::from_utf8_lossy(&output.stderr).into_owned();
        let said = format!("{}{stderr}", String::from_utf8_lossy(&stdout));
        if output.status.code().is_none() || (!output.status.success() && said.contains("internal error")) {
            return Err(format!("{}\n{said}", output.status));
        }
        Ok(Finished { succeeded: output.status.success(), stdout, stderr })
    }
}

fn read(path: &Path) -> Result<Vec<u8>, String> {
    fs::read(path).map_err(|error| format!("cannot read {}: {error}", path.display()))
}

fn filecheck(path: &str, checks: &[u8], args: &[&str], input: &[u8]) -> Result<Finished, String> {
    let options = Options::try_parse_from(args).map_err(|error| error.to_string())?;
    let config = Config { options, ..Config::default() };
    let load = |name: &str, bytes: &[u8]| {
        let text = String::from_utf8_lossy(bytes).into_owned();
        config.source_manager().load(SourceLanguage::Unknown, FileName::from(name.to_owned()), text)
    };
    Ok(match Test::new(load(path, checks), &config).verify(load("the output", input)) {
        Ok(_) => Finished::success(Vec::new()),
        Err(report) => Finished::failure(PrintDiagnostic::new_without_color(report).to_string()),
    })
}
