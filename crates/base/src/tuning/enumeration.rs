//! Listing all optimal sets.

use crate::work::{MILLI, Work};

table! {
    /// Where more pairs go together, the solver's bounds beat the survey's.
    MAX_SURVEY_DENSITY: f64 = 0.52, "share of pairs";
    /// The solver gains more from a larger group than the survey saves.
    MAX_SURVEY_ORDER: u8 = 8, "automorphisms";
    /// Where fewer pairs go together, the survey is quick whatever the group.
    VERY_SPARSE: f64 = 0.02, "share of pairs";
    /// After so long in one neighbourhood, the survey leaves the graph to the solver.
    MAX_NODES: u64 = 5_000_000, "nodes";
    /// The same in a dense neighbourhood, where a plain bound is hopeless.
    MAX_DENSE_NODES: u64 = 20_000, "nodes";
    /// A neighbourhood counts as dense above this.
    DENSE: f64 = 0.65, "share of pairs";
    /// With more optimal sets in one neighbourhood, listing them should start at once.
    MAX_TIES: u64 = 50_000, "sets";
    /// A smaller component is listed sooner than a clique cover is found for it.
    MIN_COVER_SIZE: usize = 32, "vertices";
    /// A cover whose bound is further above the weight that is needed would prune nothing.
    MAX_LOOSENESS: f64 = 1.3, "factor";
    /// A longer search for cliques finds all those of larger designs, and delays the rest.
    MAX_COVER_WORK: Work = 100 * MILLI, "work";
    /// More members in all cliques make pricing and every node slower.
    MAX_COVER_MEMBERS: usize = 100_000, "vertices";
    /// The solver's search cannot be shared between threads, so it gets this much at a node.
    SEARCH_WORK: Work = 5 * MILLI, "work";
    /// It knows no symmetry, so under a group it gets less.
    SYMMETRIC_SEARCH_WORK: Work = MILLI / 3, "work";
    /// After it has failed, it skips at most so many nodes of that depth.
    MAX_PAUSE: u32 = 63, "nodes";
    /// A longer test along the path spares more wanted sets their canonical forms.
    LEAF_PATIENCE: Work = 1500, "per cent of a form's work";
    /// The same for partial sets.
    INNER_PATIENCE: Work = 150, "per cent of a form's work";
    /// Tests of partial sets that never succeed still get one part in so many of the work.
    TRIAL_SHARE: Work = 16, "divisor";
    /// The weight of the past in the average size of subtrees, against 1 for the latest.
    MEMORY: Work = 7, "factor";
    /// Down to this depth, a subtree counts as large until one has been measured.
    SHALLOW: usize = 8, "levels";
}
