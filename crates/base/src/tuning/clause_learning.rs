//! Clause learning. Its *gap* is the number of cliques in the partition that the best set misses.

use crate::work::{MILLI, Work};

table! {
    /// Larger formulas take too long to build and to propagate.
    MAX_EDGES: usize = 1_000_000, "edges";
    /// It never falls below this, since a better partition also helps the search.
    MIN_SHARE: f64 = 0.005, "share";
    /// How sharply the share falls as the gap grows.
    CLOSENESS_EXPONENT: i32 = 12, "exponent";
    /// CaDiCaL runs only up to this gap, as each unit of it takes a harder refutation.
    MAX_GAP: usize = 2, "cliques";
    /// One more unit is allowed for each so many cliques.
    CLIQUES_PER_GAP: usize = 14, "cliques";
    /// Questions that let a set miss more cliques than this are mostly counting, and hopeless.
    MAX_MISSED: usize = 3, "cliques";
    /// The counter reaches this much further than the first question, to spare a new formula.
    COUNTER_RESERVE: usize = 2, "cliques";
    /// What CaDiCaL keeps for good.
    LASTING_SHARE: f64 = 0.2, "share";
    /// What it gets at first, since it wins early or not at all.
    EARLY_SHARE: f64 = 3.0, "share";
    /// How slowly that fades.
    EARLY_HALF_LIFE: Work = 500 * MILLI, "work";
    /// How slowly the share fades while the gap is too wide, and it only improves the partition.
    PARTITION_HALF_LIFE: Work = 100 * MILLI, "work";
    /// The first attempt at a better partition ends after this much without a gain.
    FIRST_PATIENCE: Work = 5 * MILLI, "work";
    /// Each attempt is longer by one part in this many.
    PATIENCE_GROWTH: Work = 4, "divisor";
    /// CaDiCaL gets this many times an attempt's patience before the next attempt.
    LEARNING_PER_PATIENCE: Work = 4, "factor";
}
