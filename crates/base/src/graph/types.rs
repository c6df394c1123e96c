//! The numbers that stand for vertices and weights.

/// A vertex, counted from 0.
pub type Vertex = u32;
/// An exact weight. Decimal weights are scaled to integers when they are read.
pub type Weight = i64;
/// Stands for "no vertex" in arrays of vertices.
pub const NONE: Vertex = Vertex::MAX;
