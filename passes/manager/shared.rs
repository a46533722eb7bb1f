//! The state of one run, and how a pass's failure is caught and kept.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::stats::Ledger;
use crate::{Error, Outcome, Progress};

/// What every pass of one run shares.
pub(super) struct Shared<'a> {
    pub(super) outcome: Mutex<Outcome>,
    pub(super) ledger: Mutex<Ledger>,
    /// The first internal error. Once there is one, no further function pass runs.
    failure: Mutex<Option<Error>>,
    pub(super) has_failed: AtomicBool,
    pub(super) on_progress: &'a (dyn Fn(Progress<'_>) + Sync),
    /// The current stage, and how many there are.
    pub(super) stage: (AtomicUsize, usize),
}

impl<'a> Shared<'a> {
    pub(super) fn new(stages: usize, on_progress: &'a (dyn Fn(Progress<'_>) + Sync)) -> Self {
        let (outcome, ledger, failure, has_failed, stage) = Default::default();
        Self { outcome, ledger, failure, has_failed, on_progress, stage: (stage, stages) }
    }

    pub(super) fn fail(&self, pass: &str, message: String) {
        self.has_failed.store(true, Relaxed);
        lock(&self.failure).get_or_insert(Error::Internal { pass: pass.into(), message });
    }

    pub(super) fn status(&self) -> Result<(), Error> {
        lock(&self.failure).clone().map_or(Ok(()), Err)
    }

    pub(super) fn report(&self, pass: &str, fraction_of_stage: f64) {
        let done = (self.stage.0.load(Relaxed) as f64 + fraction_of_stage) / self.stage.1 as f64;
        (self.on_progress)(Progress { pass, done });
    }
}

/// A panic in a pass is reported as that pass's error; the data behind these locks stays whole.
pub(super) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// What `run` gives, or the message of its panic.
pub fn catch_panic<T>(run: impl FnOnce() -> T) -> Result<T, String> {
    catch_unwind(AssertUnwindSafe(run)).map_err(|payload| {
        let text =
            payload.downcast_ref::<String>().map(String::as_str).or_else(|| payload.downcast_ref().copied());
        text.unwrap_or("panic").to_owned()
    })
}
