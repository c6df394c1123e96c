//! A graph's bit matrix, and when it is worth its memory.

use super::{Graph, Matrix, bits};

/// A matrix of so many vertices takes 2 MiB, which any graph can afford.
const SMALL: usize = 4096;
/// A larger one may have so many bits for each edge: four times what the adjacency lists take.
const BITS_PER_EDGE: usize = 256;

impl Matrix {
    /// The matrix of `graph`.
    pub fn of(graph: &Graph) -> Self {
        let mut matrix = Self::new(graph.n());
        for v in graph.vertices() {
            let row = matrix.row_mut(v);
            for &u in graph.neighbours(v) {
                bits::insert(row, u);
            }
        }
        matrix
    }

    /// The matrix of `graph`, if it is small or no larger than a few copies of the adjacency lists.
    pub fn if_affordable(graph: &Graph) -> Option<Self> {
        let n = graph.n();
        (n <= SMALL || n * n <= BITS_PER_EDGE * graph.edge_count()).then(|| Self::of(graph))
    }
}
