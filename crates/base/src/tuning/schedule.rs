//! What happens to a graph before the engines start, and how they take turns.

use crate::work::{MILLI, SECOND, Work};

table! {
    /// Shorter turns follow the shares more closely, and cost more thread switches.
    SLICE: Work = 4 * MILLI, "work";
    /// A longer first try spares more components their threads, and is wasted on the others.
    QUICK_TRY: Work = 2 * MILLI, "work";
    /// A larger component takes longer to sort than the first try lasts.
    QUICK_TRY_VERTICES: usize = 1000, "vertices";
    /// In a pass, a vertex meets at most so many others, which keeps it linear on huge graphs.
    PASS_WIDTH: usize = 1000, "vertices";
    /// Smaller components are solved sooner than they are compared for isomorphism.
    CANONICAL_FROM: usize = 48, "vertices";
    /// With more components, SCIP's start-up and the sum for a cutoff outweigh the small ones.
    FEW_COMPONENTS: usize = 32, "components";
    /// Among many components, smaller ones than this are not worth SCIP's start-up.
    SMALL_FOR_SCIP: usize = 100, "vertices";
    /// The most of the time left that goes into finding a group rather than into searching.
    SYMMETRY_FRACTION: f64 = 1.0 / 3.0, "fraction";
    /// Traces gives up after this. More finds harder groups, and delays the search without one.
    TRACES_WORK: Work = 60 * SECOND, "work";
    /// It gets so many on top, since the nodes of a large, loose group are many and cheap.
    TRACES_NODES_PER_VERTEX: u64 = 16, "nodes per vertex";
    /// From here on, the bit-parallel search is the likely winner, and reductions rarely apply.
    DENSE: f64 = 0.06, "edge density";
    /// From here on, stabilisers are large enough to repay the dearer samples and pair edges.
    LARGE_GROUP: f64 = 1.2, "decimal logarithm of a group's order";
}
