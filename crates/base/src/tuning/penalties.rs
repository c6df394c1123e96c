//! The local search with penalties on edges.

table! {
    /// Each move looks at all vertices, so a larger graph is better annealed.
    MAX_VERTICES: usize = 20_000, "vertices";
    /// More edges take too much memory for their penalties.
    MAX_EDGES: usize = 4_000_000, "edges";
    /// When the mean penalty reaches the vertices divided by this, old penalties are forgotten.
    VERTICES_PER_MEAN_PENALTY: usize = 2, "divisor";
    /// So much of each is kept. More remembers the old basins for longer.
    TENTHS_KEPT: u32 = 3, "tenths";
}
