//! The local searches.

use crate::work::{MILLI, Work};

table! {
    /// Up to here, the exact search is quicker than annealing.
    TINY: usize = 24, "vertices";
    /// Every component gets this at once, so that a solve that is stopped has a decent set.
    FIRST_EFFORT: Work = 2, "passes";
    /// The effort before a method that has no local search beside it.
    GOOD_EFFORT: Work = 300, "passes";
    /// Neither delays the proof by more than this.
    MAX_EFFORT: Work = 500 * MILLI, "work";
    /// The share while it still finds better sets, which shrink every other engine's tree.
    IMPROVING_SHARE: f64 = 1.0, "share";
    /// It counts as improving until its work is this multiple of that at the last gain.
    IMPROVING_FACTOR: Work = 2, "factor";
    /// And for this much longer, which is all that it gets if the first set was the best.
    IMPROVING_GRACE: Work = 20 * MILLI, "work";
    /// It never falls below this, since a better set may come late.
    MIN_SHARE: f64 = 0.03, "share";
    /// What it keeps for good while no proof is in sight, and the set is all that a user gets.
    LASTING_SHARE: f64 = 0.1, "share";
    /// What it gets beyond that at first, when better sets are likeliest.
    EARLY_SHARE: f64 = 0.4, "share";
    /// How slowly that fades.
    EARLY_HALF_LIFE: Work = 700 * MILLI, "work";
    /// What it gets beyond that in the long run, when the set is likely to be the only result.
    LATE_SHARE: f64 = 0.8, "share";
    /// It has half of that after this much.
    LATE_HALF_LIFE: Work = 2500 * MILLI, "work";
    /// How far it gives way to a promising LP bound, whose engine finds sets too.
    YIELD_TO_PROMISE: f64 = 0.8, "fraction";
    /// So many of the largest waiting components get sets, in case their turn never comes.
    WAITING_COMPONENTS: usize = 8, "components";
    /// Together they get this many times less work than the current one.
    WAITING_HANDICAP: Work = 3, "factor";
    /// They start this late, by when most components are solved.
    WAITING_DELAY: Work = 100 * MILLI, "work";
    /// The search with penalties starts this late, since setting it up is dear.
    PENALTIES_DELAY: Work = 30 * MILLI, "work";
    /// It gets this many times more work than annealing if it keeps up, and less if it lags.
    PENALTIES_BIAS: Work = 2, "factor";
    /// Greedy growth starts this late, as annealing is better on most graphs.
    GROWTH_DELAY: Work = 20 * MILLI, "work";
    /// It gets this many times less work than annealing, unless it has found the best set.
    GROWTH_HANDICAP: Work = 8, "factor";
}
