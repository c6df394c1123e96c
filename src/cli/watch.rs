//! What ends a command early: its time limit, a signal, or its memory limit.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

use signal_hook::consts::{SIGINT, SIGTERM};

use crate::error::{Error, Result};
use crate::stop::Stop;
use crate::task::Status;

/// How often the limits are looked at.
pub const TICK: Duration = Duration::from_millis(10);

/// The limits of one command.
pub struct Watch {
    signalled: Arc<AtomicBool>,
    out_of_memory: Arc<AtomicBool>,
    megabytes: Option<f64>,
    seconds: Option<f64>,
    /// When the clock was started.
    pub start: Instant,
    /// Fires at any of the limits.
    pub stop: Stop,
}

/// Parses megabytes, or a size such as `500M` or `4G`.
pub fn megabytes(text: &str) -> Result<f64, String> {
    let upper = text.trim().to_uppercase();
    let number = upper.trim_end_matches(char::is_alphabetic);
    let unreadable = || "expected megabytes, or a size such as 500M or 4G".to_owned();
    let unit = match upper[number.len()..].trim_end_matches(['I', 'B']) {
        "K" => 1.0 / 1024.0,
        "" | "M" => 1.0,
        "G" => 1024.0,
        "T" => 1024.0 * 1024.0,
        _ => return Err(unreadable()),
    };
    match number.trim().parse::<f64>() {
        Ok(size) if size > 0.0 => Ok(size * unit),
        _ => Err(unreadable()),
    }
}

fn resident_megabytes() -> f64 {
    let bytes = memory_stats::memory_stats().map_or(0, |usage| usage.physical_mem);
    bytes as f64 / f64::from(1 << 20)
}

impl Watch {
    /// Starts the clock, and catches Ctrl-C and SIGTERM.
    pub fn new(seconds: Option<f64>, megabytes: Option<f64>) -> Result<Self> {
        let signalled = Arc::new(AtomicBool::new(false));
        for signal in [SIGINT, SIGTERM] {
            signal_hook::flag::register(signal, Arc::clone(&signalled))
                .map_err(|error| Error::Internal(error.to_string()))?;
        }
        let mut watch = Self {
            signalled,
            out_of_memory: Arc::default(),
            megabytes,
            seconds,
            start: Instant::now(),
            stop: Stop::default(),
        };
        watch.restart();
        Ok(watch)
    }

    /// Starts the clock anew, for the next graph.
    pub fn restart(&mut self) {
        let flags = Stop::default()
            .or_flag(Arc::clone(&self.signalled))
            .or_flag(Arc::clone(&self.out_of_memory));
        self.start = Instant::now();
        self.stop = flags.within_seconds(self.seconds.unwrap_or(f64::INFINITY));
    }

    /// The seconds on the clock.
    pub fn elapsed(&self) -> f64 {
        self.start.elapsed().as_secs_f64()
    }

    /// The limit that has been reached, if one has.
    pub fn reached(&self) -> Option<Status> {
        if let Some(limit) = self.megabytes
            && resident_megabytes() > limit
        {
            self.out_of_memory.store(true, Relaxed);
        }
        if self.out_of_memory.load(Relaxed) {
            Some(Status::MemoryLimit)
        } else if self.signalled.load(Relaxed) {
            Some(Status::Interrupted)
        } else {
            self.stop.timed_out().then_some(Status::TimeLimit)
        }
    }
}
