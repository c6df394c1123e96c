//! Struction.

use crate::work::{MILLI, Work};

table! {
    /// A centre whose neighbours have more edges is dear to look at, and makes hubs.
    MAX_NEARBY_EDGES: usize = 4096, "edges";
    /// Listing the sets that beat a centre ends after this, since most light ones never do.
    STEPS_PER_CHOICE: usize = 8, "stable sets per new vertex";
    /// A trial may add so many vertices. Larger ones are dearer, and succeed less often.
    MAX_GROWTH: isize = 40, "vertices";
    /// A larger graph gets trials only if the plain structions have removed enough of it.
    LARGE_VERTICES: usize = 20_000, "vertices";
    /// That is one vertex in so many.
    VERTICES_PER_REMOVAL: usize = 20, "vertices";
    /// The trials get this much before any has succeeded.
    FIRST_EFFORT: Work = 20 * MILLI, "work";
    /// Each vertex that they remove earns them this much more.
    EFFORT_PER_REMOVAL: Work = MILLI, "work";
}
