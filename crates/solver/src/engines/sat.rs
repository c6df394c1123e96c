//! Clause learning, which wins where the best set nearly meets every clique of a partition.
//!
//! The engine keeps improving the partition, and runs CaDiCaL whenever that is tight enough.

use std::sync::Mutex;

use stabsym_algorithms::search::partition::Partition;
use stabsym_algorithms::search::sat;
use stabsym_base::error::Result;
use stabsym_base::graph::Weight;
use stabsym_base::threads::lock;
use stabsym_base::tuning;
use stabsym_base::work::{MILLI, Work};

use super::engine::{Engine, FAIR_SHARE, Fit};
use super::scheduler::WorkerHandle;
use super::snapshot::{EngineSnapshot, Report};
use crate::task::{Component, EngineInput, EngineKind};

tuning! {
    /// Larger formulas take too long to build and to propagate.
    MAX_EDGES: usize = 1_000_000, "edges";
    /// The least share, since a better partition also helps the search.
    MIN_SHARE: f64 = 0.005, "share";
    /// How sharply the share falls with the gap, the cliques that the best set does not meet.
    CLOSENESS_EXPONENT: i32 = 12, "exponent";
    /// CaDiCaL runs only up to this gap, as each unit of it takes a harder refutation.
    MAX_GAP: usize = 2, "cliques";
    /// That gap may be one more for each so many cliques.
    CLIQUES_PER_GAP: usize = 14, "cliques";
    /// A query that lets a set miss more cliques than this is mostly counting, at which CaDiCaL is
    /// slow.
    MAX_MISSED: usize = 3, "cliques";
    /// The counter of missed cliques goes this much beyond the first query, to spare a new formula.
    COUNTER_RESERVE: usize = 2, "cliques";
    /// The share while CaDiCaL runs.
    LASTING_SHARE: f64 = 0.2, "share";
    /// An extra share for CaDiCaL at first, since it wins early or not at all.
    EARLY_SHARE: f64 = 3.0, "share";
    /// The work after which `EARLY_SHARE` has decayed to a half.
    EARLY_HALF_LIFE: Work = 500 * MILLI, "work";
    /// The half-life of the share while the gap is too wide, and it only improves the partition.
    PARTITION_HALF_LIFE: Work = 100 * MILLI, "work";
    /// The first attempt at a better partition ends after this much without a gain.
    FIRST_PATIENCE: Work = 5 * MILLI, "work";
    /// After each attempt, the patience grows by `patience / this`.
    PATIENCE_GROWTH: Work = 4, "divisor";
    /// CaDiCaL gets this many times an attempt's patience before the next attempt.
    LEARNING_PER_PATIENCE: Work = 4, "factor";
}

/// How close a partition is to the best set.
#[derive(Clone, Copy)]
struct Tightness {
    /// The fraction of its cliques that the best set meets.
    met: f64,
    /// Whether that is close enough for CaDiCaL.
    is_enough: bool,
}

/// The engine `sat`.
pub struct SatEngine<'a> {
    input: &'a EngineInput<'a>,
    /// Of the partition that it last looked at.
    tightness: Mutex<Option<Tightness>>,
    bound: Mutex<Option<Weight>>,
}

impl<'a> SatEngine<'a> {
    /// The engine for `input`.
    pub fn new(input: &'a EngineInput<'a>) -> Self {
        Self {
            input,
            tightness: Mutex::default(),
            bound: Mutex::default(),
        }
    }

    fn is_forced(&self) -> bool {
        self.input.config.forces(EngineKind::Sat)
    }

    fn tightness_of(&self, cliques: usize) -> Tightness {
        let Component { graph, incumbent } = self.input.component;
        let best_size = incumbent.target() / graph.weight(0);
        let gap = cliques.saturating_sub(best_size as usize);
        let is_narrow = gap <= MAX_GAP.get() + cliques / CLIQUES_PER_GAP.get();
        let misses_few = sat::missed_at_least(graph, cliques, incumbent) <= MAX_MISSED.get();
        Tightness {
            met: 1.0 - gap as f64 / cliques as f64,
            is_enough: self.is_forced() || (is_narrow && misses_few),
        }
    }

    /// One attempt at a better partition, after which `patience` is longer. Returns the best
    /// partition, if it is tight enough.
    fn tight_partition(&self, patience: &mut Work, handle: &mut WorkerHandle) -> Option<Partition> {
        let spend = &mut |work| handle.spend(work);
        let cliques = self.input.improve_partition(*patience, spend);
        *patience += *patience / PATIENCE_GROWTH.get();
        let tightness = self.tightness_of(cliques.len());
        *lock(&self.tightness) = Some(tightness);
        (tightness.is_enough && handle.goes_on()).then_some(cliques)
    }

    /// Runs CaDiCaL on `cliques`, for as long as that stays the best partition and is tight enough.
    fn learn(
        &self,
        cliques: &Partition,
        patience: &mut Work,
        handle: &mut WorkerHandle,
    ) -> Result<()> {
        let Component { graph, incumbent } = self.input.component;
        log::debug!("sat starts CaDiCaL on {} cliques", cliques.len());
        let missed = sat::missed_at_least(graph, cliques.len(), incumbent);
        let most_missed = missed + COUNTER_RESERVE.get();
        let mut next_attempt = handle.spent() + LEARNING_PER_PATIENCE.get() * *patience;
        let spend = &mut |work: Work| {
            if handle.spent() >= next_attempt {
                let best = self.tight_partition(patience, handle);
                if best.is_none_or(|best| best.len() < cliques.len()) {
                    return false;
                }
                next_attempt = handle.spent() + LEARNING_PER_PATIENCE.get() * *patience;
            }
            handle.spend(work)
        };
        let tally = sat::learn(graph, cliques, most_missed, incumbent, spend)?;
        log::debug!(
            "CaDiCaL had {} conflicts in {} questions",
            tally.conflicts,
            tally.questions
        );
        let mut bound = lock(&self.bound);
        *bound = tally.bound.or(*bound);
        Ok(())
    }
}

impl Engine for SatEngine<'_> {
    fn fit(&self) -> Fit {
        let EngineInput {
            component, root, ..
        } = self.input;
        if root.is_none() || !component.graph.has_equal_weights() {
            return Fit::No;
        }
        Fit::likely_if(component.graph.edge_count() <= MAX_EDGES.get())
    }

    fn work(&self, handle: &mut WorkerHandle) -> Result<()> {
        let set_up_work = sat::set_up_work(&self.input.component.graph);
        let mut patience = FIRST_PATIENCE.get();
        while handle.goes_on() {
            if let Some(cliques) = self.tight_partition(&mut patience, handle)
                && handle.spend(set_up_work)
            {
                self.learn(&cliques, &mut patience, handle)?;
            }
        }
        Ok(())
    }

    /// `MIN + yield · met^EXPONENT · (LASTING + EARLY · decay)` while CaDiCaL runs. Before that, the
    /// last factor is a faster decay.
    fn share(&self, snapshot: &EngineSnapshot) -> f64 {
        let Some(tightness) = *lock(&self.tightness) else {
            return FAIR_SHARE;
        };
        let full_share = if tightness.is_enough {
            LASTING_SHARE.get() + EARLY_SHARE.get() * snapshot.decay(EARLY_HALF_LIFE.get())
        } else {
            snapshot.decay(PARTITION_HALF_LIFE.get())
        };
        let closeness = tightness.met.powi(CLOSENESS_EXPONENT.get());
        MIN_SHARE.get() + snapshot.yield_factor() * closeness * full_share
    }

    fn report(&self) -> Report {
        Report {
            bound: *lock(&self.bound),
            ..Report::default()
        }
    }
}
