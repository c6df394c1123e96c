//! What the SST presolver tells the other plugins, and its caller.

use stabsym_algorithms::reduce::sst::Statistics;

/// What the presolver found out about the model that is being solved.
#[derive(Default)]
pub struct Findings {
    /// The figures of its last run.
    pub statistics: Statistics,
    /// Whether the model is one stable set constraint and nothing else, and no symmetry handling
    /// cuts into it.
    pub pure: bool,
}
