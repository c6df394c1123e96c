//! Seeded symmetric graphs, and independent optima to compare with.

mod large;
mod regular;
mod small;

pub use large::{Case, graph_where, two_best};
pub use regular::{circulant, distance_graph, pool_of, small_distance_graph};
pub use small::*;
