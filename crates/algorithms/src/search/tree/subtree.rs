//! A node of the search in the numbers of the whole graph, so that it can be stored or sent
//! elsewhere.

use stabsym_base::graph::{Matrix, Vertex, bits};

use super::node::Node;

/// The stable sets that hold all of `taken`, and besides those only `candidates`.
#[derive(Clone, Debug)]
pub struct Subtree {
    /// The vertices that are taken.
    pub taken: Vec<Vertex>,
    /// Those that may join.
    pub candidates: Vec<Vertex>,
    /// Pairs of those that are no edges of the graph, but that no set of interest holds.
    pub edges: Vec<(Vertex, Vertex)>,
    /// A guess at the decimal logarithm of the order of its group.
    pub symmetry: f64,
}

impl Subtree {
    /// What is below `node`, with no edges but the graph's own.
    pub fn without_edges(node: &Node, symmetry: f64) -> Self {
        let names = &node.subgraph.names;
        Self {
            taken: node.taken.clone(),
            candidates: bits::ones(&node.alive).map(|v| names[v as usize]).collect(),
            edges: Vec::new(),
            symmetry,
        }
    }

    /// What is below `node`, with the edges that it has and `graph` has not.
    pub fn of(node: &Node, graph: &Matrix, symmetry: f64) -> Self {
        let mut subtree = Self::without_edges(node, symmetry);
        let names = &node.subgraph.names;
        for u in bits::ones(&node.alive) {
            for v in bits::common(node.subgraph.matrix.row(u), &node.alive).take_while(|&v| v < u) {
                let first = names[u as usize];
                let second = names[v as usize];
                // Orbital branching added this edge. Without it the subtree is valid, but larger.
                if !graph.adjacent(first, second) {
                    subtree.edges.push((first, second));
                }
            }
        }
        subtree
    }

    /// Moves it to a graph in which each vertex `v` is `name(v)`.
    pub fn rename(&mut self, name: impl Fn(Vertex) -> Vertex) {
        let ends = self.edges.iter_mut().flat_map(|(u, v)| [u, v]);
        for v in self
            .taken
            .iter_mut()
            .chain(&mut self.candidates)
            .chain(ends)
        {
            *v = name(*v);
        }
    }
}
