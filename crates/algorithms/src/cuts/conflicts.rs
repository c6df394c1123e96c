//! The conflict graph, in which the separators look for cuts.

use stabsym_base::graph::{Graph, Matrix, Vertex};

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

    /// Whether `members` are pairwise adjacent. The time does not depend on the size of the graph.
    pub fn is_clique(&self, members: &[Vertex]) -> bool {
        let is_joined_to_earlier = |(i, &v)| members[..i].iter().all(|&u| self.adjacent(u, v));
        members.iter().enumerate().all(is_joined_to_earlier)
    }
}
