//! Partitions into cliques.

table! {
    /// A greedy clique picks each vertex among so many, which bounds the cost on large graphs.
    CANDIDATES: usize = 256, "vertices";
    /// So many iterations in ten reverse the cliques, which lets the small ones dissolve others.
    REVERSALS: u8 = 3, "tenths";
    /// So many shuffle them, which explores. The rest take the largest first.
    SHUFFLES: u8 = 2, "tenths";
}
