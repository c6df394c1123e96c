//! Both engines that solve LPs. Their *promise* runs from 0 to 1, and falls with the gap.

use crate::work::{MILLI, Work};

table! {
    /// They never fall below this, since the bound is of use even without a proof.
    MIN_SHARE: f64 = 0.01, "share";
    /// What full promise adds.
    PROMISE_SHARE: f64 = 3.0, "share";
    /// What they get at first, so that the first LP is solved soon.
    EARLY_SHARE: f64 = 0.3, "share";
    /// How slowly that fades.
    EARLY_HALF_LIFE: Work = 200 * MILLI, "work";
    /// How sharply the promise falls with the gap between the LP bound and the best set.
    RELATIVE_GAP_DECAY: f64 = 8.0, "per relative gap";
    /// It also falls by a factor e with each such gap, since every unit multiplies the tree.
    ABSOLUTE_GAP_SCALE: f64 = 40.0, "vertices of mean weight";
    /// What is left of it if the root's LP was no better than the partition into cliques.
    NO_BETTER: f64 = 0.25, "fraction";
    /// Before there is an LP bound the gap may still shrink, so the promise falls less sharply.
    UNSOLVED_GAP_DECAY: f64 = 2.0, "per relative gap";
    /// And by a factor e only with each such gap.
    UNSOLVED_GAP_SCALE: f64 = 200.0, "vertices of mean weight";
    /// How slowly that promise fades while the first LP drags on.
    UNSOLVED_HALF_LIFE: Work = 300 * MILLI, "work";
    /// Below this, the LP is usually the only hope for a proof.
    SPARSE: f64 = 0.03, "edge density";
    /// So there it is waited for longer.
    SPARSE_HALF_LIFE: Work = 3000 * MILLI, "work";
    /// After so many rounds, the bound tells the gap.
    SETTLING_ROUNDS: u64 = 5, "rounds of cuts";
    /// The work for a cover of the edges by cliques. The rest of them are separated.
    COVER_EFFORT: Work = 400 * MILLI, "work";
    /// A cover up to this size starts the LP whole. A larger one is a pool to separate.
    FIRST_ROWS_PER_VERTEX: usize = 4, "cliques per vertex";
    /// So does the cover of a graph this sparse, as most of it would be separated anyway.
    WHOLE_COVER_EDGES: usize = 20, "edges per vertex";
    /// More cuts in a round mean fewer rounds, and larger LPs.
    CUTS_PER_ROUND: usize = 200, "cuts of one kind";
    /// A dearer separator runs only while the cheaper ones have found fewer than this.
    FEW_CUTS: usize = 10, "cuts";
    /// tclique stops after so many, as its later cliques are much like the earlier ones.
    TCLIQUE_CUTS: usize = 50, "cuts";
    /// Below the root, tclique gets this many times fewer nodes, since branching gains more.
    TCLIQUE_DISCOUNT: i32 = 50, "factor";
    /// In denser graphs, cliques leave odd cycles nothing to cut.
    ODD_CYCLE_EDGES: usize = 6, "edges per vertex";
}
