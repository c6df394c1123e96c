//! Seeded symmetric graphs, and independent optima to compare with. Only tests use this package.
//!
//! It must not know stabsym's algorithms, so that a fault in them cannot reach the expected values.

mod large;
mod process;
mod regular;
mod small;

pub use large::{Case, graph_where, two_best};
pub use process::is_alone_in_process;
pub use regular::{circulant, circulant_of, distance_graph, small_distance_graph};
pub use small::*;
