//! The local searches on one graph. They take turns, and the more successful get more work.

use stabsym_base::graph::Graph;
use stabsym_base::tuning;
use stabsym_base::work::{MILLI, Spend, Work};

use super::anneal::Restarts;
use super::edge_weighting::EdgeWeighting;
use super::growth::GreedyGrowth;
use super::incumbent::Incumbent;
use super::orbit_search::OrbitSearch;
use crate::symmetry::RandomGenerators;

tuning! {
    /// Edge weighting starts this late, since setting it up is dear.
    EDGE_WEIGHTING_DELAY: Work = 30 * MILLI, "work";
    /// Edge weighting gets this many times annealing's work while it has matched the best set, and as
    /// many times less otherwise.
    EDGE_WEIGHTING_BIAS: Work = 2, "factor";
    /// Greedy growth starts this late, as annealing is better on most graphs.
    GROWTH_DELAY: Work = 20 * MILLI, "work";
    /// Greedy growth gets this many times less work than annealing, unless it found the best set.
    GROWTH_HANDICAP: Work = 8, "factor";
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Annealing,
    OnOrbits,
    EdgeWeighting,
    Growth,
}

const KINDS: [Kind; 4] = [
    Kind::Annealing,
    Kind::OnOrbits,
    Kind::EdgeWeighting,
    Kind::Growth,
];

/// The state of all those searches.
pub struct Portfolio<'a> {
    graph: &'a Graph,
    incumbent: &'a Incumbent,
    seed: u64,
    annealing: Restarts<'a>,
    on_orbits: Option<OrbitSearch<'a>>,
    suits_edge_weighting: bool,
    /// Set up at its first run.
    edge_weighting: Option<EdgeWeighting<'a>>,
    growth: GreedyGrowth<'a>,
    /// The search that last improved the best set.
    last_to_improve: Kind,
    spent: [Work; KINDS.len()],
}

impl<'a> Portfolio<'a> {
    /// Offers `incumbent` a greedy set at once. With `generators`, it also searches on orbits.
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
            suits_edge_weighting: EdgeWeighting::suits(graph),
            edge_weighting: None,
            growth: GreedyGrowth::new(graph, incumbent, seed),
            last_to_improve: Kind::Annealing,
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

    /// A search's work, scaled by its priority, unless it does not apply. The least runs next.
    fn scaled_work(&self, kind: Kind) -> Option<Work> {
        let spent = self.spent[kind as usize];
        match kind {
            Kind::Annealing => Some(spent),
            Kind::OnOrbits => self.on_orbits.is_some().then_some(spent),
            Kind::EdgeWeighting => {
                // On most graphs, either this search or annealing is far ahead of the other.
                let has_matched = |own: &EdgeWeighting| own.best() >= self.incumbent.value();
                let scaled_work = if self.edge_weighting.as_ref().is_some_and(has_matched) {
                    spent / EDGE_WEIGHTING_BIAS.get()
                } else {
                    spent * EDGE_WEIGHTING_BIAS.get()
                };
                self.suits_edge_weighting
                    .then_some(EDGE_WEIGHTING_DELAY.get() + scaled_work)
            }
            Kind::Growth => {
                let scaled_work = match self.last_to_improve {
                    Kind::Growth => spent,
                    _ => spent * GROWTH_HANDICAP.get(),
                };
                GreedyGrowth::suits(self.graph).then_some(GROWTH_DELAY.get() + scaled_work)
            }
        }
    }

    /// One run of the search that is furthest behind. Returns whether `spend` still allows more.
    pub fn run(&mut self, spend: Spend) -> bool {
        let candidates = KINDS
            .iter()
            .filter_map(|&kind| Some((self.scaled_work(kind)?, kind)));
        let furthest_behind = candidates.min_by_key(|&(scaled_work, _)| scaled_work);
        let kind = furthest_behind.map_or(Kind::Annealing, |(_, kind)| kind);
        let before = self.incumbent.value();
        let spent = &mut self.spent[kind as usize];
        let spend = &mut |work: Work| {
            *spent += work;
            spend(work)
        };
        let goes_on = match kind {
            Kind::Annealing => self.annealing.run(spend),
            Kind::OnOrbits => self.on_orbits.as_mut().is_some_and(|own| own.run(spend)),
            Kind::EdgeWeighting => {
                let set_up = || EdgeWeighting::new(self.graph, self.incumbent, self.seed);
                self.edge_weighting.get_or_insert_with(set_up).run(spend)
            }
            Kind::Growth => self.growth.run(spend),
        };
        if self.incumbent.value() > before {
            self.last_to_improve = kind;
        }
        goes_on
    }
}
