//! A component in the order in which its subproblems are searched, and their graphs.

use std::ops::Deref;
use std::sync::{Arc, OnceLock};

use stabsym_algorithms::search::tree::{MAX_VERTICES, Node, Subtree, order};
use stabsym_base::graph::{Bits, Graph, Vertex, Weight};
use stabsym_base::tuning;
use stabsym_base::work::{SECOND, Work};

use super::subproblem::Subproblem;
use crate::task::component::DENSE;
use crate::task::{Advice, Component};

tuning! {
    /// A sparse subproblem whose estimate exceeds this goes to all engines, not to the search first.
    SPARSE_SEARCH: Work = 2 * SECOND, "work";
    /// The search runs alone on a subproblem for the work `this · estimate + HEAD_START`.
    HEAD_START_FACTOR: f64 = 20.0, "factor";
    /// The least work for which the search runs alone, since small estimates are the least sure.
    HEAD_START: Work = 5 * SECOND, "work";
}

/// A component whose vertices are numbered in the order with the smallest sampled tree.
pub struct SortedComponent {
    component: Component,
    /// Whether each subproblem is sorted anew, instead of keeping that order.
    pub resort: bool,
    /// The component as a bit matrix, once that is needed, unless it is too large for one.
    root: OnceLock<Option<Node>>,
}

impl Deref for SortedComponent {
    type Target = Component;

    fn deref(&self) -> &Component {
        &self.component
    }
}

impl SortedComponent {
    /// A component of which no set is known yet.
    pub fn new(graph: Graph, resort: bool) -> Self {
        Self {
            component: Component::new(graph),
            resort,
            root: OnceLock::new(),
        }
    }

    /// Keeps `set`, which comes from a file, if it is the best so far. Returns whether it is a
    /// stable set at all.
    pub fn offer_checked(&self, set: &[Vertex]) -> bool {
        let is_stable = self.graph.is_stable(set);
        if is_stable {
            self.offer(set);
        }
        is_stable
    }

    /// The weight that `subproblem` has taken.
    pub(super) fn taken_weight(&self, subproblem: &Subproblem) -> Weight {
        self.graph.weight_of(&subproblem.taken)
    }

    fn root(&self) -> Option<&Node> {
        let build = || (self.graph.n() <= MAX_VERTICES).then(|| Node::root(&self.graph));
        self.root.get_or_init(build).as_ref()
    }

    /// `subproblem` as it is searched, unless the component is too large for a bit matrix.
    pub(super) fn node(&self, subproblem: &Subproblem) -> Option<Node> {
        let mut subgraph = self.root()?.subgraph.induced(&subproblem.candidates());
        for (i, j) in subproblem.further_edges() {
            subgraph.matrix.connect(i, j);
        }
        let node = Node {
            subgraph: Arc::new(subgraph),
            alive: Bits::full(subproblem.size()),
            taken: subproblem.taken.clone(),
            weight: self.taken_weight(subproblem),
        };
        if self.resort {
            return Some(node.arranged(&order::by_degeneracy(&node)));
        }
        Some(node)
    }

    /// The graph on the sorted candidates of `subproblem`, with its further edges.
    pub(super) fn graph_of(&self, subproblem: &Subproblem) -> Graph {
        let induced = self.graph.induced(&subproblem.candidates());
        if subproblem.edges.is_empty() {
            return induced;
        }
        let edges: Vec<_> = induced.edges().chain(subproblem.further_edges()).collect();
        Graph::from_edges(induced.weights().to_vec(), &edges)
    }

    /// `node`, which descends from one that [`Self::node`] gave, with the edges that it has gained.
    pub(super) fn subtree(&self, node: &Node, symmetry: f64) -> Subtree {
        match self.root() {
            Some(root) => Subtree::of(node, &root.subgraph.matrix, symmetry),
            None => Subtree::without_edges(node, symmetry),
        }
    }

    /// Whether the bit-parallel search is the engine for `subproblem`. On sparse graphs, others are
    /// often far better.
    pub fn suits_search(&self, subproblem: &Subproblem) -> bool {
        let is_short = subproblem.work < SPARSE_SEARCH.get() as f64;
        !subproblem.guessed && (self.graph.density() >= DENSE.get() || is_short)
    }

    /// The head start and the vertex order that the search gets on `subproblem`, if it suits that.
    pub(super) fn advice(&self, subproblem: &Subproblem) -> Option<Advice> {
        // A search that takes longer was misjudged, so the other engines join it.
        let head_start = HEAD_START_FACTOR.get() * subproblem.work + HEAD_START.get() as f64;
        self.suits_search(subproblem).then_some(Advice {
            estimate: subproblem.work,
            head_start: head_start as Work,
            resort: self.resort,
            symmetric: subproblem.is_symmetric(),
        })
    }
}
