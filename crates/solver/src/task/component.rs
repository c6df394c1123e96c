//! One graph that the engines solve together.

use stabsym_algorithms::search::Incumbent;
use stabsym_algorithms::search::cliques::quick_bound;
use stabsym_base::graph::{Graph, Vertex, Weight};
use stabsym_base::tuning;
use stabsym_base::work::Work;

tuning! {
    /// In a scan, a vertex counts at most so many others, which keeps a scan linear on huge graphs.
    pub SCAN_WIDTH: usize = 1000, "vertices";
    /// From this density on, the bit-parallel search is the likely winner, and reductions rarely apply.
    pub DENSE: f64 = 0.06, "edge density";
    /// From this order on, stabilisers repay samples that follow the orbital branching, and the
    /// edges that exhausted pairs add.
    pub LARGE_GROUP: f64 = 1.2, "decimal logarithm of a group's order";
}

/// A scan visits each edge from both ends, and does so twice.
const VISITS_PER_EDGE: usize = 4;

/// A connected component of the reduced graph, or all of that graph if it is not taken apart.
pub struct Component {
    /// The graph. Its weights are positive, unless SCIP gets the input as it is.
    pub graph: Graph,
    /// Its best set and its best bound.
    pub incumbent: Incumbent,
}

impl Component {
    /// A component with the empty set, and the bound of a greedy cover by cliques.
    pub fn new(graph: Graph) -> Self {
        let incumbent = Incumbent::new(quick_bound(&graph));
        Self { graph, incumbent }
    }

    /// Keeps the stable set `set`, if it is the best so far.
    pub fn offer(&self, set: &[Vertex]) {
        let weight = self.graph.weight_of(set);
        let is_better = self.incumbent.offer(weight, || set.to_vec());
        debug_assert!(!is_better || self.graph.is_stable(set));
    }

    /// The work of one *scan*, n · min(n, `SCAN_WIDTH`) + 4m. Budgets that should grow with the graph
    /// are given in scans.
    pub fn scan_work(&self) -> Work {
        let n = self.graph.n();
        (n * n.min(SCAN_WIDTH.get()) + VISITS_PER_EDGE * self.graph.edge_count()) as Work
    }

    /// The mean weight of a vertex.
    pub fn mean_weight(&self) -> f64 {
        self.graph.positive_weight() as f64 / self.graph.n() as f64
    }

    /// Whether the best set is stable, and weighs what the incumbent says.
    pub fn is_consistent(&self) -> bool {
        let set = self.incumbent.set();
        let weight: Weight = self.graph.weight_of(&set);
        self.graph.is_stable(&set) && weight == self.incumbent.value()
    }
}
