//! Local search: annealing, the same on the orbits of subgroups, penalties, and greedy growth.
//!
//! It proves nothing, but a better set shrinks the tree of every engine that does. It looks after
//! the waiting components too, in case they never get their turn.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::engine::{Engine, Fit};
use super::standing::{Report, Standing};
use super::turn::Turn;
use crate::error::Result;
use crate::search::mix::Mix;
use crate::task::{Assignment, Component};
use crate::tuning::local_search as tuning;
use crate::work::{Spend, Work};

/// The searches on the current component, and on the largest of those that wait.
struct Searches<'a> {
    current: Mix<'a>,
    waiting: Vec<Mix<'a>>,
}

impl<'a> Searches<'a> {
    fn new(assignment: &'a Assignment) -> Self {
        // With the solve's own seed, it would repeat the search for the first sets.
        let seed = assignment.context.seed.wrapping_add(1);
        let mix = |own: &'a Component, pool| Mix::new(&own.graph, &own.incumbent, pool, seed);
        let pool = assignment.pool.as_ref();
        let largest = assignment
            .waiting
            .iter()
            .rev()
            .take(tuning::WAITING_COMPONENTS);
        Self {
            current: mix(
                assignment.component,
                pool.filter(|_| assignment.config.orbit_search),
            ),
            waiting: largest.map(|own| mix(own, None)).collect(),
        }
    }

    /// One run on the component that is furthest behind. Returns whether `spend` still allows more.
    fn run(&mut self, spend: Spend) -> bool {
        let spent: Work = self.waiting.iter().map(Mix::spent).sum();
        let is_due =
            tuning::WAITING_DELAY + tuning::WAITING_HANDICAP * spent < self.current.spent();
        let open = self
            .waiting
            .iter_mut()
            .filter(|own| is_due && !own.is_done());
        let neediest = open.min_by_key(|own| own.spent());
        neediest.unwrap_or(&mut self.current).run(spend)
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
        let late = tuning::LATE_SHARE * (1.0 - standing.fading(tuning::LATE_HALF_LIFE));
        let proof_in_sight = standing
            .hope
            .max(tuning::YIELD_TO_PROMISE * standing.promise);
        tuning::MIN_SHARE + (tuning::LASTING_SHARE + early + late) * (1.0 - proof_in_sight)
    }

    fn report(&self) -> Report {
        Report::default()
    }
}
