//! The neighbourhood inequalities `Σ x[N(v)] + α · x[v] ≤ α`, where α is the stability number of
//! N(v).
//!
//! α is worked out when a point first comes close to violating the inequality, by a search of limited
//! length.

use stabsym_base::graph::{Graph, Vertex, Weight};
use stabsym_base::tuning;
use stabsym_base::work::{MILLI, Work, allowance};

use super::{Cut, VIOLATION};
use crate::search::Incumbent;
use crate::search::anneal::Annealer;
use crate::search::cliques::quick_bound;
use crate::search::tree::{Node, Searcher, TreeOptions};

tuning! {
    /// The search for α in one neighbourhood. After that, an upper bound stands in for it.
    EFFORT: Work = 2 * MILLI, "work";
    /// The search in all neighbourhoods together. After that, no new inequality is found.
    TOTAL_EFFORT: Work = 500 * MILLI, "work";
    /// A larger neighbourhood is not searched, as that would not end in time.
    MAX_SEARCHED: usize = 2048, "vertices";
    /// The greedy lower bound on α, which tells whether a search can pay, looks at so many
    /// neighbours.
    MAX_GREEDY: usize = 2000, "vertices";
}

/// The work for each edge of setting up a neighbourhood.
const SET_UP_WORK: usize = 40;

/// What is known of α for one vertex.
#[derive(Clone, Copy)]
enum Known {
    Nothing,
    /// A lower bound. No point that meets the inequality for it violates the true one.
    AtLeast(usize),
    /// The upper bound that the cuts use.
    AtMost(Weight),
}

/// What is known about each vertex's neighbourhood.
pub struct Neighbourhoods {
    known: Vec<Known>,
    searcher: Searcher,
    work: Work,
}

impl Neighbourhoods {
    /// Nothing is known about `n` vertices.
    pub fn new(n: usize) -> Self {
        Self {
            known: vec![Known::Nothing; n],
            searcher: Searcher::new(TreeOptions::SHORT),
            work: 0,
        }
    }

    /// α(N(v)), or an upper bound on it.
    fn alpha(&mut self, graph: &Graph, v: Vertex) -> Weight {
        let around = graph
            .induced(graph.neighbours(v))
            .reweighted(vec![1; graph.degree(v)]);
        let incumbent = Incumbent::new(quick_bound(&around));
        Annealer::new(&around, &incumbent).fill();
        self.work += (graph.n() + SET_UP_WORK * around.edge_count()) as Work;
        if !incumbent.is_closed() && around.n() <= MAX_SEARCHED.get() {
            let root = Node::sorted_root(&around);
            if self
                .searcher
                .search(&root, &incumbent, &mut allowance(EFFORT.get()))
                .is_empty()
            {
                incumbent.close();
            }
        }
        incumbent.bound()
    }

    /// The inequalities that `x` violates.
    pub fn violated(&mut self, conflicts: &super::Conflicts, x: &[f64]) -> Vec<Cut> {
        let (graph, mut cuts) = (&conflicts.graph, Vec::new());
        for v in graph.vertices().filter(|&v| x[v as usize] > VIOLATION) {
            let sum: f64 = graph.neighbours(v).iter().map(|&u| x[u as usize]).sum();
            let violates = |alpha: f64| sum > alpha * (1.0 - x[v as usize]) + VIOLATION;
            if let Known::Nothing = self.known[v as usize] {
                let mut greedy: Vec<Vertex> = Vec::new();
                for &u in graph.neighbours(v).iter().take(MAX_GREEDY.get()) {
                    greedy.extend(
                        greedy
                            .iter()
                            .all(|&other| !conflicts.adjacent(u, other))
                            .then_some(u),
                    );
                }
                self.known[v as usize] = Known::AtLeast(greedy.len());
            }
            if let Known::AtLeast(least) = self.known[v as usize]
                && violates(least as f64)
                && self.work + self.searcher.work < TOTAL_EFFORT.get()
            {
                let alpha = self.alpha(graph, v);
                assert!(alpha >= least as Weight, "a greedy set refutes the bound");
                self.known[v as usize] = Known::AtMost(alpha);
            }
            if let Known::AtMost(alpha) = self.known[v as usize]
                && violates(alpha as f64)
            {
                // A set with v has no neighbour of v, and one without v has at most α of them. So
                // the cut is valid with any upper bound in the place of α.
                cuts.push(Cut::new(
                    graph
                        .neighbours(v)
                        .iter()
                        .map(|&u| (u, 1.0))
                        .chain([(v, alpha as f64)]),
                    alpha as f64,
                ));
            }
        }
        cuts
    }
}
