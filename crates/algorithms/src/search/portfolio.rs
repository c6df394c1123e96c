//! The local searches on one graph, which take turns.

use super::anneal::Restarts;
use super::edge_weighting::EdgeWeighting;
use super::growth::GreedyGrowth;
use super::incumbent::Incumbent;
use super::orbit_search::OrbitSearch;
use crate::graph::Graph;
use crate::symmetry::RandomGenerators;
use crate::tuning;
use crate::work::{MILLI, Spend, Work};

tuning! {
    /// The search with penalties starts this late, since setting it up is dear.
    PENALTIES_DELAY: Work = 30 * MILLI, "work";
    /// It gets this many times more work than annealing if it keeps up, and less if it lags.
    PENALTIES_BIAS: Work = 2, "factor";
    /// Greedy growth starts this late, as annealing is better on most graphs.
    GROWTH_DELAY: Work = 20 * MILLI, "work";
    /// It gets this many times less work than annealing, unless it has found the best set.
    GROWTH_HANDICAP: Work = 8, "factor";
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Annealing,
    OnOrbits,
    Penalties,
    Growth,
}

const KINDS: [Kind; 4] = [
    Kind::Annealing,
    Kind::OnOrbits,
    Kind::Penalties,
    Kind::Growth,
];

/// The state of all those searches.
pub struct Portfolio<'a> {
    graph: &'a Graph,
    incumbent: &'a Incumbent,
    seed: u64,
    annealing: Restarts<'a>,
    on_orbits: Option<OrbitSearch<'a>>,
    suits_penalties: bool,
    /// Set up at its first run.
    penalties: Option<EdgeWeighting<'a>>,
    growth: GreedyGrowth<'a>,
    /// The search that last improved the best set.
    leader: Kind,
    spent: [Work; KINDS.len()],
}

impl<'a> Portfolio<'a> {
    /// Offers `incumbent` a greedy set at once. With a `generators`, it also searches on orbits.
    pub fn new(
        graph: &'a Graph,
        incumbent: &'a Incumbent,
        generators: Option<&RandomGenerators>,
        seed: u64,
    ) -> Self {
        Self {
            graph,
            incumbent,
            seed,
            annealing: Restarts::new(graph, incumbent, seed),
            on_orbits: generators
                .map(|generators| OrbitSearch::new(graph, incumbent, generators.clone(), seed)),
            suits_penalties: EdgeWeighting::suits(graph),
            penalties: None,
            growth: GreedyGrowth::new(graph, incumbent, seed),
            leader: Kind::Annealing,
            spent: [0; KINDS.len()],
        }
    }

    /// The work of all its searches.
    pub fn spent(&self) -> Work {
        self.spent.iter().sum()
    }

    /// Whether no better set is left to find.
    pub fn is_done(&self) -> bool {
        self.incumbent.is_closed()
    }

    /// How well a search has been served, unless there is none of this kind. The least runs next.
    fn served(&self, kind: Kind) -> Option<Work> {
        let spent = self.spent[kind as usize];
        match kind {
            Kind::Annealing => Some(spent),
            Kind::OnOrbits => self.on_orbits.is_some().then_some(spent),
            Kind::Penalties => {
                // On most graphs, either this search or annealing is far ahead of the other.
                let is_level = |own: &EdgeWeighting| own.best() >= self.incumbent.value();
                let served = if self.penalties.as_ref().is_some_and(is_level) {
                    spent / PENALTIES_BIAS.get()
                } else {
                    spent * PENALTIES_BIAS.get()
                };
                self.suits_penalties
                    .then_some(PENALTIES_DELAY.get() + served)
            }
            Kind::Growth => {
                let served = match self.leader {
                    Kind::Growth => spent,
                    _ => spent * GROWTH_HANDICAP.get(),
                };
                GreedyGrowth::suits(self.graph).then_some(GROWTH_DELAY.get() + served)
            }
        }
    }

    /// One run of the search that is furthest behind. Returns whether `spend` still allows more.
    pub fn run(&mut self, spend: Spend) -> bool {
        let candidates = KINDS
            .iter()
            .filter_map(|&kind| Some((self.served(kind)?, kind)));
        let neediest = candidates.min_by_key(|&(served, _)| served);
        let kind = neediest.map_or(Kind::Annealing, |(_, kind)| kind);
        let before = self.incumbent.value();
        let spent = &mut self.spent[kind as usize];
        let spend = &mut |work: Work| {
            *spent += work;
            spend(work)
        };
        let goes_on = match kind {
            Kind::Annealing => self.annealing.run(spend),
            Kind::OnOrbits => self.on_orbits.as_mut().is_some_and(|own| own.run(spend)),
            Kind::Penalties => {
                let set_up = || EdgeWeighting::new(self.graph, self.incumbent, self.seed);
                self.penalties.get_or_insert_with(set_up).run(spend)
            }
            Kind::Growth => self.growth.run(spend),
        };
        if self.incumbent.value() > before {
            self.leader = kind;
        }
        goes_on
    }
}
