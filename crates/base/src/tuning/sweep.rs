//! The sweep.

use crate::work::{MILLI, Work};

table! {
    /// In a denser graph, hardly a front fits into a state.
    MAX_EDGES_PER_VERTEX: usize = 50, "edges per vertex";
    /// A graph with fewer vertices has no separator to speak of, and the search's bounds do better.
    MIN_FRONTS: usize = 3, "widest fronts";
    /// A first order that is wider than this is not worth improving.
    MOST_NARROWING: usize = 2, "times the slots of a state";
    /// More give straighter fronts, until both coordinates become the same.
    SMOOTHINGS: Work = 30, "passes";
    /// More come closer to the best direction.
    DIRECTIONS: u32 = 32, "directions";
    /// An order costs the sum of its fronts' sizes to this power.
    WIDTH_EXPONENT: i32 = 8, "exponent";
    /// The states are purged once they have grown so much. Sooner makes more purges, of fewer.
    GROWTH: usize = 4, "factor";
    /// It gives up beyond this, at up to 64 bytes each.
    MAX_STATES: usize = 3_000_000, "states";
    /// Or beyond this, at 12 bytes each.
    MAX_HISTORY: usize = 16_000_000, "entries";
    /// The forecast looks at so many of the fronts ahead.
    FORECAST_POINTS: usize = 32, "fronts";
    /// It never falls below this.
    MIN_SHARE: f64 = 0.005, "share";
    /// What it gets at first, until the first fronts tell how fast the states grow.
    EARLY_SHARE: f64 = 0.5, "share";
    /// How slowly that fades.
    EARLY_HALF_LIFE: Work = 20 * MILLI, "work";
    /// What it gets beyond that if its end is within reach.
    HOPE_SHARE: f64 = 3.0, "share";
    /// How sharply that falls with the hope, as its forecasts tend to be too low.
    HOPE_EXPONENT: i32 = 4, "exponent";
    /// The other engines hear of its forecast, and give way, once that says this much is done.
    CREDIBLE: f64 = 0.15, "fraction";
}
