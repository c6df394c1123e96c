//! Branch and reduce.

use crate::work::{MILLI, Work};

table! {
    /// It never falls below this, since no cheap test tells where it wins.
    MIN_SHARE: f64 = 0.01, "share";
    /// What sparsity adds: the fewer neighbours a vertex has, the sooner the rules apply again.
    SPARSITY_SHARE: f64 = 0.5, "share";
    /// From here on, sparsity adds nothing.
    MAX_EDGES_PER_VERTEX: usize = 6, "edges per vertex";
    /// What a set of half the weight adds: persistency then acts after a few decisions.
    BIPARTITE_SHARE: f64 = 3.0, "share";
    /// How sharply that falls for lighter sets.
    BIPARTITE_EXPONENT: i32 = 16, "exponent";
    /// What it gets at first, since it often wins at once or not at all.
    EARLY_SHARE: f64 = 0.5, "share";
    /// How slowly that fades.
    EARLY_HALF_LIFE: Work = 200 * MILLI, "work";
    /// It waits this long for a good set, without which it cannot prune.
    DELAY: Work = 2, "passes";
    /// The longest wait.
    MAX_DELAY: Work = 40 * MILLI, "work";
    /// Every thread walks the tree down to here. Deeper gives more and evener subtrees to share.
    TOP_LENGTH: u32 = 14, "branchings";
    /// Taking a vertex counts for so many, as it leaves a far smaller subtree than dropping it.
    TAKING_LENGTH: u32 = 3, "branchings";
    /// Subgraphs up to this size go to the bit-parallel search at first.
    FIRST_SMALL: usize = 100, "vertices";
    /// That size grows by this when the search finishes one near it.
    SMALL_GROWTH: f64 = 1.01, "factor";
    /// And shrinks by this when it does not.
    SMALL_SHRINKAGE: f64 = 0.97, "factor";
    /// Subgraphs below this fraction of the size say nothing about it.
    NEAR_SMALL: f64 = 0.8, "fraction";
    /// The search gives up on a subgraph after this, which is about five nodes of our own.
    SEARCH_PER_VERTEX: Work = 5000, "work per vertex";
    /// And this.
    SEARCH_PER_EDGE: Work = 1000, "work per edge";
    /// Larger subgraphs do not get the bit-parallel bound, whose matrix costs more than a node.
    MAX_MATRIX: usize = 1024, "vertices";
}
