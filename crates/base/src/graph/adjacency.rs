//! The graph type that every part of the solver shares: sorted adjacency lists and vertex weights.

use std::ops::Range;

use super::{Matrix, NONE, Vertex, Weight, bits};
use crate::error::{Error, Result};

/// The most vertices that a graph may have. A fuzzer would spend all its time on allocating that many.
pub const MAX_VERTICES: usize = if cfg!(fuzzing) { 20_000 } else { 100_000_000 };
/// The largest sum of absolute weights. It leaves room to add two such sums.
pub const MAX_TOTAL_WEIGHT: Weight = Weight::MAX / 2;

/// A simple undirected graph with an integer weight on each vertex. Vertices count from 0.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Graph {
    starts: Vec<usize>,
    targets: Vec<Vertex>,
    weights: Vec<Weight>,
}

impl Graph {
    /// Builds a graph in which every vertex weighs 1. Repeated and reversed edges merge.
    ///
    /// # Errors
    /// [`Error::Invalid`] for a loop, an end that is not below `vertices`, or over 100 million vertices.
    pub fn new(vertices: usize, edges: impl IntoIterator<Item = (usize, usize)>) -> Result<Self> {
        if vertices > MAX_VERTICES {
            return Err(Error::Invalid(format!(
                "{vertices} vertices are more than the limit of {MAX_VERTICES}"
            )));
        }
        let checked = edges.into_iter().map(|(u, v)| {
            if u.max(v) >= vertices {
                Err(Error::Invalid(format!(
                    "edge ({u}, {v}) is out of range: there are {vertices} vertices"
                )))
            } else if u == v {
                Err(Error::Invalid(format!("edge ({u}, {v}) is a loop")))
            } else {
                Ok((u as Vertex, v as Vertex))
            }
        });
        Ok(Self::from_edges(
            vec![1; vertices],
            &checked.collect::<Result<Vec<_>>>()?,
        ))
    }

    /// Replaces the weights, which may have any sign.
    ///
    /// # Errors
    /// [`Error::Invalid`] unless there is one weight per vertex, and their absolute values sum to less than 2^62.
    pub fn with_weights(mut self, weights: impl IntoIterator<Item = i64>) -> Result<Self> {
        let weights: Vec<Weight> = weights.into_iter().collect();
        if weights.len() != self.n() {
            return Err(Error::Invalid(format!(
                "{} weights for {} vertices",
                weights.len(),
                self.n()
            )));
        }
        if weights.iter().map(|&w| i128::from(w).abs()).sum::<i128>() > MAX_TOTAL_WEIGHT.into() {
            return Err(Error::Invalid(
                "the absolute weights sum to 2^62 or more".into(),
            ));
        }
        self.weights = weights;
        Ok(self)
    }

    /// The number of vertices.
    pub fn vertex_count(&self) -> usize {
        self.n()
    }

    /// The number of edges.
    pub fn edge_count(&self) -> usize {
        self.targets.len() / 2
    }

    /// Builds a graph from edges that are in range and no loops.
    #[doc(hidden)]
    pub fn from_edges(weights: Vec<Weight>, edges: &[(Vertex, Vertex)]) -> Self {
        let n = weights.len();
        if n * n / 64 < edges.len() {
            // A bit matrix smaller than the edge list sorts and merges for free.
            let mut matrix = Matrix::new(n);
            for &(u, v) in edges.iter() {
                matrix.connect(u, v);
            }
            return Self::from_matrix(&matrix, weights);
        }
        let mut starts = vec![0; n + 1];
        for &(u, v) in edges {
            starts[u as usize] += 1;
            starts[v as usize] += 1;
        }
        for v in 0..n {
            starts[v + 1] += starts[v];
        }
        let mut targets = vec![0; 2 * edges.len()];
        for (u, v) in edges.iter().rev().flat_map(|&(u, v)| [(u, v), (v, u)]) {
            starts[u as usize] -= 1;
            targets[starts[u as usize]] = v;
        }
        let mut kept = 0;
        for v in 0..n {
            let row = starts[v]..starts[v + 1];
            targets[row.clone()].sort_unstable();
            starts[v] = kept;
            for i in row {
                if kept == starts[v] || targets[kept - 1] != targets[i] {
                    targets[kept] = targets[i];
                    kept += 1;
                }
            }
        }
        starts[n] = kept;
        targets.truncate(kept);
        Self {
            starts,
            targets,
            weights,
        }
    }

    /// Builds a graph from `fill`, which appends a vertex's neighbours. The rows must be symmetric.
    #[doc(hidden)]
    pub fn from_rows(weights: Vec<Weight>, mut fill: impl FnMut(Vertex, &mut Vec<Vertex>)) -> Self {
        let mut starts = Vec::with_capacity(weights.len() + 1);
        let mut targets = Vec::new();
        starts.push(0);
        for v in 0..weights.len() {
            fill(v as Vertex, &mut targets);
            targets[starts[v]..].sort_unstable();
            starts.push(targets.len());
        }
        Self {
            starts,
            targets,
            weights,
        }
    }

    #[doc(hidden)]
    pub fn from_matrix(matrix: &Matrix, weights: Vec<Weight>) -> Self {
        Self::from_rows(weights, |v, row| row.extend(bits::ones(matrix.row(v))))
    }

    #[doc(hidden)]
    pub fn n(&self) -> usize {
        self.weights.len()
    }

    #[doc(hidden)]
    pub fn vertices(&self) -> Range<Vertex> {
        0..self.n() as Vertex
    }

    #[inline]
    #[doc(hidden)]
    pub fn neighbours(&self, v: Vertex) -> &[Vertex] {
        &self.targets[self.starts[v as usize]..self.starts[v as usize + 1]]
    }

    #[inline]
    #[doc(hidden)]
    pub fn degree(&self, v: Vertex) -> usize {
        self.starts[v as usize + 1] - self.starts[v as usize]
    }

    #[inline]
    #[doc(hidden)]
    pub fn adjacent(&self, u: Vertex, v: Vertex) -> bool {
        self.neighbours(u).binary_search(&v).is_ok()
    }

    /// Every edge once, smaller end first.
    #[doc(hidden)]
    pub fn edges(&self) -> impl Iterator<Item = (Vertex, Vertex)> + '_ {
        self.vertices().flat_map(|u| {
            self.neighbours(u)
                .iter()
                .filter(move |&&v| u < v)
                .map(move |&v| (u, v))
        })
    }

    #[inline]
    #[doc(hidden)]
    pub fn weight(&self, v: Vertex) -> Weight {
        self.weights[v as usize]
    }

    #[doc(hidden)]
    pub fn weights(&self) -> &[Weight] {
        &self.weights
    }

    #[doc(hidden)]
    pub fn weight_of(&self, set: &[Vertex]) -> Weight {
        set.iter().map(|&v| self.weight(v)).sum()
    }

    /// The same edges with other weights, one per vertex.
    #[doc(hidden)]
    pub fn reweighted(mut self, weights: Vec<Weight>) -> Self {
        assert_eq!(weights.len(), self.n());
        self.weights = weights;
        self
    }

    /// The subgraph on `kept`, whose vertex `i` is `kept[i]`.
    #[doc(hidden)]
    pub fn induced(&self, kept: &[Vertex]) -> Self {
        self.induced_with(kept, &mut vec![NONE; self.n()])
    }

    /// As [`Self::induced`], for many small subgraphs: `index` is all `NONE` before and after.
    #[doc(hidden)]
    pub fn induced_with(&self, kept: &[Vertex], index: &mut [Vertex]) -> Self {
        for (&v, i) in kept.iter().zip(0..) {
            index[v as usize] = i;
        }
        let graph = Self::from_rows(kept.iter().map(|&v| self.weight(v)).collect(), |i, row| {
            row.extend(
                self.neighbours(kept[i as usize])
                    .iter()
                    .map(|&u| index[u as usize])
                    .filter(|&u| u != NONE),
            );
        });
        for &v in kept.iter() {
            index[v as usize] = NONE;
        }
        graph
    }

    /// The graph with the other edges. It takes memory quadratic in the vertices.
    #[doc(hidden)]
    pub fn complement(&self) -> Self {
        Self::from_rows(self.weights.clone(), |v, row| {
            let mut taken = self.neighbours(v).iter().peekable();
            row.extend(
                self.vertices()
                    .filter(|&u| taken.next_if_eq(&&u).is_none() && u != v),
            );
        })
    }

    /// A copy with its vertices in random order, and the old name of each new vertex.
    #[doc(hidden)]
    pub fn shuffled(&self, seed: u64) -> (Self, Vec<Vertex>) {
        let mut order: Vec<Vertex> = self.vertices().collect();
        fastrand::Rng::with_seed(seed).shuffle(&mut order);
        (self.induced(&order), order)
    }
}
