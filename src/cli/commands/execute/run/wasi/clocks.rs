//! Telling the time, and sleeping. Times are in nanoseconds.

use std::time::{Duration, SystemTime};

use super::Wasi;
use super::abi::{Errno, Guest, Result, record};

pub(super) const RESOLUTION: u64 = 1000;

const SUBSCRIPTION_SIZE: u64 = 48;
const EVENT_SIZE: u64 = 32;
const CLOCK_EVENT: u64 = 0;
const IS_ABSOLUTE: u64 = 1;

pub(super) fn since_epoch(time: SystemTime) -> u64 {
    time.duration_since(SystemTime::UNIX_EPOCH).map_or(0, |duration| duration.as_nanos() as u64)
}

impl Wasi {
    /// The monotonic clock also stands for the clocks of processor time.
    pub(super) fn now(&self, clock: u64) -> Result<u64> {
        match clock {
            0 => Ok(since_epoch(SystemTime::now())),
            1..=3 => Ok(self.started.elapsed().as_nanos() as u64),
            _ => Err(Errno::Invalid),
        }
    }

    /// Waits for the first of `count` subscriptions, and returns how many events it wrote. A
    /// descriptor always counts as ready, so the read or write that follows is what blocks.
    pub(super) fn poll(
        &mut self,
        guest: &mut Guest<'_>,
        subscriptions: u64,
        events: u64,
        count: u64,
    ) -> Result<u64> {
        let mut waits = Vec::new();
        for at in (0..count).map(|index| subscriptions + index * SUBSCRIPTION_SIZE) {
            let (kind, id) = (guest.number(at + 8, 1)?, guest.number(at + 16, 4)?);
            let wait = match kind {
                CLOCK_EVENT => {
                    let origin = if guest.number(at + 40, 2)? & IS_ABSOLUTE != 0 { self.now(id)? } else { 0 };
                    Ok(guest.number(at + 24, 8)?.saturating_sub(origin))
                }
                _ => self.descriptor(id).map(|_| 0),
            };
            let errno = wait.err().map_or(0, |errno| errno as u64);
            waits.push((wait.unwrap_or(0), record(&[guest.number(at, 8)?, errno | kind << 16, 1, 0])));
        }
        let shortest = waits.iter().map(|&(wait, _)| wait).min().ok_or(Errno::Invalid)?;
        std::thread::sleep(Duration::from_nanos(shortest));
        waits.retain(|&(wait, _)| wait == shortest);
        for (index, (_, event)) in (0..).zip(&waits) {
            guest.put(events + index * EVENT_SIZE, event)?;
        }
        Ok(waits.len() as u64)
    }
}
