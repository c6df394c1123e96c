//! Sets that are grown greedily.

use crate::work::Work;

table! {
    /// Each step looks at all vertices, so a larger graph is better annealed.
    MAX_VERTICES: usize = 20_000, "vertices";
    /// A set within one part in so many of the best is polished; a worse one cannot catch up.
    NEAR_RECORD: i64 = 32, "divisor";
    /// The length of that polishing.
    POLISH: Work = 2000, "work per vertex";
}
