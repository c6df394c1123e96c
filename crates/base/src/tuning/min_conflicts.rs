//! The local search on a partition into cliques.

use crate::work::{MILLI, SECOND, Work};

table! {
    /// Its table has a byte for each pair of vertices, and each move reads two rows.
    MAX_VERTICES: usize = 5000, "vertices";
    /// One move in so many is random. More of those leave circles sooner, and spoil good sets.
    MOVES_PER_JUMP: u64 = 4096, "moves";
    /// It looks this often whether the partition is tight enough.
    DELAY: Work = 20 * MILLI, "work";
    /// It starts once the best set meets this much of it. Below that, it drowns in conflicts.
    MIN_MET: f64 = 0.85, "fraction of the cliques";
    /// It never falls below this.
    MIN_SHARE: f64 = 0.002, "share";
    /// What it keeps for good.
    LASTING_SHARE: f64 = 2.0, "share";
    /// What it gets beyond that at first.
    EARLY_SHARE: f64 = 3.0, "share";
    /// How slowly that fades.
    EARLY_HALF_LIFE: Work = SECOND, "work";
    /// How sharply the share falls with the cliques that the best set misses.
    CLOSENESS_EXPONENT: i32 = 12, "exponent";
}
