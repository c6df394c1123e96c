//! The signal that tells long computations to wind up.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// A deadline and some flags; work stops when the first of them fires. The default never does.
#[derive(Clone, Debug, Default)]
pub struct Stop {
    deadline: Option<Instant>,
    flags: Vec<Arc<AtomicBool>>,
}

impl Stop {
    /// Also stops once `time` has passed.
    pub fn within(&self, time: Duration) -> Self {
        let deadline = [self.deadline, Instant::now().checked_add(time)]
            .into_iter()
            .flatten()
            .min();
        Self {
            deadline,
            flags: self.flags.clone(),
        }
    }

    /// Also stops once `seconds` have passed; a number too large for a duration is no limit.
    pub fn within_seconds(&self, seconds: f64) -> Self {
        self.within(Duration::try_from_secs_f64(seconds.max(0.0)).unwrap_or(Duration::MAX))
    }

    /// Also stops once `flag` is set.
    pub fn or_flag(&self, flag: Arc<AtomicBool>) -> Self {
        let mut stop = self.clone();
        stop.flags.push(flag);
        stop
    }

    /// Whether work should stop now.
    pub fn requested(&self) -> bool {
        self.flags.iter().any(|flag| flag.load(Ordering::Relaxed)) || self.timed_out()
    }

    /// Whether the deadline has passed.
    pub fn timed_out(&self) -> bool {
        self.deadline
            .is_some_and(|deadline| Instant::now() >= deadline)
    }

    /// The time until the deadline, if there is one.
    pub fn remaining(&self) -> Option<Duration> {
        self.deadline
            .map(|deadline| deadline.saturating_duration_since(Instant::now()))
    }
}
