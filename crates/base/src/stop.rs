//! The signal that tells long computations to wind up.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use crate::work::Work;

/// A deadline, a limit on counted work, and some flags. Work stops when the first of them fires,
/// and the default never does.
#[derive(Clone, Debug, Default)]
pub struct Stop {
    deadline: Option<Instant>,
    /// The work that the engines may still do, shared by all clones.
    work_left: Option<Arc<AtomicU64>>,
    flags: Vec<Arc<AtomicBool>>,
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

    /// Counts `work` against the limit on work, if there is one.
    pub fn charge(&self, work: Work) {
        if let Some(left) = &self.work_left {
            _ = left.fetch_update(Relaxed, Relaxed, |left| Some(left.saturating_sub(work)));
        }
    }

    /// Whether work should stop now.
    pub fn requested(&self) -> bool {
        let is_spent = self
            .work_left
            .as_ref()
            .is_some_and(|left| left.load(Relaxed) == 0);
        is_spent || self.flags.iter().any(|flag| flag.load(Relaxed)) || self.timed_out()
    }

    /// Whether the deadline has passed.
    pub fn timed_out(&self) -> bool {
        self.deadline
            .is_some_and(|deadline| Instant::now() >= deadline)
    }

    /// The time until the deadline, if there is one.
    pub fn remaining(&self) -> Option<Duration> {
        let deadline = self.deadline?;
        Some(deadline.saturating_duration_since(Instant::now()))
    }
}
