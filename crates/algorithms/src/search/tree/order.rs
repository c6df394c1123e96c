//! The orders in which the search takes the vertices.
//!
//! In the degeneracy order, the vertex that excludes the most goes last, and so on among the rest.
//! Branching starts from the back, so the first subproblems are the smallest, and the cliques of
//! the bound start from the vertices that are hardest to place.

use stabsym_base::graph::kernels::{Isa, dispatch};
use stabsym_base::graph::{Graph, Vertex, bits};
use stabsym_base::tuning;

use super::node::{Node, TreeOptions};
use super::space::Source;
use crate::search::partition::Partition;

tuning! {
    /// A graph is sorted as a dense one if its density exceeds `1 / this`.
    PAIRS_PER_ARC_IF_DENSE: usize = 20, "pairs of vertices";
    /// In a dense graph, a vertex's own weight counts this much, so heavy ones are branched on early.
    OWN_WEIGHT_IF_DENSE: i64 = 4, "neighbours";
    /// In a sparse graph, a vertex's own weight counts this much, so light ones are branched on early.
    OWN_WEIGHT_IF_SPARSE: i64 = -1, "neighbours";
}

/// A sort key holds the vertex's number in its lowest bits, and above them the weight it excludes.
const VERTEX_BITS: u32 = 16;
/// Weights are rounded to so many levels, which keeps the sums in a key small.
const WEIGHT_LEVELS: f64 = 1024.0;
/// Added to each key, so that only the keys of vertices that have their place are negative.
const KEY_OFFSET: i64 = 1 << 32;
const PLACED: i64 = -1;

/// A way to order the vertices.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum VertexOrder {
    /// The vertices that exclude the most are branched on first, and subtrees are sorted anew.
    Degeneracy,
    /// Clique by clique, from a good partition, which every bound then starts from.
    Cliques,
    /// As they are numbered.
    Given,
}

impl VertexOrder {
    /// The vertices of `root`, all of which are alive, in this order.
    pub fn arrange(self, root: &Node, cliques: &Partition) -> Vec<Vertex> {
        match self {
            Self::Given => root.candidates(),
            Self::Degeneracy => by_degeneracy(root),
            Self::Cliques => {
                let mut rank = vec![0; root.subgraph.names.len()];
                for (i, v) in by_degeneracy(root).into_iter().enumerate() {
                    rank[v as usize] = i;
                }
                let mut cliques = cliques.clone();
                for clique in &mut cliques {
                    clique.sort_by_key(|&v| rank[v as usize]);
                }
                cliques.concat()
            }
        }
    }

    /// Those of the `allowed` options that suit this order. Sorting anew would undo any but
    /// degeneracy.
    pub fn restrict(self, allowed: TreeOptions) -> TreeOptions {
        let resort = self == Self::Degeneracy && allowed.resort;
        TreeOptions { resort, ..allowed }
    }
}

/// Sorts vertices by degeneracy, with buffers that are reused.
#[derive(Default)]
pub struct Sorter {
    /// For each vertex, what it excludes and its number, so that no two keys are equal.
    keys: Vec<i64>,
    /// For each vertex, what it adds to a neighbour's key.
    sizes: Vec<i64>,
    /// The result.
    pub order: Vec<Vertex>,
    /// Its inverse.
    pub place: Vec<Vertex>,
}

impl Sorter {
    #[inline(always)]
    fn make_keys(&mut self, source: &impl Source, n: usize) {
        let vertices = || 0..n as Vertex;
        let heaviest = vertices().map(|v| source.weight(v)).max().unwrap_or(1) as f64;
        let level = |v: Vertex| (source.weight(v) as f64 / heaviest * WEIGHT_LEVELS) as i64 + 1;
        self.sizes.clear();
        self.sizes
            .extend(vertices().map(|v| level(v) << VERTEX_BITS));

        let words = vertices().flat_map(|v| source.row(v));
        let arcs: u32 = words.map(|word| word.count_ones()).sum();
        let is_dense = PAIRS_PER_ARC_IF_DENSE.get() * arcs as usize > n * n;
        let own_factor = if is_dense {
            OWN_WEIGHT_IF_DENSE.get()
        } else {
            OWN_WEIGHT_IF_SPARSE.get()
        };
        self.keys.clear();
        for v in vertices() {
            let mut key = KEY_OFFSET + own_factor * self.sizes[v as usize] + i64::from(v);
            for u in bits::ones(source.row(v)) {
                key += self.sizes[u as usize];
            }
            self.keys.push(key);
        }
    }

    /// Orders the first `n` vertices of `source`, which has no others.
    #[inline(always)]
    pub(super) fn sort(&mut self, source: &impl Source, n: usize) {
        self.make_keys(source, n);
        self.order.resize(n, 0);
        self.place.resize(n, 0);
        for i in (0..n).rev() {
            let mut largest = 0;
            for &key in &self.keys {
                largest = largest.max(key);
            }
            let v = (largest & ((1 << VERTEX_BITS) - 1)) as usize;
            self.keys[v] = PLACED;
            self.order[i] = v as Vertex;
            self.place[v] = i as Vertex;
            for u in bits::ones(source.row(v as Vertex)) {
                self.keys[u as usize] -= self.sizes[v];
            }
        }
        // Any order gives the optimum, as long as it has each vertex once.
        debug_assert!((0..n).all(|v| self.order[self.place[v] as usize] as usize == v));
    }
}

/// The candidates of `node` in degeneracy order.
pub fn by_degeneracy(node: &Node) -> Vec<Vertex> {
    let candidates = node.candidates();
    let subgraph = node.subgraph.induced(&candidates);
    let mut sorter = Sorter::default();
    dispatch!(|_isa| sorter.sort(&subgraph, candidates.len()));
    sorter
        .order
        .iter()
        .map(|&i| candidates[i as usize])
        .collect()
}

impl Node {
    /// All of `graph`, in degeneracy order.
    pub fn sorted_root(graph: &Graph) -> Self {
        let root = Self::root(graph);
        root.arranged(&by_degeneracy(&root))
    }
}
