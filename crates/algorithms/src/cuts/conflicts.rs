//! The graph as the separators look at it.

use crate::graph::{Graph, Matrix, Vertex};

/// A graph with a quick test for edges.
#[derive(Debug)]
pub struct Conflicts {
    /// The graph. Its weights play no part.
    pub graph: Graph,
    matrix: Option<Matrix>,
}

impl Conflicts {
    /// Adds a bit matrix to `graph`, if that is affordable.
    pub fn new(graph: Graph) -> Self {
        Self {
            matrix: Matrix::if_affordable(&graph),
            graph,
        }
    }

    /// Whether `u` and `v` are neighbours.
    #[inline]
    pub fn adjacent(&self, u: Vertex, v: Vertex) -> bool {
        self.matrix
            .as_ref()
            .map_or_else(|| self.graph.adjacent(u, v), |matrix| matrix.adjacent(u, v))
    }
}
