//! The limits of one call from Python, which cover all of its steps.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

use pyo3::prelude::*;
use stabsym::{Error, Options};
use stabsym_base::stop::Stop;

use crate::errors::exception;

/// The edges that are converted between two looks at the limits.
const EDGES_PER_CHECK: usize = 1 << 14;

/// A deadline, a memory limit and an interrupt flag.
#[pyclass(frozen)]
pub struct Limits {
    deadline: Option<Instant>,
    memory_bytes: Option<u64>,
    interrupt: Arc<AtomicBool>,
    /// The same limits with the grace that reading gets, so that a small graph always has a result.
    reading: Stop,
}

impl Limits {
    /// Options with what is left of these limits, for a step that starts now.
    pub fn options(&self) -> Options {
        let mut options = Options::default().interrupt(Arc::clone(&self.interrupt));
        if let Some(deadline) = self.deadline {
            options = options.time_limit(deadline.saturating_duration_since(Instant::now()));
        }
        if let Some(bytes) = self.memory_bytes {
            options = options.memory_limit(bytes);
        }
        options
    }

    /// The graph with these edges, unless a limit is reached first.
    pub fn build(
        &self,
        vertices: usize,
        edges: impl Iterator<Item = (usize, usize)>,
    ) -> Result<stabsym::Instance, Error> {
        let mut checked = Ok(());
        let in_time = edges.enumerate().map_while(|(place, edge)| {
            if (place + 1) % EDGES_PER_CHECK == 0 {
                checked = self.reading.check();
            }
            checked.is_ok().then_some(edge)
        });
        let instance = stabsym::Instance::from_edges(vertices, in_time);
        // A graph that lacks edges must never be solved.
        checked.and(instance)
    }
}

#[pymethods]
impl Limits {
    /// Starts the clock. A time that is too long for it is no limit.
    #[new]
    fn new(seconds: Option<f64>, memory_bytes: Option<u64>) -> Self {
        let time = seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
        let mut limits = Self {
            deadline: time.and_then(|time| Instant::now().checked_add(time)),
            memory_bytes,
            interrupt: Arc::default(),
            reading: Stop::default(),
        };
        limits.reading = limits.options().limits().with_grace();
        limits
    }

    /// Stops this step and all that follow.
    fn interrupt(&self) {
        self.interrupt.store(true, Relaxed);
    }

    /// Raises `Stopped` if reading must end, or cannot have `more_bytes` of memory.
    pub fn check_reading(&self, more_bytes: u64) -> PyResult<()> {
        if more_bytes > 0 {
            self.reading.claim_memory(more_bytes).map_err(exception)?;
        }
        self.reading.check().map_err(exception)
    }
}
