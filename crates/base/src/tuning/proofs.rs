//! The search for a proof of one component.

use crate::work::{MILLI, Work};

table! {
    /// The effort of each search in the first round.
    FIRST_EFFORT: Work = MILLI, "work";
    /// The user is told that the proof is hard when the effort has grown to this.
    NOTICEABLE_EFFORT: Work = FIRST_EFFORT << 10, "work";
    /// Clause learning and the LP leave far less to check for their work, and get so many times that.
    TERSE_SHARE: Work = 3, "factor";
    /// The partition gets this many times less than a search.
    PARTITION_DIVISOR: Work = 2, "divisor";
    /// The LP is set up once it may do this much.
    LP_WORK_PER_EDGE: Work = 200, "work per edge";
    /// Clause learning takes a partition of which a better set misses up to this many.
    FEW_MISSED: usize = 3, "cliques";
    /// And one more for each so many.
    CLIQUES_PER_MISSED: usize = 30, "cliques";
    /// A stopped run still partitions a component of up to so many vertices.
    QUICK_PARTITION_VERTICES: usize = 4096, "vertices";
}
