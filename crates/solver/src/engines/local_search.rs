//! Local search: annealing, the same on the orbits of subgroups, penalties, and greedy growth.
//!
//! It proves nothing, but a better set shrinks the tree of every engine that does. It finds sets for
//! the waiting components too, in case the solve stops before it reaches them.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use stabsym_algorithms::search::portfolio::Portfolio;
use stabsym_base::error::Result;
use stabsym_base::tuning;
use stabsym_base::work::{MILLI, Spend, Work};

use super::engine::{Engine, Fit};
use super::scheduler::WorkerHandle;
use super::snapshot::{EngineSnapshot, Report};
use crate::task::{Component, EngineInput};

tuning! {
    /// The share while it still finds better sets, which shrink every other engine's tree.
    IMPROVING_SHARE: f64 = 1.0, "share";
    /// It counts as improving until its work is this multiple of that at the last gain.
    IMPROVING_FACTOR: Work = 2, "factor";
    /// It counts as improving for this much work on top, also if the first set was the best.
    IMPROVING_GRACE: Work = 20 * MILLI, "work";
    /// The least share, since a better set may come late.
    MIN_SHARE: f64 = 0.03, "share";
    /// The share while no proof is in sight, and the set is all that a user gets.
    LASTING_SHARE: f64 = 0.1, "share";
    /// An extra share at first, when better sets are likeliest.
    EARLY_SHARE: f64 = 0.4, "share";
    /// The work after which `EARLY_SHARE` has decayed to a half.
    EARLY_HALF_LIFE: Work = 700 * MILLI, "work";
    /// An extra share in the long run, when the set is likely to be the only result.
    LATE_SHARE: f64 = 0.8, "share";
    /// The work after which `LATE_SHARE` has grown to a half.
    LATE_HALF_LIFE: Work = 2500 * MILLI, "work";
    /// How far it gives way to a close LP bound, whose engine finds sets too.
    YIELD_TO_LP: f64 = 0.8, "fraction";
    /// So many of the largest waiting components get sets, in case the solve stops before them.
    WAITING_COMPONENTS: usize = 8, "components";
    /// The waiting components together get this many times less work than the current one.
    WAITING_HANDICAP: Work = 3, "factor";
    /// The waiting components get nothing before this, by when most components are solved.
    WAITING_DELAY: Work = 100 * MILLI, "work";
}

/// The searches on the current component, and on the largest of those that wait.
struct Searches<'a> {
    current: Portfolio<'a>,
    waiting: Vec<Portfolio<'a>>,
}

impl<'a> Searches<'a> {
    fn new(input: &'a EngineInput) -> Self {
        // With the solve's own seed, it would repeat the search for the first sets.
        let seed = input.context.seed.wrapping_add(1);
        let portfolio =
            |own: &'a Component, group| Portfolio::new(&own.graph, &own.incumbent, group, seed);
        let group = input.group.as_ref();
        let largest = input.waiting.iter().rev().take(WAITING_COMPONENTS.get());
        Self {
            current: portfolio(input.component, group.filter(|_| input.config.orbit_search)),
            waiting: largest.map(|own| portfolio(own, None)).collect(),
        }
    }

    /// One run on the component that is furthest behind. Returns whether `spend` still allows more.
    fn run(&mut self, spend: Spend) -> bool {
        let spent: Work = self.waiting.iter().map(Portfolio::spent).sum();
        let is_due = WAITING_DELAY.get() + WAITING_HANDICAP.get() * spent < self.current.spent();
        let open = self
            .waiting
            .iter_mut()
            .filter(|own| is_due && !own.is_done());
        let neediest = open.min_by_key(|own| own.spent());
        neediest.unwrap_or(&mut self.current).run(spend)
    }
}

/// The engine `local search`.
pub struct LocalSearchEngine<'a> {
    input: &'a EngineInput<'a>,
    /// The work that it had done when the best set last improved.
    improved_at: AtomicU64,
}

impl<'a> LocalSearchEngine<'a> {
    /// The engine for `input`.
    pub fn new(input: &'a EngineInput<'a>) -> Self {
        Self {
            input,
            improved_at: AtomicU64::new(0),
        }
    }
}

impl Engine for LocalSearchEngine<'_> {
    fn fit(&self) -> Fit {
        Fit::Yes
    }

    fn work(&self, handle: &mut WorkerHandle) -> Result<()> {
        let incumbent = &self.input.component.incumbent;
        let mut searches = Searches::new(self.input);
        let mut best = incumbent.value();
        let mut spend = |work: Work| {
            if incumbent.value() > best {
                best = incumbent.value();
                self.improved_at.store(handle.spent(), Relaxed);
            }
            handle.spend(work)
        };
        while searches.run(&mut spend) && spend(0) {}
        Ok(())
    }

    /// Better sets come in bursts. After one, the share is
    /// `MIN + (LASTING + EARLY · decay + LATE · (1 − decay)) · (1 − proof_in_sight)`.
    fn share(&self, snapshot: &EngineSnapshot) -> f64 {
        let improved_at = self.improved_at.load(Relaxed);
        if snapshot.spent < IMPROVING_FACTOR.get() * improved_at + IMPROVING_GRACE.get() {
            return IMPROVING_SHARE.get();
        }
        let early = EARLY_SHARE.get() * snapshot.decay(EARLY_HALF_LIFE.get());
        let late = LATE_SHARE.get() * (1.0 - snapshot.decay(LATE_HALF_LIFE.get()));
        let proof_in_sight = snapshot
            .nearness
            .max(YIELD_TO_LP.get() * snapshot.lp_closeness);
        MIN_SHARE.get() + (LASTING_SHARE.get() + early + late) * (1.0 - proof_in_sight)
    }

    fn report(&self) -> Report {
        Report::default()
    }
}
