//! The reductions.

table! {
    /// In a denser graph, domination is quicker on a bit matrix than on adjacency lists.
    MATRIX_EDGES: usize = 16, "edges per vertex";
    /// In a denser graph, the edge relaxation is a half everywhere, and its flow is dear.
    PERSISTENCY_EDGES: usize = 64, "edges per vertex";
    /// Equal weights allow faster methods, which fewer twins than one in so many do not repay.
    VERTICES_PER_TWIN: usize = 20, "vertices";
    /// Testing whether more neighbours form a clique costs more than it finds.
    MAX_SIMPLICIAL_DEGREE: usize = 12, "neighbours";
    /// Longer proofs that a vertex is unconfined are rare.
    MAX_CONFINED: usize = 12, "vertices";
    /// In a dense graph, vertices of higher degree are left to the matrix.
    MAX_UNCONFINED_DEGREE: usize = 400, "neighbours";
    /// A graph is dense in that sense from here on.
    DENSE_DEGREE: usize = 64, "neighbours, on average";
    /// A pass that removes fewer than one vertex in so many is no reason to repeat the others.
    VERTICES_PER_REMOVAL: usize = 2000, "vertices";
    /// In a denser graph, hardly a neighbourhood is small enough for struction.
    STRUCTION_EDGES: usize = 32, "edges per vertex";
    /// Struction spoils symmetry and adds edges, so it has to remove one vertex in so many.
    VERTICES_PER_STRUCTION: usize = 20, "vertices";
    /// Nor may the edges grow by more than this, or tight cliques and odd cycles are lost.
    STRUCTION_EDGE_GROWTH: f64 = 1.4, "factor";
}
