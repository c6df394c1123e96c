//! What ends a command early: its time limit, a signal, or its memory limit.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use signal_hook::consts::{SIGINT, SIGTERM};

use crate::error::{Error, Result};
use crate::library::{GRACE, TICK};
use crate::stop::Stop;
use crate::task::{Options, Status};

/// The limits of one command.
pub struct Watch {
    signalled: Arc<AtomicBool>,
    out_of_memory: Arc<AtomicBool>,
    megabytes: Option<f64>,
    time_limit: Duration,
    /// When the clock was started.
    start: Instant,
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
        let time_limit = seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
        Ok(Self {
            signalled,
            out_of_memory: Arc::default(),
            megabytes,
            time_limit: time_limit.unwrap_or(Duration::MAX),
            start: Instant::now(),
        })
    }

    /// Starts the clock anew, for the next graph.
    pub fn restart(&mut self) {
        self.start = Instant::now();
    }

    fn time_left(&self) -> Duration {
        self.time_limit.saturating_sub(self.start.elapsed())
    }

    /// A signal that fires at any of these limits.
    pub fn stop(&self) -> Stop {
        Stop::default()
            .within(self.time_left())
            .or_flag(Arc::clone(&self.signalled))
            .or_flag(Arc::clone(&self.out_of_memory))
    }

    /// Adds these limits to the options of a call that starts now.
    pub fn limit(&self, options: Options) -> Options {
        options
            .time_limit(self.time_left())
            .interrupt(Arc::clone(&self.signalled))
            .interrupt(Arc::clone(&self.out_of_memory))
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
            self.time_left().is_zero().then_some(Status::TimeLimit)
        }
    }

    /// Waits for `receiver`, calling `tick` meanwhile. Gives up a little after a limit is reached.
    pub fn wait<T>(
        &self,
        receiver: &Receiver<Result<T>>,
        mut tick: impl FnMut() -> Result<()>,
    ) -> Result<Option<T>> {
        let mut since: Option<Instant> = None;
        loop {
            match receiver.recv_timeout(TICK) {
                Ok(result) => return result.map(Some),
                Err(RecvTimeoutError::Disconnected) => return Err(Error::no_result()),
                Err(RecvTimeoutError::Timeout) => {}
            }
            if self.reached().is_some() && since.get_or_insert_with(Instant::now).elapsed() > GRACE
            {
                return Ok(None);
            }
            tick()?;
        }
    }
}
