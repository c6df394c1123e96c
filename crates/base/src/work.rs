//! Work is counted, not timed, so that no decision depends on the machine or its load.

/// Estimated nanoseconds.
pub type Work = u64;
/// A millisecond of work.
pub const MILLI: Work = 1_000_000;
/// A second of work.
pub const SECOND: Work = 1000 * MILLI;

/// A callback that is told the work done since its last call, and returns whether to go on.
pub type Spend<'a> = &'a mut dyn FnMut(Work) -> bool;

/// A [`Spend`] that allows `limit` work.
pub fn allowance(limit: Work) -> impl FnMut(Work) -> bool {
    let mut spent: Work = 0;
    move |work| {
        spent += work;
        spent < limit
    }
}

/// `work` in seconds, for the log and for forecasts.
pub fn seconds(work: f64) -> f64 {
    work / SECOND as f64
}
