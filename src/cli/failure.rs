//! How a command fails, and what the user then sees.

use std::fmt::Display;
use std::io::Write;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::process::ExitCode;
use std::sync::OnceLock;

use wasm_hone::toolbox::printable_lines;

pub(crate) type Result<T = ()> = std::result::Result<T, Failure>;

const BUG_ADVICE: &str = "this is a bug in wasm-hone, not in your module; please report it with the command line \
                          and the input, which `wasm-hone reduce` can make small";

/// Why a command stopped. `?` makes one from any error.
#[derive(Debug)]
pub(crate) enum Failure {
    /// Print `error: ` and this, and exit with 1.
    Message(String),
    /// Exit with this code; all has been said.
    Exit(u8),
}

impl Failure {
    pub(crate) fn new(message: impl Display) -> Self {
        Self::Message(message.to_string())
    }

    /// The failure to optimize the input called `input`.
    pub(crate) fn optimizing(input: impl Display, error: wasm_hone::Error) -> Self {
        match &error {
            wasm_hone::Error::Internal { pass, .. } => {
                let detour = pass.as_ref().map(|pass| format!("\nnote: --skip-pass={pass} may avoid it"));
                Self::new(format!("{input}: {error}{}{}", bug_notes(), detour.unwrap_or_default()))
            }
            _ => Self::new(format!("{input}: {error}")),
        }
    }
}

impl<E: std::error::Error> From<E> for Failure {
    fn from(error: E) -> Self {
        Self::new(error)
    }
}

/// How a command ends that has `printed` the results of checks. A closed pipe hides no failure.
pub(crate) fn verdict(has_failed: bool, printed: Result) -> Result {
    match printed {
        Ok(()) | Err(Failure::Exit(_)) if has_failed => Err(Failure::Exit(1)),
        printed => printed,
    }
}

/// Writes to standard error, with control characters escaped, since a message may quote the input.
/// There is no place to report that this failed.
pub(crate) fn tell(text: impl Display) {
    _ = writeln!(std::io::stderr(), "{}", printable_lines(&text.to_string()));
}

pub(crate) fn warn(message: impl Display) {
    tell(format_args!("warning: {message}"));
}

/// The place and the message of the first panic.
static PANIC: OnceLock<(String, String)> = OnceLock::new();

fn bug_notes() -> String {
    let place = PANIC.get().map(|(place, _)| format!("\nnote: the panic was at {place}"));
    format!("{}\nnote: {BUG_ADVICE}", place.unwrap_or_default())
}

/// Runs `command` and reports how it ended. A panic is reported as a bug, once.
pub(crate) fn exit_code(command: impl FnOnce() -> Result) -> ExitCode {
    if std::env::var_os("RUST_BACKTRACE").is_none() {
        std::panic::set_hook(Box::new(|panic| {
            let place = panic.location().map(ToString::to_string).unwrap_or_default();
            _ = PANIC.set((place, panic.payload_as_str().unwrap_or_default().to_owned()));
        }));
    }
    let result = catch_unwind(AssertUnwindSafe(command)).unwrap_or_else(|_| {
        let message = PANIC.get().map_or("panic", |(_, message)| message);
        Err(Failure::new(format!("internal error: {message}{}", bug_notes())))
    });
    match result {
        Ok(()) => ExitCode::SUCCESS,
        Err(Failure::Exit(code)) => ExitCode::from(code),
        Err(Failure::Message(message)) => {
            tell(format_args!("error: {message}"));
            ExitCode::FAILURE
        }
    }
}
