//! The limit on resident memory that a [`Stop`](crate::stop::Stop) holds.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::time::Instant;

/// The milliseconds between two samples of the resident memory. One takes some 10 µs.
const SAMPLE_PERIOD: u64 = 5;

/// The resident memory of the process in bytes, or 0 where the system does not tell.
fn resident() -> u64 {
    memory_stats::memory_stats().map_or(0, |usage| usage.physical_mem as u64)
}

/// A limit on the resident memory of the process.
///
/// Once reached, it stays so. Work that stops frees memory, and its caller must still learn why.
#[derive(Debug)]
pub struct MemoryLimit {
    bytes: u64,
    was_reached: AtomicBool,
    start: Instant,
    /// When the next sample is due, in milliseconds from `start`.
    next_sample: AtomicU64,
}

impl MemoryLimit {
    pub fn new(bytes: u64) -> Self {
        Self {
            bytes,
            was_reached: AtomicBool::new(false),
            start: Instant::now(),
            next_sample: AtomicU64::new(0),
        }
    }

    /// A new limit like this one, raised if necessary so that `spare` bytes are left.
    pub fn leaving(&self, spare: u64) -> Self {
        Self::new(self.bytes.max(resident() + spare))
    }

    pub fn bytes(&self) -> u64 {
        self.bytes
    }

    /// The bytes by which the process may still grow.
    pub fn left(&self) -> u64 {
        if self.was_reached.load(Relaxed) {
            return 0;
        }
        self.bytes.saturating_sub(resident())
    }

    /// Whether `more` bytes fit. If not, the limit counts as reached.
    pub fn claim(&self, more: u64) -> bool {
        if resident().saturating_add(more) > self.bytes {
            self.was_reached.store(true, Relaxed);
        }
        !self.was_reached.load(Relaxed)
    }

    /// Whether the limit has been reached. This takes a sample if one is due.
    pub fn is_reached(&self) -> bool {
        let now = self.start.elapsed().as_millis() as u64;
        if now < self.next_sample.load(Relaxed) {
            return self.was_reached.load(Relaxed);
        }
        self.next_sample.store(now + SAMPLE_PERIOD, Relaxed);
        !self.claim(0)
    }
}
