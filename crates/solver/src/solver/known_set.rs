//! Follows a known set through the reductions, to find the first one that loses its weight.
//!
//! A reduction may drop the set itself and keep another that is as heavy. That one is searched for
//! with the plain clique cover bound, which can take as long as a solve.

use stabsym_algorithms::reduce::Trace;
use stabsym_algorithms::search::tree::{MAX_VERTICES, Node, Searcher, TreeOptions};
use stabsym_algorithms::search::{Incumbent, KnownSet};
use stabsym_base::graph::{Graph, Vertex};
use stabsym_base::work::Work;

/// A set of the graph as the reductions so far have left it.
pub struct Tracker<'a> {
    original: &'a KnownSet,
    /// None once the set is lost in a graph that is too large to look for another.
    current: Option<Vec<Vertex>>,
}

impl<'a> Tracker<'a> {
    /// Starts before the first reduction.
    pub fn new(original: &'a KnownSet) -> Self {
        let current = Some(original.vertices().to_vec());
        Self { original, current }
    }

    /// Moves on to `graph`, which `rule` has just left. Panics if that has no set as heavy.
    pub fn follow(&mut self, rule: &str, graph: &Graph, trace: &Trace) {
        let Some(before) = self.current.take() else {
            return;
        };
        let wanted = self.original.weight() - trace.offset;
        let survivors = trace.project_last(&before);
        let repaired = graph.first_fit(survivors.into_iter().chain(graph.vertices()));
        if graph.weight_of(&repaired) >= wanted {
            self.current = Some(repaired);
        } else if graph.n() > MAX_VERTICES {
            log::warn!("the known set cannot be followed past {rule}: the graph is too large");
        } else {
            let found = Incumbent::new(graph.positive_weight());
            found.cut_off(wanted - 1);
            let plainest = TreeOptions {
                maxsat: false,
                resort: false,
            };
            let goes_on = &mut |_: Work| found.value() < wanted;
            Searcher::new(plainest).search(&Node::sorted_root(graph), &found, goes_on);
            self.original.check(found.value() >= wanted, rule);
            self.current = Some(found.set());
        }
    }

    /// The set of the last graph, sorted, unless it was lost.
    pub fn finish(self) -> Option<Vec<Vertex>> {
        let mut set = self.current?;
        set.sort_unstable();
        Some(set)
    }
}
