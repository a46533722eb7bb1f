//! A temporary folder to run the binary in.

use std::fs;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use tempfile::TempDir;

pub const BINARY: &str = env!("CARGO_BIN_EXE_wasm-hone");
pub const PRIMES: &str = include_str!("../../examples/primes.wat");

pub fn binary_of(text: &str) -> Vec<u8> {
    wasm_hone_formats::parse_text(text.as_bytes()).unwrap()
}

pub fn contains(bytes: &[u8], part: impl AsRef<[u8]>) -> bool {
    bytes.windows(part.as_ref().len()).any(|window| window == part.as_ref())
}

#[derive(Debug)]
pub struct Finished {
    pub code: Option<i32>,
    pub stdout: Vec<u8>,
    pub stderr: String,
}

impl Finished {
    pub fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        let stderr = String::from_utf8_lossy(&output.stderr).into_owned();
        Self { code: output.status.code(), stdout: output.stdout, stderr }
    }

    #[track_caller]
    pub fn succeeded(self) -> Self {
        assert_eq!(self.code, Some(0), "{}{}", self.text(), self.stderr);
        self
    }

    /// Asserts exit 1, with an error that has `message` in it and is no bug.
    #[track_caller]
    pub fn failed_with(self, message: &str) {
        assert_eq!(self.code, Some(1), "expected `{message}`: {}", self.stderr);
        assert!(
            self.stderr.contains("error: ") && self.stderr.contains(message),
            "no `{message}` in: {}",
            self.stderr
        );
        assert!(!self.stderr.contains("internal error"), "{}", self.stderr);
    }

    pub fn text(&self) -> String {
        String::from_utf8_lossy(&self.stdout).into_owned()
    }
}

pub struct Sandbox(TempDir);

impl Sandbox {
    /// A folder whose file `in` holds `input`.
    pub fn with(input: impl AsRef<[u8]>) -> Self {
        let sandbox = Self(TempDir::new().unwrap());
        sandbox.write("in", input);
        sandbox
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::write(self.path(name), contents).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    pub fn names(&self) -> Vec<String> {
        let entries = fs::read_dir(self.0.path()).unwrap();
        let mut names: Vec<_> =
            entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    /// `program` with the words of `args`, to be run in this folder.
    pub fn command(&self, program: impl AsRef<std::ffi::OsStr>, args: &str) -> Command {
        let mut command = Command::new(program);
        command.args(args.split_whitespace()).current_dir(self.0.path()).stdin(Stdio::null());
        command.env_remove("BINARYEN_CORES").env("WASM_HONE_VERIFY_EACH", "1");
        command
    }

    pub fn run(&self, args: &str) -> Finished {
        Finished::of(&mut self.command(BINARY, args))
    }

    /// What a successful run on `in` writes.
    #[track_caller]
    pub fn output(&self, flags: &str) -> Vec<u8> {
        self.run(&format!("in {flags} -o -")).succeeded().stdout
    }
}
