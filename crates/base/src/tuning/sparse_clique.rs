//! Cliques in sparse graphs.

use crate::work::{MILLI, Work};

table! {
    /// A smaller graph is complemented whatever its density, which keeps its symmetry.
    MIN_VERTICES: usize = 500, "vertices";
    /// Below this, the many small neighbourhoods are quicker than the one complement.
    MAX_DENSITY: f64 = 0.1, "edge density";
    /// Beyond this, the complement takes so much memory that it is avoided for longer.
    LARGE_VERTICES: usize = 5000, "vertices";
    /// What stands for `MAX_DENSITY` in such a graph.
    MAX_DENSITY_IF_LARGE: f64 = 0.3, "edge density";
    /// The plain search gets this on a neighbourhood before reductions and engines are set up.
    PLAIN_SEARCH: Work = 200 * MILLI, "work";
}
