//! Graphs as adjacency lists and as bit matrices, vertex sets, and generated families.

mod adjacency;
mod as_matrix;
pub mod bits;
#[cfg(feature = "families")]
pub mod families;
pub mod kernels;
mod matrix;
#[cfg(feature = "petgraph")]
mod petgraph;
mod structure;
mod twins;
mod types;

pub use adjacency::{Graph, MAX_TOTAL_WEIGHT, MAX_VERTICES};
pub use bits::Bits;
pub use matrix::Matrix;
pub use structure::distances;
pub use types::{NONE, Vertex, Weight};
