//! A linear inequality on the vertices.

use stabsym_base::graph::Vertex;

/// A point must violate a cut by this much for the cut to be worth adding.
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
    /// The cut with `terms`, in which those of one vertex are added up.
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

    /// The clique inequality `Σ x[members] ≤ 1`.
    pub fn clique(members: &[Vertex]) -> Self {
        Self::new(members.iter().map(|&v| (v, 1.0)), 1.0)
    }

    /// By how much `x` violates the cut. It is negative if `x` has slack.
    pub fn violation(&self, x: &[f64]) -> f64 {
        self.terms
            .iter()
            .map(|&(v, coefficient)| coefficient * x[v as usize])
            .sum::<f64>()
            - self.limit
    }
}
