//! Solving communities apart.

use crate::work::{MILLI, Work};

table! {
    /// In a larger graph, too many borders each add to the bound.
    MAX_VERTICES: usize = 3000, "vertices";
    /// A denser graph has no room for two communities.
    MAX_DENSITY: f64 = 0.4, "edge density";
    /// It starts this late, by when the best set says which regions to merge.
    DELAY: Work = 10 * MILLI, "work";
    /// More sweeps let the labels settle further.
    SWEEPS: usize = 8, "sweeps";
    /// With more pull between the regions, their sum is far above the optimum.
    MAX_BETWEEN: f64 = 0.5, "fraction";
    /// A larger region is hardly easier than the graph.
    MAX_FRACTION: f64 = 0.6, "fraction of the vertices";
    /// Choosing and copying so many regions is billed as one pass.
    REGIONS_PER_PASS: Work = 2, "regions";
    /// It never falls below this.
    MIN_SHARE: f64 = 0.005, "share";
    /// What it gets at first, since the first regions are quick.
    EARLY_SHARE: f64 = 0.5, "share";
    /// How slowly that fades.
    EARLY_HALF_LIFE: Work = 50 * MILLI, "work";
    /// What it gets beyond that if its bound is next to the best set.
    CLOSE_SHARE: f64 = 2.0, "share";
    /// That falls by a factor e with each such gap.
    GAP_SCALE: f64 = 4.0, "vertices of mean weight";
}
