//! Search by subsets.

use crate::work::{MILLI, Work};

table! {
    /// It starts this late, by when the best set is known and most small graphs are solved.
    DELAY: Work = 100 * MILLI, "work";
    /// Each time that it finds no subgraph, it waits this many times longer.
    PAUSE_GROWTH: Work = 2, "factor";
    /// What it gets at first, since a good chain shows itself soon.
    EARLY_SHARE: f64 = 0.6, "share";
    /// How slowly that fades.
    EARLY_HALF_LIFE: Work = 500 * MILLI, "work";
    /// What it keeps for good while no proof is in sight.
    LASTING_SHARE: f64 = 0.15, "share";
    /// What it gets beyond that for a search that is about to complete the proof.
    CLOSING_SHARE: f64 = 3.0, "share";
    /// The search for the next subgraph of a chain. More finds rarer ones.
    EXPLORATION: Work = 20_000, "work per vertex";
    /// A smaller subgraph leaves too much for the extension.
    MIN_FRACTION: f64 = 0.2, "fraction of each orbit";
    /// A subgraph's cost is the logarithm of its images, and this times that of its averaged bound.
    AVERAGE_WEIGHT: f64 = 10.0, "factor";
    /// And this times that of its fraction, as a larger one has more sets of each slack.
    FRACTION_WEIGHT: f64 = 2.0, "factor";
    /// And up to this much at random, so that the chains differ.
    NOISE: f64 = 1.0, "cost";
    /// A subgraph with more images has too small a stabiliser, and so too many classes.
    MAX_IMAGES: usize = 200, "images";
    /// One with this many times more than another is not looked at.
    IMAGES_RANGE: usize = 4, "factor";
    /// Smaller sets are listed sooner by the orbital branching alone.
    MIN_SET: i64 = 5, "vertices of mean weight";
    /// A stage works this long at a time. Longer stints hold more sets before their forms.
    STINT: Work = MILLI, "work";
    /// The tests that may spare an extension get this much before any has succeeded.
    FIRST_TESTS: Work = 20 * MILLI, "work";
    /// And one part in so many of the extensions' work, beside what they have saved.
    WORK_PER_TEST: Work = 16, "divisor";
    /// A stage's first extension counts as this far done until it ends.
    FIRST_PROGRESS: f64 = 0.1, "fraction";
    /// A search gets this much before its forecast is believed.
    FIRST_TRIAL: Work = 100 * MILLI, "work";
    /// And one part in so many of the work before it.
    WORK_PER_TRIAL: Work = 16, "divisor";
    /// One that would complete the proof goes on while it has at most this much left.
    CLOSING_REACH: f64 = 300.0, "times the engine's work";
    /// Likewise for one that would only lower the bound.
    LOWERING_REACH: f64 = 4.0, "times the engine's work";
    /// That work counts as this much more, so that a short search is within reach at once.
    ADVANCE: Work = 200 * MILLI, "work";
    /// So many cutoffs are tried on one chain.
    CUTOFFS: usize = 4, "cutoffs";
    /// The classes' sets take up to about ten times as many bytes.
    MAX_STORED: usize = 30_000_000, "vertices";
}
