//! Clause learning with CaDiCaL, for equal weights and a clique partition that is nearly tight.
//!
//! A set that meets the bound has a vertex in all but a few of the cliques. That is a constraint satisfaction
//! problem, and where it has a short refutation, no bound that counts cliques will find it.

use super::partition::Partition;
use super::{Incumbent, Spend, Work};
use crate::graph::{Graph, Vertex, Weight};
use crate::stop::Stop;

const CONFLICTS_PER_CALL: i32 = 500;

struct Interrupt(Stop);

impl cadical::Callbacks for Interrupt {
    fn terminate(&mut self) -> bool {
        self.0.requested()
    }
}

/// How many of `cliques` every stable set is known to miss.
pub fn missed_at_least(graph: &Graph, cliques: usize, incumbent: &Incumbent) -> usize {
    cliques.saturating_sub((incumbent.bound() / graph.weight(0)) as usize)
}

/// The question "is there a set that meets the bound?" as clauses. Each refutation lowers the bound by one.
pub struct Learner<'a> {
    graph: &'a Graph,
    solver: cadical::Solver<Interrupt>,
    /// The number of cliques in the partition that was encoded.
    pub cliques: usize,
    /// Entry j is a literal that holds if more than j cliques are missed.
    missed: Vec<i32>,
}

impl<'a> Learner<'a> {
    /// Encodes `graph`, whose weights are equal, for sets that miss at most `slack` of `cliques`.
    pub fn new(graph: &'a Graph, cliques: &Partition, slack: usize, stop: &Stop) -> Self {
        let mut solver = cadical::Solver::new();
        solver.set_callbacks(Some(Interrupt(stop.clone())));
        let literal = |v: Vertex| v as i32 + 1;
        graph
            .edges()
            .for_each(|(u, v)| solver.add_clause([-literal(u), -literal(v)]));
        let mut fresh = graph.n() as i32 + 1..;
        // Sinz's sequential counter over the missed cliques.
        let mut missed: Vec<i32> = Vec::new();
        for clique in cliques {
            let (empty, next): (Vec<i32>, Vec<i32>) = (
                fresh.by_ref().take(1).collect(),
                fresh.by_ref().take(slack + 1).collect(),
            );
            solver.add_clause(clique.iter().map(|&v| literal(v)).chain([empty[0]]));
            solver.add_clause([-empty[0], next[0]]);
            for (j, &before) in missed.iter().enumerate() {
                solver.add_clause([-before, next[j]]);
                next.get(j + 1)
                    .into_iter()
                    .for_each(|&more| solver.add_clause([-before, -empty[0], more]));
            }
            missed = next;
        }
        Self {
            graph,
            solver,
            cliques: cliques.len(),
            missed,
        }
    }

    /// Whether it can ask about sets that miss `slack` cliques.
    pub fn reaches(&self, slack: usize) -> bool {
        slack < self.missed.len()
    }

    /// The work that encoding `graph` takes.
    pub fn set_up_work(graph: &Graph) -> Work {
        250 * graph.edge_count() as Work
    }

    /// Searches for a while; it may improve or close `incumbent`. Returns whether it can go on, and `spend` allows it.
    pub fn run(&mut self, incumbent: &Incumbent, spend: Spend) -> bool {
        let slack = missed_at_least(self.graph, self.cliques, incumbent);
        let Some(&more) = self.missed.get(slack) else {
            return false;
        };
        self.solver
            .set_limit("conflicts", CONFLICTS_PER_CALL)
            .expect("CaDiCaL has this limit");
        match self.solver.solve_with([-more]) {
            Some(true) => {
                let set: Vec<Vertex> = self
                    .graph
                    .vertices()
                    .filter(|&v| self.solver.value(v as i32 + 1) == Some(true))
                    .collect();
                incumbent.offer(self.graph.weight_of(&set), || set);
            }
            Some(false) => {
                incumbent.prove(self.graph.weight(0) * (self.cliques - slack - 1) as Weight)
            }
            None => {}
        }
        spend(CONFLICTS_PER_CALL as Work * (15_000 + self.graph.edge_count() as Work / 8))
    }
}
