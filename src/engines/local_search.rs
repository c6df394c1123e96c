//! Local search: annealing, the same on the orbits of subgroups, and a search with penalties.
//!
//! It proves nothing, but a better set shrinks the tree of every engine that does. It looks after
//! the waiting components too, in case they never get their turn.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::engine::{Engine, Fit};
use super::standing::{Report, Standing};
use super::turn::Turn;
use crate::error::Result;
use crate::search::anneal::Restarts;
use crate::search::orbit_search::OrbitSearch;
use crate::search::weighting::Weighting;
use crate::task::{Assignment, Component};
use crate::tuning::local_search as tuning;
use crate::work::{Spend, Work};

/// The searches between which the engine divides its work.
#[derive(Clone, Copy)]
enum Kind {
    Annealing,
    OnOrbits,
    Waiting,
    Penalties,
}

const KINDS: [Kind; 4] = [
    Kind::Annealing,
    Kind::OnOrbits,
    Kind::Waiting,
    Kind::Penalties,
];

/// The state of all those searches.
struct Searches<'a> {
    component: &'a Component,
    seed: u64,
    annealing: Restarts<'a>,
    on_orbits: Option<OrbitSearch<'a>>,
    waiting: Vec<Restarts<'a>>,
    suits_penalties: bool,
    /// Set up at its first run.
    penalties: Option<Weighting<'a>>,
    spent: [Work; KINDS.len()],
    runs: usize,
}

impl<'a> Searches<'a> {
    fn new(assignment: &'a Assignment) -> Self {
        // With the solve's own seed, it would repeat the search for the first sets.
        let seed = assignment.context.seed.wrapping_add(1);
        let anneal = |own: &'a Component| Restarts::new(&own.graph, &own.incumbent, seed);
        let component @ Component { graph, incumbent } = assignment.component;
        let pool = assignment
            .pool
            .as_ref()
            .filter(|_| assignment.config.orbit_search);
        let largest_waiting = assignment
            .waiting
            .iter()
            .rev()
            .take(tuning::WAITING_COMPONENTS);
        Self {
            component,
            seed,
            annealing: anneal(component),
            on_orbits: pool.map(|pool| OrbitSearch::new(graph, incumbent, pool.clone(), seed)),
            waiting: largest_waiting.map(anneal).collect(),
            suits_penalties: Weighting::suits(graph),
            penalties: None,
            spent: [0; KINDS.len()],
            runs: 0,
        }
    }

    /// How well a search has been served, unless there is none of this kind. The least runs next.
    fn served(&self, kind: Kind) -> Option<Work> {
        let spent = self.spent[kind as usize];
        match kind {
            Kind::Annealing => Some(spent),
            Kind::OnOrbits => self.on_orbits.is_some().then_some(spent),
            Kind::Waiting => {
                let served = tuning::WAITING_DELAY + tuning::WAITING_HANDICAP * spent;
                (!self.waiting.is_empty()).then_some(served)
            }
            Kind::Penalties => {
                // On most graphs, either this search or annealing is far ahead of the other.
                let best = self.component.incumbent.value();
                let keeps_up = self
                    .penalties
                    .as_ref()
                    .is_some_and(|own| own.best() >= best);
                let served = if keeps_up {
                    spent / tuning::PENALTIES_BIAS
                } else {
                    spent * tuning::PENALTIES_BIAS
                };
                self.suits_penalties
                    .then_some(tuning::PENALTIES_DELAY + served)
            }
        }
    }

    /// One run of the search that is furthest behind. Returns whether `spend` still allows more.
    fn run(&mut self, spend: Spend) -> bool {
        let candidates = KINDS
            .iter()
            .filter_map(|&kind| Some((self.served(kind)?, kind)));
        let neediest = candidates.min_by_key(|&(served, _)| served);
        let kind = neediest.map_or(Kind::Annealing, |(_, kind)| kind);
        let spent = &mut self.spent[kind as usize];
        let spend = &mut |work: Work| {
            *spent += work;
            spend(work)
        };
        let goes_on = match kind {
            Kind::Annealing => self.annealing.run(spend),
            Kind::OnOrbits => self.on_orbits.as_mut().is_some_and(|own| own.run(spend)),
            Kind::Waiting => {
                let next = self.runs % self.waiting.len();
                self.waiting[next].run(spend)
            }
            Kind::Penalties => {
                let Component { graph, incumbent } = self.component;
                let set_up = || Weighting::new(graph, incumbent, self.seed);
                self.penalties.get_or_insert_with(set_up).run(spend)
            }
        };
        self.runs += 1;
        goes_on
    }
}

/// The engine.
pub struct LocalSearch<'a> {
    assignment: &'a Assignment<'a>,
    /// The work that it had done when the best set last improved.
    improved_at: AtomicU64,
}

impl<'a> LocalSearch<'a> {
    /// The engine for `assignment`.
    pub fn new(assignment: &'a Assignment<'a>) -> Self {
        Self {
            assignment,
            improved_at: AtomicU64::new(0),
        }
    }
}

impl Engine for LocalSearch<'_> {
    fn name(&self) -> &'static str {
        "local search"
    }

    fn fit(&self) -> Fit {
        Fit::only_if(self.assignment.config.local_search)
    }

    fn proves(&self) -> bool {
        false
    }

    fn work(&self, turn: &mut Turn) -> Result<()> {
        let incumbent = &self.assignment.component.incumbent;
        let mut searches = Searches::new(self.assignment);
        let mut best = incumbent.value();
        let mut spend = |work: Work| {
            if incumbent.value() > best {
                best = incumbent.value();
                self.improved_at.store(turn.spent(), Relaxed);
            }
            turn.spend(work)
        };
        while searches.run(&mut spend) && spend(0) {}
        Ok(())
    }

    /// Gains come in runs. After the last one, it is needed the less the nearer a proof seems.
    fn share(&self, standing: &Standing) -> f64 {
        let improved_at = self.improved_at.load(Relaxed);
        if standing.spent < tuning::IMPROVING_FACTOR * improved_at + tuning::IMPROVING_GRACE {
            return tuning::IMPROVING_SHARE;
        }
        let early = tuning::EARLY_SHARE * standing.fading(tuning::EARLY_HALF_LIFE);
        let proof_in_sight = standing
            .hope
            .max(tuning::YIELD_TO_PROMISE * standing.promise);
        tuning::MIN_SHARE + (tuning::LASTING_SHARE + early) * (1.0 - proof_in_sight)
    }

    fn report(&self) -> Report {
        Report::default()
    }
}
