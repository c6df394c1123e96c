//! The combinatorial engines: local search, branch and bound, and clause learning. None knows of SCIP.
//!
//! They take graphs with positive weights, report to an [`Incumbent`], and count their work in
//! estimated nanoseconds. No decision reads a clock, so one thread is deterministic.

pub mod anneal;
mod incumbent;
pub mod orbit_search;
pub mod partition;
pub mod reducing;
pub mod sat;
#[cfg(test)]
mod tests;
pub mod tree;
pub mod turns;
pub mod weighting;

pub use incumbent::Incumbent;

/// Estimated nanoseconds.
pub type Work = u64;
/// A millisecond of work.
pub const MILLI: Work = 1_000_000;

/// Takes the work done since the last call, and says whether to go on.
pub type Spend<'a> = &'a mut dyn FnMut(Work) -> bool;

/// A [`Spend`] that allows `limit` work.
pub fn allowance(limit: Work) -> impl FnMut(Work) -> bool {
    let mut spent = 0;
    move |work| {
        spent += work;
        spent < limit
    }
}
