//! What a proof may take of the time and the memory of its solve.
//!
//! The answer comes first, so the proof does little before the solve, and is refused if it cannot
//! fit. After a stop it has a moment to write its conclusion.

use std::fs;
use std::sync::OnceLock;
use std::time::{Duration, Instant};

use indicatif::HumanBytes;
use stabsym_base::error::{Error, Result};
use stabsym_base::stop::Stop;
use stabsym_base::work::Work;

use super::model::Model;

/// The memory for each constraint of the model: up to five copies of the graph are alive at once.
const BYTES_PER_CONSTRAINT: u64 = 40;
/// The memory for each vertex, in those copies and in the tables of the proof.
const BYTES_PER_VERTEX: u64 = 200;
/// The work of writing one constraint or one variable, and of a first round of reductions on it.
const WORK_PER_LINE: Work = 200;
/// Before the solve, a proof may take the time and the memory that are left, divided by this.
const EARLY_DIVISOR: u32 = 10;
/// It may start before the solve only if the model is at most so many times as large as the input.
const MAX_EARLY_GROWTH: u64 = 10;
/// After a stop, the proof goes on for this long.
const WIND_UP: Duration = Duration::from_millis(200);
/// In that time, it starts no pass over more vertices and edges than this.
const MAX_LATE_SIZE: usize = 2_000_000;

/// The bytes that the line `key` of a file in `/proc` gives, where there is such a file.
pub fn bytes_in_proc(file: &str, key: &str) -> Option<u64> {
    let text = fs::read_to_string(file).ok()?;
    let entry = text.lines().find_map(|line| line.strip_prefix(key))?;
    let kibibytes: u64 = entry.strip_suffix("kB")?.trim().parse().ok()?;
    Some(kibibytes << 10)
}

fn memory_for(model: &Model) -> u64 {
    BYTES_PER_CONSTRAINT * model.constraint_count() + BYTES_PER_VERTEX * model.graph.n() as u64
}

/// The limits of a solve, as they apply to its proof.
pub struct Budget<'a> {
    stop: &'a Stop,
    /// When the proof first saw the stop.
    stopped_at: OnceLock<Instant>,
}

impl<'a> Budget<'a> {
    /// The budget of a solve that ends at `stop`.
    pub fn new(stop: &'a Stop) -> Self {
        Self {
            stop,
            stopped_at: OnceLock::new(),
        }
    }

    /// The bytes that the memory limit and the machine leave.
    pub fn memory_left(&self) -> u64 {
        let limits = [
            self.stop.memory_left(),
            bytes_in_proc("/proc/meminfo", "MemAvailable:"),
        ];
        limits.into_iter().flatten().min().unwrap_or(u64::MAX)
    }

    /// Fails if a proof about `model` needs more memory than is left.
    pub fn check_memory(&self, model: &Model) -> Result<()> {
        let (needed, left) = (memory_for(model), self.memory_left());
        if needed <= left {
            return Ok(());
        }
        Err(Error::Invalid(format!(
            "its model of {} constraints needs about {} of memory, and {} are left",
            model.constraint_count(),
            HumanBytes(needed),
            HumanBytes(left)
        )))
    }

    /// The end of the time that the proof may take before the solve, if it is cheap enough to start
    /// then. A proof that has started can conclude after a stop, however large its model is.
    pub fn before_solve(&self, model: &Model) -> Option<Stop> {
        let vertices = model.graph.n() as u64;
        let lines = vertices + model.constraint_count();
        let input = vertices + model.graph.edge_count() as u64;
        let time = self
            .stop
            .remaining()
            .map_or(Duration::MAX, |left| left / EARLY_DIVISOR);
        let is_cheap = lines <= MAX_EARLY_GROWTH * input
            && Duration::from_nanos(WORK_PER_LINE * lines) <= time
            && memory_for(model) <= self.memory_left() / u64::from(EARLY_DIVISOR);
        is_cheap.then(|| self.stop.within(time))
    }

    /// Whether the solve has been stopped, and the time for a conclusion has run out too.
    pub fn is_exhausted(&self) -> bool {
        self.stop.requested() && self.stopped_at.get_or_init(Instant::now).elapsed() > WIND_UP
    }

    /// Whether there is time for a pass over `size` vertices and edges, which cannot be cut short.
    pub fn allows(&self, size: usize) -> bool {
        !self.stop.requested() || (size <= MAX_LATE_SIZE && !self.is_exhausted())
    }
}
