//! The first-order LP solver, and the engine that uses it.

use crate::work::Work;

table! {
    /// In a smaller graph, the simplex method is as quick, and can go on to branch.
    MIN_VERTICES: usize = 1500, "vertices";
    /// A denser graph has too many cliques to choose from.
    MAX_EDGES_PER_VERTEX: usize = 50, "edges per vertex";
    /// It never falls below this.
    MIN_SHARE: f64 = 0.01, "share";
    /// What it gets at first.
    EARLY_SHARE: f64 = 1.5, "share";
    /// How slowly that fades.
    HALF_LIFE: Work = 5000, "work per edge";
    /// The first round. Fewer give cuts sooner, from values that are further off.
    FIRST_ITERATIONS: u32 = 100, "iterations";
    /// Once a round would be this long, single precision has nothing more to give.
    MAX_ITERATIONS: u32 = 50_000, "iterations";
    /// While there is a cut for every so many vertices, the rounds grow only slowly.
    VERTICES_PER_CUT: usize = 100, "vertices";
    /// That is by one part in so many.
    SLOW_GROWTH: u32 = 16, "divisor";
    /// A cut that is violated by less may only show the solver's own error.
    MIN_VIOLATION: f64 = 0.03, "vertices";
    /// An unused row with more slack goes. Less makes iterations cheaper, and rows come back.
    MAX_SLACK: f64 = 0.1, "vertices";
}
