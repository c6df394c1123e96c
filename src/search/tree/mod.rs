//! Bit-parallel branch and bound, with orbital branching near the root.
//!
//! The top of the tree ([`orbital`]) hands out [`Node`]s, and each thread's [`Kernel`] searches them depth
//! first. A kernel that is told to stop gives back what it has not searched, so the tree can be shared
//! between threads, paused, or written to disk.

mod cover;
pub mod estimate;
mod frame;
mod kernel;
pub mod orbital;
pub mod order;
mod shared;
mod space;
mod words;

use std::sync::Arc;

pub use kernel::Kernel;
pub use shared::Tree;
pub use space::MAX_VERTICES;

use crate::graph::{Bits, Graph, Matrix, Vertex, Weight, bits};

/// The techniques that the search may use.
#[derive(Clone, Copy, Debug)]
pub struct Tactics {
    /// Sharpen the clique cover bound by unit propagation.
    pub maxsat: bool,
    /// Sort the vertices again where a subtree is large.
    pub resort: bool,
}

/// A graph in the order in which it is searched: cliques start from its front, and branching from its back.
#[derive(Clone, Debug)]
pub struct Piece {
    /// The edges.
    pub matrix: Matrix,
    /// The weights, all positive.
    pub weights: Vec<Weight>,
    /// What the incumbent calls each vertex.
    pub names: Vec<Vertex>,
}

impl Piece {
    /// Its edges and weights.
    pub fn graph(&self) -> Graph {
        Graph::from_matrix(&self.matrix, self.weights.clone())
    }

    /// The piece whose vertex `i` is `kept[i]`.
    pub fn induced(&self, kept: &[Vertex]) -> Self {
        let (weights, names) = kept
            .iter()
            .map(|&v| (self.weights[v as usize], self.names[v as usize]))
            .unzip();
        Self {
            matrix: self.matrix.induced(kept),
            weights,
            names,
        }
    }
}

/// A subproblem: some vertices are taken, and others may join them.
#[derive(Clone, Debug)]
pub struct Node {
    /// The graph that `alive` refers to.
    pub piece: Arc<Piece>,
    /// The vertices that may join.
    pub alive: Bits,
    /// The names of those taken.
    pub taken: Vec<Vertex>,
    /// Their weight.
    pub weight: Weight,
}

impl Node {
    /// All of `graph`, in its own order.
    pub fn root(graph: &Graph) -> Self {
        let piece = Piece {
            matrix: Matrix::of(graph),
            weights: graph.weights().to_vec(),
            names: graph.vertices().collect(),
        };
        Self {
            piece: Arc::new(piece),
            alive: Bits::full(graph.n()),
            taken: Vec::new(),
            weight: 0,
        }
    }

    /// All of `graph`, in degeneracy order.
    pub fn sorted_root(graph: &Graph) -> Self {
        let root = Self::root(graph);
        root.arranged(&order::by_degeneracy(&root))
    }

    /// The vertices that may join.
    pub fn candidates(&self) -> Vec<Vertex> {
        bits::ones(&self.alive).collect()
    }

    /// The same subproblem on a piece of its own, with its candidates in `order`.
    pub fn arranged(&self, order: &[Vertex]) -> Self {
        let piece = Arc::new(self.piece.induced(order));
        Self {
            piece,
            alive: Bits::full(order.len()),
            taken: self.taken.clone(),
            weight: self.weight,
        }
    }

    /// The subproblem in which `v` is taken too.
    pub fn child(&self, v: Vertex) -> Self {
        let mut child = self.clone();
        child
            .alive
            .iter_mut()
            .zip(self.piece.matrix.row(v))
            .for_each(|(word, row)| *word &= !row);
        bits::remove(&mut child.alive, v);
        child.taken.push(self.piece.names[v as usize]);
        child.weight += self.piece.weights[v as usize];
        child
    }
}
