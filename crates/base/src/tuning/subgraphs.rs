//! Bounds from subgraphs.

use crate::work::{MILLI, Work};

table! {
    /// With more orbits, it takes too many subgraphs to pin all of them down.
    MAX_ORBITS: usize = 40, "orbits";
    /// With shorter orbits, a subgraph has too few images to cover the graph.
    MIN_MEAN_ORBIT: usize = 12, "vertices";
    /// It starts this late, by when most small graphs are solved.
    DELAY: Work = 20 * MILLI, "work";
    /// What it gets at first, since the small subgraphs are quick.
    EARLY_SHARE: f64 = 0.5, "share";
    /// How slowly that fades.
    EARLY_HALF_LIFE: Work = 100 * MILLI, "work";
    /// What it keeps for good while no proof is in sight, and its bound is all that a user gets.
    LASTING_SHARE: f64 = 0.1, "share";
    /// What it gets beyond that for a subgraph that would complete the proof.
    CLOSING_SHARE: f64 = 1.5, "share";
    /// A larger subgraph is hardly easier than the graph.
    MAX_FRACTION: f64 = 0.7, "fraction of the vertices";
    /// So many of a subgroup's orbits are tried, alone and in pairs.
    PAIRED_ORBITS: usize = 6, "orbits";
    /// The orbits of a subgroup that splits the group's further are too small to be of use.
    MAX_SPLIT: usize = 12, "orbits per orbit";
    /// A generator is the gentlest of up to so many elements. More give larger subgroups.
    MAX_DRAWS: usize = 4, "permutations";
    /// A subgroup counts as maximal once so many elements have failed to enlarge it.
    MAX_FAILURES: usize = 16, "permutations";
    /// Half-spaces are measured along so many of the shortest orbits of a stabiliser.
    KINDS_OF_STEP: usize = 3, "orbits";
    /// One batch in so many is around a vertex. Those differ less than random subgroups do.
    ROUNDS_PER_SURROUNDINGS: u64 = 8, "batches";
    /// Greedy cliques see the LP's values this blurred, so that they differ.
    CLIQUE_NOISE: f64 = 0.2, "fraction";
    /// The annealing that guesses a subgraph's optimum. Less wastes solves on false hopes.
    GUESS: Work = 4000, "work per vertex";
    /// The search for subgraphs before the first is solved.
    FIRST_EXPLORATION: Work = 15 * MILLI, "work";
    /// Later, that search gets one part in so many of the work.
    WORK_PER_EXPLORATION: Work = 4, "divisor";
    /// The first attempt at a subgraph.
    FIRST_BUDGET: Work = 30 * MILLI, "work";
    /// Any attempt gets this much more, so that a large subgraph gets past its setting up.
    BUDGET_PASSES: Work = 40, "passes";
    /// Each later one starts afresh, with this many times more.
    BUDGET_GROWTH: Work = 4, "factor";
    /// A subgraph that cannot complete the proof counts for at most this much of one that can.
    PARTIAL_GAIN: f64 = 0.25, "fraction";
    /// A cutoff stays this far below the value at which it would be too weak. It proves nothing.
    ROUNDING: f64 = 1e-7, "fraction";
}
