//! A component, and a subproblem of it.

use std::sync::OnceLock;

use serde::{Deserialize, Serialize};

use crate::graph::{Bits, Graph, Vertex, Weight, bits};
use crate::search::tree::{self, Node, Tactics, order};
use crate::search::{Incumbent, MILLI};
use crate::solver::Config;

/// A connected graph with positive weights, numbered in the order in which it is searched.
pub struct Component {
    /// The graph.
    pub graph: Graph,
    /// Whether each subproblem is sorted anew, instead of keeping that order.
    pub resort: bool,
    /// Its best set.
    pub incumbent: Incumbent,
    root: OnceLock<Option<Node>>,
}

/// Some vertices are taken, and others may join them. Jobs store it, so its fields keep their names.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Subproblem {
    /// The number of its component.
    pub component: usize,
    /// The vertices that are taken.
    pub taken: Vec<Vertex>,
    /// Those that may join, as bits.
    #[serde(with = "hexadecimal")]
    pub(super) candidates: Vec<u64>,
    /// No set in it weighs more, unless it is no better than the component's best.
    pub bound: Weight,
    /// The decimal logarithm of the order of a group that is known to keep the candidates.
    pub(super) symmetry: f64,
    /// The estimated work of the bit-parallel search, in nanoseconds.
    pub work: f64,
    /// Whether no sample reached the bottom of its tree, so that `work` only ranks it among its siblings.
    pub guessed: bool,
}

/// Sixteen digits for each word, since many readers of JSON round large numbers.
mod hexadecimal {
    use serde::de::Error;
    use serde::{Deserialize, Deserializer, Serializer};

    pub fn serialize<S: Serializer>(words: &[u64], serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&words.iter().map(|word| format!("{word:016x}")).collect::<String>())
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<u64>, D::Error> {
        let word = |digits: &[u8]| u64::from_str_radix(&String::from_utf8_lossy(digits), 16).map_err(D::Error::custom);
        String::deserialize(deserializer)?.as_bytes().chunks(16).map(word).collect()
    }
}

impl Subproblem {
    /// The vertices that may join, sorted.
    pub fn candidates(&self) -> Vec<Vertex> {
        bits::ones(&self.candidates).collect()
    }

    /// The number of those.
    pub(super) fn size(&self) -> usize {
        self.candidates.iter().map(|word| word.count_ones() as usize).sum()
    }

    /// Whether it is worth looking for its group.
    pub(super) fn is_symmetric(&self) -> bool {
        self.symmetry > 0.1
    }

    /// The part of it with `taken` and `candidates`. It inherits the bound and the estimate.
    pub(super) fn narrowed(
        &self,
        taken: Vec<Vertex>,
        candidates: impl IntoIterator<Item = Vertex>,
        symmetry: f64,
    ) -> Self {
        let mut words = vec![0; self.candidates.len()];
        candidates.into_iter().for_each(|v| bits::insert(&mut words, v));
        Self { taken, candidates: words, symmetry: symmetry.max(0.0), ..*self }
    }

    /// The part of it that `node` is, whose names are the component's. Edges that the search added are let go.
    pub(super) fn at(&self, node: &Node, symmetry: f64) -> Self {
        self.narrowed(node.taken.clone(), bits::ones(&node.alive).map(|v| node.piece.names[v as usize]), symmetry)
    }
}

impl Component {
    /// A component of which no set is known yet.
    pub fn new(graph: Graph, resort: bool) -> Self {
        Self { graph, resort, incumbent: Incumbent::new(Weight::MAX), root: OnceLock::new() }
    }

    /// Keeps `set`, if it is the best so far. Returns whether it is a stable set at all.
    pub fn offer(&self, set: &[Vertex]) -> bool {
        let stable = set.iter().all(|&v| (v as usize) < self.graph.n()) && self.graph.is_stable(set);
        if stable {
            self.incumbent.offer(self.graph.weight_of(set), || set.to_vec());
        }
        stable
    }

    /// What its kernels may use.
    pub(super) fn tactics(&self, config: &Config) -> Tactics {
        Tactics { resort: self.resort, ..config.tactics }
    }

    /// `subproblem` on a piece of its own, unless the component is too large for a bit matrix.
    pub(super) fn node(&self, subproblem: &Subproblem) -> Option<Node> {
        let root = self.root.get_or_init(|| (self.graph.n() <= tree::MAX_VERTICES).then(|| Node::root(&self.graph)));
        let node = Node {
            piece: root.as_ref()?.piece.clone(),
            alive: Bits::of(self.graph.n(), subproblem.candidates()),
            taken: subproblem.taken.clone(),
            weight: self.graph.weight_of(&subproblem.taken),
        };
        Some(node.arranged(&if self.resort { order::by_degeneracy(&node) } else { node.candidates() }))
    }

    /// Whether the bit-parallel search alone should take `subproblem`. On sparse graphs, other engines are often far better.
    pub fn suits_search(&self, subproblem: &Subproblem) -> bool {
        !subproblem.guessed && (self.graph.density() >= 0.06 || subproblem.work < (2000 * MILLI) as f64)
    }
}
