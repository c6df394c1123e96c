//! The min-conflicts heuristic on the partition, which wins where a set can meet nearly all of its cliques.

use std::sync::Mutex;

use stabsym_algorithms::search::min_conflicts::MinConflicts;
use stabsym_base::error::Result;
use stabsym_base::threads::lock;
use stabsym_base::tuning;
use stabsym_base::work::{MILLI, SECOND, Work};

use super::engine::{Engine, Fit};
use super::scheduler::WorkerHandle;
use super::snapshot::{EngineSnapshot, Report};
use crate::task::{Component, EngineInput};

tuning! {
    /// It looks this often whether the partition is tight enough.
    DELAY: Work = 20 * MILLI, "work";
    /// It starts once the best set meets this much of the partition. Below that, too many conflicts
    /// stay.
    MIN_MET: f64 = 0.85, "fraction of the cliques";
    /// The least share, with which it goes on looking at the partition.
    MIN_SHARE: f64 = 0.002, "share";
    /// The share if a set may meet every clique.
    LASTING_SHARE: f64 = 2.0, "share";
    /// An extra share at first.
    EARLY_SHARE: f64 = 3.0, "share";
    /// The work after which `EARLY_SHARE` has decayed to a half.
    EARLY_HALF_LIFE: Work = SECOND, "work";
    /// How sharply the share falls with the cliques that the best set misses.
    CLOSENESS_EXPONENT: i32 = 12, "exponent";
}

/// The engine `min conflicts`.
pub struct MinConflictsEngine<'a> {
    input: &'a EngineInput<'a>,
    /// The vertices in the best set that it has found itself, once it has run.
    best_size: Mutex<Option<usize>>,
}

impl<'a> MinConflictsEngine<'a> {
    /// The engine for `input`.
    pub fn new(input: &'a EngineInput<'a>) -> Self {
        Self {
            input,
            best_size: Mutex::default(),
        }
    }

    /// The fraction of the best partition's cliques that a set of the target's weight meets.
    fn met(&self) -> f64 {
        let Component { graph, incumbent } = self.input.component;
        let size = incumbent.target() / graph.weight(0);
        (size as f64 / self.input.partition_size() as f64).min(1.0)
    }
}

impl Engine for MinConflictsEngine<'_> {
    fn fit(&self) -> Fit {
        let EngineInput {
            component, root, ..
        } = self.input;
        Fit::only_if(root.is_some() && MinConflicts::suits(&component.graph))
    }

    fn work(&self, handle: &mut WorkerHandle) -> Result<()> {
        let EngineInput {
            context, component, ..
        } = self.input;
        let Component { graph, incumbent } = component;
        while handle.defer(DELAY.get()) {
            if self.met() < MIN_MET.get() {
                continue;
            }
            let cliques = self.input.partition();
            let mut search = MinConflicts::new(graph, &cliques, incumbent, context.seed);
            handle.spend(graph.n().pow(2) as Work);
            let spend = &mut |work| handle.spend(work);
            while search.run(spend) && self.input.partition_size() == cliques.len() {
                *lock(&self.best_size) = Some(search.best_size());
            }
        }
        Ok(())
    }

    /// It has little chance once no set can meet all cliques, or if the other searches are ahead.
    fn share(&self, snapshot: &EngineSnapshot) -> f64 {
        let Component { graph, incumbent } = self.input.component;
        let size = |weight| (weight / graph.weight(0)) as usize;
        let cliques = self.input.partition_size();
        let missed = cliques.saturating_sub(size(incumbent.bound()));
        let behind = |own| size(incumbent.value()).saturating_sub(own);
        let lag = lock(&self.best_size).map_or(0, behind);
        let closeness = self.met().powi(CLOSENESS_EXPONENT.get());
        let chance = closeness / (1 + missed + lag).pow(2) as f64;
        let early = EARLY_SHARE.get() * snapshot.decay(EARLY_HALF_LIFE.get());
        let full_share = LASTING_SHARE.get() + early;
        MIN_SHARE.get() + snapshot.yield_factor() * chance * full_share
    }

    fn report(&self) -> Report {
        Report::default()
    }
}
