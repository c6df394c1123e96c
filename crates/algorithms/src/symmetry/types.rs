//! The types that all files of this module use.

use stabsym_base::graph::Vertex;

/// A permutation as the points that it moves, each with its image.
pub type Moves = Vec<(Vertex, Vertex)>;

/// Tells a computation to give up.
pub type Halt<'a> = &'a dyn Fn() -> bool;
