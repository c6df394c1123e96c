//! The bounds of subgraphs, in the search and in the LPs.

use crate::work::{MILLI, Work};

table! {
    /// More images of one subgraph cut deeper, and make each node and each round dearer.
    MAX_IMAGES: usize = 200, "images";
    /// The search inside one image. More refutes more nodes, and is wasted on the others.
    SEARCH_PER_IMAGE: Work = 50 * MILLI, "work";
    /// In the bit-parallel search, these tests get one part in so many of the work.
    SEARCH_PER_TEST: Work = 64, "divisor";
    /// And this much more for each node that they refute.
    WORTH_OF_A_NODE: Work = MILLI, "work";
    /// These cuts are dense, so that more of them slow the LP.
    CUTS_PER_ROUND: usize = 20, "cuts";
    /// A cut with a larger right-hand side would strain the LP solver's tolerances.
    MAX_LIMIT: i64 = 10_000, "units of weight";
}
