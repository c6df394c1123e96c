//! The neighbourhood inequalities.

use crate::work::{MILLI, Work};

table! {
    /// The search in one neighbourhood. After that, a weaker bound stands in for its optimum.
    EFFORT: Work = 2 * MILLI, "work";
    /// The search in all of them. After that, no new inequality is found.
    TOTAL_EFFORT: Work = 500 * MILLI, "work";
    /// A larger neighbourhood is not searched, as that would not end in time.
    MAX_SEARCHED: usize = 2048, "vertices";
    /// The greedy set that tells whether a search is worth it looks at so many neighbours.
    MAX_GREEDY: usize = 2000, "vertices";
}
