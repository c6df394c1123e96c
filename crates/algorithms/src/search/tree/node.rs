//! The nodes of the search, and the graphs that they refer to.

use std::sync::Arc;

use stabsym_base::graph::{Bits, Graph, Matrix, Vertex, Weight, bits};

/// The techniques that the search may use.
#[derive(Clone, Copy, Debug)]
pub struct TreeOptions {
    /// Sharpen the clique cover bound by unit propagation.
    pub maxsat: bool,
    /// Sort the vertices again where a subtree is large.
    pub resort: bool,
}

impl TreeOptions {
    /// Every technique.
    pub const ALL: Self = Self {
        maxsat: true,
        resort: true,
    };
    /// For searches that are too short to gain from sorting again.
    pub const SHORT: Self = Self {
        maxsat: true,
        resort: false,
    };
}

/// A subgraph whose vertices are numbered in search order. The cliques of the bound start from the
/// lowest numbers, and branching starts from the highest.
#[derive(Clone, Debug)]
pub struct OrderedSubgraph {
    /// The edges.
    pub matrix: Matrix,
    /// The weights, all positive.
    pub weights: Vec<Weight>,
    /// Each vertex's number in the whole graph, which the incumbent's sets refer to.
    pub names: Vec<Vertex>,
}

impl OrderedSubgraph {
    /// The subgraph whose vertex `i` is `kept[i]`.
    pub fn induced(&self, kept: &[Vertex]) -> Self {
        Self {
            matrix: self.matrix.induced(kept),
            weights: kept.iter().map(|&v| self.weights[v as usize]).collect(),
            names: kept.iter().map(|&v| self.names[v as usize]).collect(),
        }
    }
}

/// A node of the search: some vertices are taken, and others may join them.
#[derive(Clone, Debug)]
pub struct Node {
    /// The graph that `alive` refers to.
    pub subgraph: Arc<OrderedSubgraph>,
    /// The candidates: the vertices that may join.
    pub alive: Bits,
    /// The vertices that are taken, by their numbers in the whole graph.
    pub taken: Vec<Vertex>,
    /// Their weight.
    pub weight: Weight,
}

impl Node {
    /// All of `graph`, in its own order.
    pub fn root(graph: &Graph) -> Self {
        let subgraph = OrderedSubgraph {
            matrix: Matrix::of(graph),
            weights: graph.weights().to_vec(),
            names: graph.vertices().collect(),
        };
        Self {
            subgraph: Arc::new(subgraph),
            alive: Bits::full(graph.n()),
            taken: Vec::new(),
            weight: 0,
        }
    }

    /// The members of `alive`.
    pub fn candidates(&self) -> Vec<Vertex> {
        bits::ones(&self.alive).collect()
    }

    /// The same node on a subgraph of its own, with its candidates in `order`.
    pub fn arranged(&self, order: &[Vertex]) -> Self {
        // A candidate that `order` left out would be lost to the search.
        debug_assert_eq!(order.len(), bits::ones(&self.alive).count());
        debug_assert!(order.iter().all(|&v| bits::has(&self.alive, v)));
        Self {
            subgraph: Arc::new(self.subgraph.induced(order)),
            alive: Bits::full(order.len()),
            taken: self.taken.clone(),
            weight: self.weight,
        }
    }

    /// The node in which `v` is taken too.
    pub fn child(&self, v: Vertex) -> Self {
        debug_assert!(bits::has(&self.alive, v));
        let mut child = self.clone();
        for (word, neighbours) in child.alive.iter_mut().zip(self.subgraph.matrix.row(v)) {
            *word &= !neighbours;
        }
        bits::remove(&mut child.alive, v);
        child.taken.push(self.subgraph.names[v as usize]);
        child.weight += self.subgraph.weights[v as usize];
        child
    }
}
