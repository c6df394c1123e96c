//! Branch and cut with exact bounds.

table! {
    /// The most rounds of cuts at the root, where they help every node.
    ROOT_ROUNDS: usize = 200, "rounds";
    /// The most at any other node, where branching gains more.
    NODE_ROUNDS: usize = 3, "rounds";
    /// More nodes for tclique at the root find more cliques, in longer rounds.
    TCLIQUE_NODES: i32 = 10_000, "nodes";
    /// Each edge counts against an odd cycle by this much. More gives sparser, weaker cuts.
    CYCLE_EDGE_TOLL: f64 = 0.002, "twice the violation";
    /// A vertex is on at most so many cycles in a round. Fewer spreads them over more places.
    CYCLES_PER_VERTEX: u32 = 3, "cycles";
    /// A round that closes less of the gap than this has stalled.
    MIN_GAIN: f64 = 0.002, "fraction";
    /// The cutting ends after so many such rounds in a row.
    MAX_STALLS: usize = 4, "rounds";
    /// A row goes after so many LPs in which it was slack. Sooner means separating it again.
    MAX_AGE: u32 = 20, "LPs";
    /// Rows are removed when at least so many are due, since each removal costs a factorisation.
    PURGE_BATCH: usize = 100, "rows";
    /// The most times that one LP is solved again for more digits. Each gains about 25 bits.
    MAX_REFINEMENTS: usize = 6, "LPs";
    /// A bound is left as it is once its error is less than this fraction of the gap to the target.
    TOLERATED_ERROR: f64 = 0.05, "fraction";
}
