//! A component, and a subproblem of it.

use std::sync::{Arc, OnceLock};

use serde::{Deserialize, Serialize};

use crate::graph::{Bits, Graph, Vertex, Weight, bits};
use crate::search::tree::{self, Node, Tactics, order};
use crate::search::{Incumbent, MILLI};
use crate::solver::Config;
use crate::solver::tree_engine::DENSE;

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
    /// Further edges, for pairs that other subproblems cover. Of `k` candidates, the `i`th and a later `j`th are at
    /// the place `i * k + j`, and each entry is the step from the last place.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(super) edges: Vec<u32>,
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
        serializer.serialize_str(
            &words
                .iter()
                .map(|word| format!("{word:016x}"))
                .collect::<String>(),
        )
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<u64>, D::Error> {
        let word = |digits: &[u8]| {
            u64::from_str_radix(&String::from_utf8_lossy(digits), 16).map_err(D::Error::custom)
        };
        String::deserialize(deserializer)?
            .as_bytes()
            .chunks(16)
            .map(word)
            .collect()
    }
}

impl Subproblem {
    /// The vertices that may join, sorted.
    pub fn candidates(&self) -> Vec<Vertex> {
        bits::ones(&self.candidates).collect()
    }

    /// The number of those.
    pub(super) fn size(&self) -> usize {
        self.candidates
            .iter()
            .map(|word| word.count_ones() as usize)
            .sum()
    }

    /// Whether it is worth looking for its group.
    pub(super) fn is_symmetric(&self) -> bool {
        self.symmetry > 0.1
    }

    /// The part of it with `taken` and `candidates`. It inherits the bound and the estimate, but no further edges.
    pub(super) fn narrowed(
        &self,
        taken: Vec<Vertex>,
        candidates: impl IntoIterator<Item = Vertex>,
        symmetry: f64,
    ) -> Self {
        let mut words = vec![0; self.candidates.len()];
        candidates
            .into_iter()
            .for_each(|v| bits::insert(&mut words, v));
        Self {
            taken,
            candidates: words,
            edges: Vec::new(),
            symmetry: symmetry.max(0.0),
            ..*self
        }
    }

    /// The part of it that `node` is, whose names are the component's. Further edges are let go.
    pub(super) fn at(&self, node: &Node, symmetry: f64) -> Self {
        self.narrowed(
            node.taken.clone(),
            bits::ones(&node.alive).map(|v| node.piece.names[v as usize]),
            symmetry,
        )
    }
}

impl Component {
    /// A component of which no set is known yet.
    pub fn new(graph: Graph, resort: bool) -> Self {
        Self {
            graph,
            resort,
            incumbent: Incumbent::new(Weight::MAX),
            root: OnceLock::new(),
        }
    }

    /// Keeps `set`, if it is the best so far. Returns whether it is a stable set at all.
    pub fn offer(&self, set: &[Vertex]) -> bool {
        let stable =
            set.iter().all(|&v| (v as usize) < self.graph.n()) && self.graph.is_stable(set);
        if stable {
            self.incumbent
                .offer(self.graph.weight_of(set), || set.to_vec());
        }
        stable
    }

    /// What its kernels may use.
    pub(super) fn tactics(&self, config: &Config) -> Tactics {
        Tactics {
            resort: self.resort,
            ..config.tactics
        }
    }

    fn root(&self) -> Option<&Node> {
        self.root
            .get_or_init(|| (self.graph.n() <= tree::MAX_VERTICES).then(|| Node::root(&self.graph)))
            .as_ref()
    }

    /// `subproblem` on a piece of its own, in the component's order.
    fn unsorted_node(&self, subproblem: &Subproblem) -> Option<Node> {
        let candidates = subproblem.candidates();
        let (mut piece, size, mut place) = (
            self.root()?.piece.induced(&candidates),
            candidates.len() as Vertex,
            0,
        );
        for step in &subproblem.edges {
            place += step;
            piece.matrix.connect(place / size, place % size);
        }
        let (taken, weight) = (
            subproblem.taken.clone(),
            self.graph.weight_of(&subproblem.taken),
        );
        Some(Node {
            piece: Arc::new(piece),
            alive: Bits::full(candidates.len()),
            taken,
            weight,
        })
    }

    /// `subproblem` as it is searched, unless the component is too large for a bit matrix.
    pub(super) fn node(&self, subproblem: &Subproblem) -> Option<Node> {
        let node = self.unsorted_node(subproblem)?;
        Some(if self.resort {
            node.arranged(&order::by_degeneracy(&node))
        } else {
            node
        })
    }

    /// The graph on the sorted candidates of `subproblem`, with its further edges.
    pub(super) fn graph_of(&self, subproblem: &Subproblem) -> Graph {
        match (!subproblem.edges.is_empty())
            .then(|| self.unsorted_node(subproblem))
            .flatten()
        {
            Some(node) => node.piece.graph(),
            None => self.graph.induced(&subproblem.candidates()),
        }
    }

    /// As [`Subproblem::at`], but with the edges that `node` has and the component has not.
    pub(super) fn joined_at(&self, parent: &Subproblem, node: &Node, symmetry: f64) -> Subproblem {
        let (mut own, names) = (parent.at(node, symmetry), &node.piece.names);
        let (Some(root), candidates) = (self.root(), own.candidates()) else {
            return own;
        };
        let rank = |name: Vertex| candidates.partition_point(|&other| other < name) as u32;
        for u in bits::ones(&node.alive) {
            let first = names[u as usize];
            let seconds =
                bits::common(node.piece.matrix.row(u), &node.alive).map(|v| names[v as usize]);
            let new = seconds
                .filter(|&second| first < second && !root.piece.matrix.adjacent(first, second));
            own.edges
                .extend(new.map(|second| rank(first) * candidates.len() as u32 + rank(second)));
        }
        own.edges.sort_unstable();
        let mut last = 0;
        own.edges
            .iter_mut()
            .for_each(|place| *place -= std::mem::replace(&mut last, *place));
        own
    }

    /// Whether the bit-parallel search alone should take `subproblem`. On sparse graphs, other engines are often far better.
    pub fn suits_search(&self, subproblem: &Subproblem) -> bool {
        !subproblem.guessed
            && (self.graph.density() >= DENSE || subproblem.work < (2000 * MILLI) as f64)
    }
}
