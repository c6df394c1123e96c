//! A bound for a large graph, from cliques and odd cycles in an LP that is solved only roughly.
//!
//! The LP's values also lead to good sets, in the regions where they are nearly integral.

use fastrand::Rng;
use stabsym_algorithms::cuts::odd_cycle::ODD_CYCLE_EDGES;
use stabsym_algorithms::cuts::{CliquePool, Conflicts, Cut, VIOLATION, odd_cycle};
use stabsym_algorithms::search::{Incumbent, crossover};
use stabsym_base::graph::{Graph, Vertex};
use stabsym_base::stop::Stop;
use stabsym_base::tuning;
use stabsym_base::work::{Work, allowance};

use super::certificate::Row;
use super::first_order::FirstOrder;
use super::progress::{Progress, SpendLp};

tuning! {
    /// The iterations of the first round. Fewer give cuts sooner, from less accurate values.
    FIRST_ITERATIONS: u32 = 100, "iterations";
    /// Once a round would be this long, single precision has nothing more to give.
    MAX_ITERATIONS: u32 = 50_000, "iterations";
    /// While a round finds one cut for so many vertices, the rounds grow slowly, and then by half.
    VERTICES_PER_CUT: usize = 100, "vertices";
    /// A slowly growing round has `1 + 1 / this` times the iterations of the last.
    SLOW_GROWTH: u32 = 16, "divisor";
    /// A cut that is violated by less may only show the solver's own error.
    MIN_VIOLATION: f64 = 0.03, "vertices";
}

/// The work for each edge of finding cliques, and for each vertex of rounding and of a certificate.
const SEPARATION_WORK: Work = 100;
const ROUNDING_WORK: Work = 200;

struct Rounds<'a> {
    graph: &'a Graph,
    incumbent: &'a Incumbent,
    spend: SpendLp<'a>,
    conflicts: Conflicts,
    lp: FirstOrder<'a>,
    progress: Progress,
}

impl Rounds<'_> {
    fn charge(&mut self, work: Work) -> bool {
        (self.spend)(work, self.progress) && !self.incumbent.is_closed()
    }

    /// Reports the bound of the current multipliers, and a set near the current values.
    fn report(&mut self, x: &[f64]) -> bool {
        let graph = self.graph;
        // The iterate need not be feasible or optimal, since a certificate holds for any
        // multipliers.
        let certificate = self.lp.certificate();
        let bound = certificate.whole_bound(graph.weight_unit(), graph.positive_weight());
        self.incumbent.prove(bound);
        self.progress.bound = Some(self.progress.bound.map_or(bound, |old| old.min(bound)));
        self.progress.rounds += 1;

        let mut order: Vec<Vertex> = graph.vertices().collect();
        order.sort_by(|&a, &b| x[b as usize].total_cmp(&x[a as usize]));
        let set = graph.first_fit(order);
        let (child, work) = crossover::best_within(graph, &self.incumbent.set(), &set);
        self.incumbent.offer(graph.weight_of(&child), || child);
        self.charge(work + ROUNDING_WORK * graph.n() as Work)
    }

    /// Cuts for `x`. Odd cycles get about `effort`, since all of them can take quadratic time.
    fn separate(&mut self, x: &[f64], effort: Work) -> Vec<Cut> {
        let graph = self.graph;
        let cliques = self.conflicts.violated_greedy(x, graph.n());
        let mut cuts: Vec<Cut> = cliques.iter().map(|clique| Cut::clique(clique)).collect();
        cuts.extend(self.conflicts.violated_edges(x, VIOLATION));
        self.charge(SEPARATION_WORK * graph.edge_count() as Work);
        if graph.edge_count() <= ODD_CYCLE_EDGES.get() * graph.n() {
            let mut roots: Vec<Vertex> = graph.vertices().collect();
            Rng::with_seed(self.progress.rounds).shuffle(&mut roots);
            let mut allowed = allowance(effort);
            let spend = &mut |work| self.charge(work) && allowed(work);
            cuts.extend(odd_cycle::spread_out(graph, x, roots.into_iter(), spend));
        }
        // The iterate slightly violates even the rows that the LP has, which must not be added
        // again.
        cuts.retain(|cut| cut.violation(x) > MIN_VIOLATION.get());
        cuts
    }

    /// Iterates and cuts by turns. The fewer cuts a round finds, the longer the next one iterates.
    fn run(&mut self) {
        let mut iterations = FIRST_ITERATIONS.get();
        while iterations < MAX_ITERATIONS.get() {
            let mut effort = 0;
            for _ in 0..iterations {
                let work = self.lp.iterate();
                effort += work;
                if !self.charge(work) {
                    return;
                }
            }
            let x = self.lp.values();
            if !self.report(&x) {
                return;
            }
            let cuts = self.separate(&x, effort);
            let has_few = cuts.len() * VERTICES_PER_CUT.get() < self.graph.n();
            iterations += if has_few {
                iterations / 2
            } else {
                iterations / SLOW_GROWTH.get()
            };
            self.lp.replace_rows(cuts.iter().map(Row::of));
        }
    }
}

/// Bounds `graph`, whose weights are positive, until the iterations run out or `spend` says no.
pub fn root_bound(graph: &Graph, incumbent: &Incumbent, stop: &Stop, spend: SpendLp) -> Progress {
    let conflicts = Conflicts::new(graph.clone());
    let pool = CliquePool::new(&conflicts, &|| stop.requested());
    let mut lp = FirstOrder::new(graph);
    lp.replace_rows(pool.first_rows().iter().map(Row::of));
    let mut rounds = Rounds {
        graph,
        incumbent,
        spend,
        conflicts,
        lp,
        progress: Progress::default(),
    };
    rounds.run();
    rounds.progress
}
