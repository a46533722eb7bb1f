//! The user's command, which tells whether a module is still of interest.

use std::ffi::OsString;
use std::fs::{self, File};
use std::process::{Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

use tempfile::TempDir;

use crate::failure::{Failure, Result};

pub(super) struct TestCommand<'a> {
    words: &'a [OsString],
    wanted_text: Option<&'a str>,
    wanted_status: ExitStatus,
    timeout: Option<Duration>,
    folder: TempDir,
}

impl<'a> TestCommand<'a> {
    /// Learns how the command `words` ends on `input`, and how long it takes.
    pub(super) fn calibrate(
        words: &'a [OsString],
        wanted_text: Option<&'a str>,
        timeout: Option<Duration>,
        input: &[u8],
    ) -> Result<Self> {
        let folder = tempfile::Builder::new().prefix("wasm-hone-reduce-").tempdir()?;
        let mut test = Self { words, wanted_text, wanted_status: ExitStatus::default(), timeout, folder };
        let start = Instant::now();
        let (status, has_text) = test
            .run(input)?
            .ok_or_else(|| Failure::new("the command timed out on the input; raise --timeout"))?;
        if !has_text {
            return Err(Failure::new(format!(
                "the command does not print {:?} on the input",
                wanted_text.unwrap_or_default()
            )));
        }
        test.wanted_status = status;
        test.timeout = timeout.or(Some(start.elapsed() * 10 + Duration::from_secs(1)));
        Ok(test)
    }

    pub(super) fn accepts(&self, module: &[u8]) -> Result<bool> {
        Ok(self.run(module)? == Some((self.wanted_status, true)))
    }

    /// How the command ends on `module` and whether it printed the text, unless it takes too long.
    fn run(&self, module: &[u8]) -> Result<Option<(ExitStatus, bool)>> {
        let (path, log) = (self.folder.path().join("candidate.wasm"), self.folder.path().join("output"));
        fs::write(&path, module)?;
        let place = |word: &OsString| match word.to_str() {
            Some(text) if text.contains("{}") => text.replace("{}", &path.to_string_lossy()).into(),
            _ => word.clone(),
        };
        let mut words: Vec<OsString> = self.words.iter().map(place).collect();
        if words == self.words {
            words.push(path.into());
        }
        // A file and not a pipe, which a command that prints much would fill.
        let output = File::create(&log)?;
        let mut command = Command::new(&words[0]);
        command.args(&words[1..]).stdin(Stdio::null()).stdout(output.try_clone()?).stderr(output);
        let mut child = command
            .spawn()
            .map_err(|error| Failure::new(format!("cannot run {}: {error}", words[0].display())))?;
        let start = Instant::now();
        let status = loop {
            if let Some(status) = child.try_wait()? {
                break status;
            }
            if self.timeout.is_some_and(|timeout| start.elapsed() > timeout) {
                child.kill().and_then(|()| child.wait())?;
                return Ok(None);
            }
            std::thread::sleep(
                (start.elapsed() / 16).clamp(Duration::from_micros(200), Duration::from_millis(50)),
            );
        };
        let printed = fs::read(log)?;
        Ok(Some((
            status,
            self.wanted_text.is_none_or(|text| String::from_utf8_lossy(&printed).contains(text)),
        )))
    }
}
