//! Seeded symmetric graphs, and independent optima to compare with.

mod large;
mod small;

pub use large::{Case, graph_where, two_best};
pub use small::*;
