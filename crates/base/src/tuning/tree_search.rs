//! The bit-parallel search.

use crate::work::{MILLI, SECOND, Work};

table! {
    /// Without hope, the share is the root of the density, but at least this.
    MIN_BASE_SHARE: f64 = 0.2, "share";
    /// And at most this, so that the local search is not starved on dense graphs.
    MAX_BASE_SHARE: f64 = 0.6, "share";
    /// In a sparse graph beyond this size, that share falls with the square of the size.
    LARGE_VERTICES: f64 = 2000.0, "vertices";
    /// What full hope adds.
    HOPE_SHARE: f64 = 0.75, "share";
    /// A tree that looks larger than the best loses its share by this power of the ratio.
    RIVAL_EXPONENT: i32 = 2, "exponent";
    /// It always keeps this much, in case the samples are wrong.
    RIVAL_FLOOR: f64 = 0.01, "fraction";
    /// And this much more at first, when the samples are smallest.
    RIVAL_BONUS: f64 = 0.5, "fraction";
    /// Full hope in the best tree takes this off the bonus.
    RIVAL_BONUS_LOSS: f64 = 0.4, "fraction";
    /// How slowly the bonus fades.
    RIVAL_HALF_LIFE: Work = 300 * MILLI, "work";
    /// The wait for a good set and a good partition before a tree is planted. Both shrink it.
    PREPARATION: Work = 4, "passes";
    /// The least of that wait.
    MIN_PREPARATION: Work = 2 * MILLI, "work";
    /// The most of it.
    MAX_PREPARATION: Work = 30 * MILLI, "work";
    /// The least search between two samples. Less forecasts sooner, and samples more.
    MIN_STINT: Work = 20 * MILLI, "work";
    /// The most search between two samples.
    MAX_STINT: Work = 20 * SECOND, "work";
    /// A helping thread reports its nodes this often.
    HELPER_STINT: Work = SECOND, "work";
    /// The least work in a sample. Less makes the forecast noisier.
    MIN_SAMPLE: Work = 3 * MILLI, "work";
    /// Beyond that, a sample takes this many times less than the stint before it.
    SEARCH_PER_SAMPLE: Work = 32, "factor";
    /// Only so many subtrees are sampled, as nearly all work lies in those nearest the root.
    SAMPLED_SUBTREES: usize = 4, "subtrees";
    /// Under a large group, the dearer samples that follow the orbital branching start here.
    FIRST_ORBITAL_SAMPLE: Work = SECOND, "work";
    /// They take this many times less than the search so far.
    SEARCH_PER_ORBITAL_SAMPLE: Work = 128, "factor";
    /// The first ones need more to reach the bottom, and get this many times less on top.
    SEARCH_PER_EARLY_SAMPLE: Work = 24, "factor";
    /// The most of that addition.
    MAX_EARLY_SAMPLE: Work = 200 * MILLI, "work";
    /// The paused subtree, which is a small part of the rest, gets this many times less.
    SAMPLE_PER_PAUSED: Work = 8, "factor";
    /// A stopped tree with more than this left is not worth keeping: its subtrees are no easier.
    WORTH_KEEPING: f64 = 100.0, "times the work done";
    /// A subtree is sorted anew if it is likely to take this many times the cost of that.
    SORTING_PAYBACK: Work = 24, "factor";
    /// Likewise for packing it into narrower sets.
    PACKING_PAYBACK: Work = 4, "factor";
    /// More tries at a failed literal shrink the tree by less than they cost.
    FAILED_LITERAL_TRIES: u32 = 3, "cliques";
    /// With fewer cliques, a node's subtree is cheaper than looking for failed literals.
    FAILED_LITERAL_CLIQUES: usize = 8, "cliques";
    /// With weights, one more vertex may fail to be absorbed for each so many cliques.
    CLIQUES_PER_FAILURE: usize = 16, "cliques";
    /// More random elements keep more of each stabiliser, and make each symmetric node dearer.
    POOL_SIZE: usize = 8, "permutations";
    /// A group with many generators gets one more for every two of them, up to so many.
    MAX_EXTRA_ELEMENTS: usize = 4, "permutations";
    /// The expected size of a subtree follows about so many. Fewer adapt sooner, and jitter.
    SUBTREE_MEMORY: Work = 4, "subtrees";
    /// A graph with more than one arc in so many pairs is sorted as a dense one.
    PAIRS_PER_ARC_IF_DENSE: usize = 20, "pairs of vertices";
    /// There, a vertex's own weight counts this much, as heavy ones are best branched on early.
    OWN_WEIGHT_IF_DENSE: i64 = 4, "neighbours";
    /// In a sparse graph, light ones are.
    OWN_WEIGHT_IF_SPARSE: i64 = -1, "neighbours";
}
