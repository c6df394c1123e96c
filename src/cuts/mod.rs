//! Valid inequalities for the stable set polytope, with and without SST cuts. Nothing here knows of SCIP.

pub mod cliques;
pub mod neighbourhood;
pub mod odd_cycle;
pub mod sst;

use crate::graph::{Graph, Matrix, Vertex};

/// A point must miss a cut by this much for the cut to be worth adding.
pub const VIOLATION: f64 = 1e-3;

/// The inequality `Σ coefficient · x[vertex] ≤ limit`.
#[derive(Clone, Debug, PartialEq)]
pub struct Cut {
    /// The vertices, each once, with their coefficients.
    pub terms: Vec<(Vertex, f64)>,
    /// The right-hand side.
    pub limit: f64,
}

impl Cut {
    /// Sums the coefficients of each vertex.
    pub fn new(terms: impl IntoIterator<Item = (Vertex, f64)>, limit: f64) -> Self {
        let mut terms: Vec<(Vertex, f64)> = terms.into_iter().collect();
        terms.sort_unstable_by_key(|term| term.0);
        let merged = terms
            .chunk_by(|a, b| a.0 == b.0)
            .map(|run| (run[0].0, run.iter().map(|term| term.1).sum()));
        Self {
            terms: merged
                .filter(|&(_, coefficient)| coefficient != 0.0)
                .collect(),
            limit,
        }
    }

    /// At most one vertex of a clique.
    pub fn clique(members: &[Vertex]) -> Self {
        Self::new(members.iter().map(|&v| (v, 1.0)), 1.0)
    }

    /// By how much `x` misses the cut.
    #[cfg(test)]
    pub fn violation(&self, x: &[f64]) -> f64 {
        self.terms
            .iter()
            .map(|&(v, coefficient)| coefficient * x[v as usize])
            .sum::<f64>()
            - self.limit
    }
}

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
