//! `--time-limit` and `--memory-limit`, which every subcommand that reads a graph takes.

use stabsym_base::error::{Error, Result};
use stabsym_base::memory::MEGABYTE;
use stabsym_base::stop::{GRACE, Stop};
use stabsym_base::supervisor;

use super::{ending, signals, terminal};

/// The limits of one command.
#[derive(clap::Args, Clone, Copy, Default)]
pub struct Limits {
    /// Stop after this time, reading included
    #[arg(long, value_name = "SECONDS", value_parser = terminal::seconds)]
    pub time_limit: Option<f64>,
    /// Stop at this much memory: megabytes, or a size such as 4G
    #[arg(long, value_name = "MB", value_parser = megabytes)]
    pub memory_limit: Option<f64>,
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

/// The bytes in so many megabytes.
pub fn bytes(megabytes: f64) -> u64 {
    (megabytes * MEGABYTE as f64) as u64
}

impl Limits {
    /// Starts the clock. From now on a signal sets the returned [`Stop`], and does not end the process.
    pub fn start(&self) -> Result<Stop> {
        Ok(self.add_time(&self.start_untimed()?))
    }

    /// As [`Self::start`], without the time limit.
    pub fn start_untimed(&self) -> Result<Stop> {
        let stop = Stop::default().or_flag(signals::catch()?);
        Ok(match self.memory_limit {
            Some(megabytes) => stop.within_memory(bytes(megabytes)),
            None => stop,
        })
    }

    /// `stop` with the time limit, counted from now.
    pub fn add_time(&self, stop: &Stop) -> Stop {
        stop.within_seconds(self.time_limit.unwrap_or(f64::INFINITY))
    }
}

/// Does `work`. If that still runs [`GRACE`] after `stop` has fired, the process ends with
/// [`Error::Stopped`].
pub fn enforce<T: Send>(stop: &Stop, work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    supervisor::run(stop, work, |overdue| {
        if let Some(status) = stop.status().filter(|_| overdue > GRACE) {
            ending::exit(Err(Error::Stopped(status)));
        }
    })
}
