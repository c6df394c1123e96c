//! The limit on the number of vertices.

use crate::work::{MILLI, Work};

table! {
    /// A profit this close to the median is typical.
    NEAR: f64 = 0.35, "fraction";
    /// With fewer typical profits, the number of vertices says too little about the objective.
    MIN_NEAR: f64 = 0.75, "fraction";
    /// No vertex counts for more, which keeps the row's coefficients small.
    MAX_COUNT: f64 = 8.0, "typical vertices";
    /// The limit is lowered at most so often, as each time takes an LP of its own.
    ATTEMPTS: usize = 2, "attempts";
    /// The work for that LP.
    EFFORT: Work = 300 * MILLI, "work";
}
