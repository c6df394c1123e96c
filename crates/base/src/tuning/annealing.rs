//! Simulated annealing. Temperatures are in mean weights, and *heat* is a factor on the first.

use crate::work::Work;

table! {
    /// A run cools in so many steps. More are smoother, and each is shorter.
    LEVELS: u64 = 24, "temperatures";
    /// The usual first temperature. Higher forgets more of the last set, and takes longer.
    HOT: f64 = 0.25, "mean weights";
    /// The last one, at which the set has frozen.
    COLD: f64 = 0.10, "mean weights";
    /// With unequal weights, small losses are common, and the set freezes later.
    COLD_IF_WEIGHTED: f64 = 0.02, "mean weights";
    /// Each run draws its heat, as no one value suits all graphs. This is the least.
    MIN_HEAT: f64 = 0.7, "heat";
    /// The most is this many times that.
    HEAT_RANGE: f64 = 1.8, "factor";
    /// Sparse graphs with a regular structure set at about three times the temperature.
    HEAT_RANGE_IF_SPARSE: f64 = 4.5, "factor";
    /// A graph is sparse in that sense below this.
    SPARSE_EDGES: usize = 25, "edges per vertex";
    /// The first run is short, so that an easy graph gets its set at once.
    FIRST_RUN: Work = 400, "work per vertex";
    /// Each run is longer by all before it, divided by this. Longer runs end deeper.
    RUN_GROWTH: Work = 8, "divisor";
    /// One run in so many starts from the best set, and the others explore.
    RUNS_PER_RETURN: u8 = 4, "runs";
    /// In a sparse graph more do, as the crossover keeps each place where one has gained.
    RUNS_PER_RETURN_IF_SPARSE: u8 = 2, "runs";
    /// Such a run takes the root of its heat times this, so as not to melt that set.
    RETURN_HEAT: f64 = 0.5, "factor";
    /// In a larger graph, records are only kept at the end of a level, as copying them is dear.
    CHEAP_TO_COPY: usize = 20_000, "vertices";
}
