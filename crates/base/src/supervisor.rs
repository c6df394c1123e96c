//! Waiting for work on another thread, while this one checks its limits and reports progress.

use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use crate::error::{Error, Result};
use crate::stop::Stop;
use crate::threads;

/// The time between two ticks.
pub const TICK: Duration = Duration::from_millis(10);

/// Waits for a result from `receiver`, or for an error from `tick`.
///
/// `tick` is called every [`TICK`], and is told for how long `stop` has been requested.
pub fn wait<T>(
    stop: &Stop,
    receiver: &Receiver<Result<T>>,
    mut tick: impl FnMut(Duration) -> Result<()>,
) -> Result<T> {
    let mut stopped_at: Option<Instant> = None;
    loop {
        match receiver.recv_timeout(TICK) {
            Ok(result) => return result,
            Err(RecvTimeoutError::Disconnected) => return Err(Error::no_result()),
            Err(RecvTimeoutError::Timeout) => {}
        }
        if stopped_at.is_none() && stop.requested() {
            stopped_at = Some(Instant::now());
        }
        tick(stopped_at.map_or(Duration::ZERO, |time| time.elapsed()))?;
    }
}

/// Does `work` on a thread of its own, and calls `tick` on this one as [`wait`] does.
///
/// It returns only once that thread has ended, so no work goes on behind the caller's back.
pub fn run<T: Send>(
    stop: &Stop,
    work: impl FnOnce() -> Result<T> + Send,
    mut tick: impl FnMut(Duration),
) -> Result<T> {
    std::thread::scope(|scope| {
        let (sender, receiver) = mpsc::channel();
        threads::spawn(scope, 0, move || sender.send(Error::catch(work)))?;
        // If `tick` panics, what it owns is dropped before the scope waits, and can stop the work.
        wait(stop, &receiver, move |overdue| {
            tick(overdue);
            Ok(())
        })
    })
}
