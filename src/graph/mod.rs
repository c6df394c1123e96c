//! Graphs as adjacency lists and as bit matrices, vertex sets, and generated families.

mod adjacency;
pub mod bits;
pub mod families;
pub mod kernels;
mod matrix;
#[cfg(feature = "petgraph")]
mod petgraph;
mod structure;
mod twins;

pub use adjacency::{Graph, MAX_TOTAL_WEIGHT, MAX_VERTICES};
pub use bits::Bits;
pub use matrix::Matrix;

/// A vertex, counted from 0.
pub type Vertex = u32;
/// An exact weight. Decimal weights are scaled to integers when they are read.
pub type Weight = i64;
/// Stands for "no vertex" in arrays of vertices.
pub const NONE: Vertex = Vertex::MAX;
