//! The limits of a call, which long computations poll so that they can return early.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use crate::error::{Error, Result};
use crate::memory_limit::MemoryLimit;
use crate::status::Status;
use crate::work::Work;

/// How long work may go on after a limit before it counts as late.
pub const GRACE: Duration = Duration::from_millis(300);
/// What [`Stop::with_grace`] lets the process grow by, whatever the memory limit.
const GRACE_BYTES: u64 = 16 << 20;

/// A deadline, limits on memory and on counted work, and interrupt flags. Work stops when the first
/// of them fires, and the default never does.
///
/// No thread watches them. Whoever asks [`Self::requested`] checks the limits that are set.
#[derive(Clone, Debug, Default)]
pub struct Stop {
    deadline: Option<Instant>,
    /// Shared by all clones, so that they stop together.
    memory: Option<Arc<MemoryLimit>>,
    /// The work that the engines may still do, shared by all clones.
    work_left: Option<Arc<AtomicU64>>,
    flags: Vec<Arc<AtomicBool>>,
    /// Before this time, only the memory limit fires.
    grace_end: Option<Instant>,
}

impl Stop {
    /// Also stops once `time` has passed.
    pub fn within(&self, time: Duration) -> Self {
        let deadlines = [self.deadline, Instant::now().checked_add(time)];
        Self {
            deadline: deadlines.into_iter().flatten().min(),
            ..self.clone()
        }
    }

    /// Also stops once `seconds` have passed; a number too large for a duration is no limit.
    pub fn within_seconds(&self, seconds: f64) -> Self {
        self.within(Duration::try_from_secs_f64(seconds.max(0.0)).unwrap_or(Duration::MAX))
    }

    /// Also stops once the process has more than `bytes` of resident memory.
    pub fn within_memory(&self, bytes: u64) -> Self {
        let lower = self.memory.clone().filter(|old| old.bytes() <= bytes);
        Self {
            memory: lower.or_else(|| Some(Arc::new(MemoryLimit::new(bytes)))),
            ..self.clone()
        }
    }

    /// Stops once the engines have done `work`, which is the same point in every run.
    pub fn after_work(work: Work) -> Self {
        Self {
            work_left: Some(Arc::new(AtomicU64::new(work))),
            ..Self::default()
        }
    }

    /// Also stops once `flag` is set.
    pub fn or_flag(&self, flag: Arc<AtomicBool>) -> Self {
        let mut stop = self.clone();
        stop.flags.push(flag);
        stop
    }

    /// The same limits, but with [`GRACE`] and a little memory from now on even if they are reached.
    /// It is for a step without which there is no answer at all, such as reading the graph.
    pub fn with_grace(&self) -> Self {
        let raised = |limit: &Arc<MemoryLimit>| Arc::new(limit.leaving(GRACE_BYTES));
        Self {
            memory: self.memory.as_ref().map(raised),
            grace_end: Some(Instant::now() + GRACE),
            ..self.clone()
        }
    }

    /// Counts `work` against the limit on work, if there is one.
    #[inline]
    pub fn charge(&self, work: Work) {
        if let Some(left) = &self.work_left {
            _ = left.fetch_update(Relaxed, Relaxed, |left| Some(left.saturating_sub(work)));
        }
    }

    /// The limit that has been reached, if one has. Spent work counts as an interrupt.
    #[inline]
    pub fn status(&self) -> Option<Status> {
        if self.memory.as_ref().is_some_and(|limit| limit.is_reached()) {
            return Some(Status::MemoryLimit);
        }
        let is_past = |time: Instant| Instant::now() >= time;
        let is_spent = |left: &Arc<AtomicU64>| left.load(Relaxed) == 0;
        let is_flagged = self.flags.iter().any(|flag| flag.load(Relaxed));
        let status = if self.deadline.is_some_and(is_past) {
            Status::TimeLimit
        } else if is_flagged || self.work_left.as_ref().is_some_and(is_spent) {
            Status::Interrupted
        } else {
            return None;
        };
        self.grace_end.is_none_or(is_past).then_some(status)
    }

    /// Whether work should stop now.
    #[inline]
    pub fn requested(&self) -> bool {
        self.status().is_some()
    }

    /// [`Error::Stopped`] if work should stop now. It is for work that has no partial result.
    #[inline]
    pub fn check(&self) -> Result<()> {
        match self.status() {
            Some(status) => Err(Error::Stopped(status)),
            None => Ok(()),
        }
    }

    /// The time until the deadline, if there is one.
    pub fn remaining(&self) -> Option<Duration> {
        let deadline = self.deadline?;
        Some(deadline.saturating_duration_since(Instant::now()))
    }

    /// The bytes by which the process may still grow, if there is a memory limit.
    pub fn memory_left(&self) -> Option<u64> {
        self.memory.as_ref().map(|limit| limit.left())
    }

    /// Announces an allocation without which the work cannot go on. If `bytes` more would pass the
    /// memory limit, that limit fires, and the result is [`Error::Stopped`].
    pub fn claim_memory(&self, bytes: u64) -> Result<()> {
        match &self.memory {
            Some(limit) if !limit.claim(bytes) => Err(Error::Stopped(Status::MemoryLimit)),
            _ => Ok(()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const TERABYTE: u64 = 1 << 40;

    #[test]
    fn each_limit_has_its_status() {
        let free = Stop::default();
        assert_eq!((free.status(), free.memory_left()), (None, None));
        let cases = [
            (free.within(Duration::ZERO), Status::TimeLimit),
            (free.or_flag(Arc::new(true.into())), Status::Interrupted),
            (free.within_memory(1), Status::MemoryLimit),
        ];
        for (stop, status) in cases {
            assert_eq!(stop.within_memory(TERABYTE).status(), Some(status));
        }
    }

    #[test]
    fn a_refused_claim_stops_every_clone_and_a_question_stops_none() {
        let stop = Stop::default().within_memory(TERABYTE);
        let clone = stop.within_seconds(f64::INFINITY);
        assert!((TERABYTE / 2..TERABYTE).contains(&stop.memory_left().unwrap()));
        assert!(stop.claim_memory(TERABYTE / 2).is_ok() && !clone.requested());
        assert!(stop.claim_memory(TERABYTE).is_err());
        assert_eq!(clone.status(), Some(Status::MemoryLimit));
        assert_eq!(clone.memory_left(), Some(0));
    }
}
