//! The progress that a branch and cut reports to its caller.

use stabsym_base::graph::Weight;
use stabsym_base::work::Work;

/// How far a branch and cut is.
#[derive(Clone, Copy, Debug, Default)]
pub struct Progress {
    /// The LPs that it has solved, each after a round of cuts or a branching.
    pub rounds: u64,
    /// The nodes that it has visited.
    pub nodes: u64,
    /// Its bound, once it has one.
    pub bound: Option<Weight>,
}

/// Takes the work done since the last call and the progress so far, and says whether to go on.
pub type SpendLp<'a> = &'a mut dyn FnMut(Work, Progress) -> bool;
