//! What all components and engines of one solve share.

use std::sync::{Mutex, MutexGuard};

use fastrand::Rng;

use super::config::Config;
use super::options::Options;
use super::settings::Settings;
use crate::error::Result;
use crate::graph::Graph;
use crate::reduce::sst::Statistics;
use crate::search::tree::orbital;
use crate::stop::Stop;
use crate::symmetry::{Group, Pool};
use crate::threads::{self, lock};
use crate::tuning::schedule::SYMMETRY_FRACTION;

/// What a solve reports besides its answer.
#[derive(Clone, Debug, Default)]
pub struct Figures {
    /// The nodes of all search trees.
    pub nodes: u64,
    /// What SST did, summed over the components.
    pub sst: Statistics,
    /// The vertices that the reductions left, once they have run.
    pub vertices_left: Option<usize>,
    /// The components of what they left.
    pub components: usize,
    /// The engine that finished the largest component.
    pub finished_by: Option<&'static str>,
    /// An estimate of the fraction of the current search tree that is done.
    pub fraction_done: Option<f64>,
}

/// The settings and limits of one solve, and its figures so far.
pub struct Context {
    /// The solver's own parameters.
    pub config: Config,
    /// All parameters, SCIP's too.
    pub settings: Settings,
    /// The signal that ends the solve.
    pub stop: Stop,
    /// The cores that it may use.
    pub threads: usize,
    /// The seed of all random choices.
    pub seed: u64,
    /// Whether a stopped search is to hand back what it has left, which takes a moment.
    pub keeps_remainder: bool,
    figures: Mutex<Figures>,
}

impl Context {
    /// The context of a solve whose time limit starts now.
    pub fn new(options: &Options) -> Result<Self> {
        let mut config = options.settings.config()?;
        if options.in_parts {
            config = config.automatic();
        }
        let mut stop = options.stop.within_seconds(config.seconds);
        if let Some(limit) = options.time_limit {
            stop = stop.within(limit);
        }
        Ok(Self {
            config,
            settings: options.settings.clone(),
            stop,
            threads: threads::count(options.threads),
            seed: options.seed,
            keeps_remainder: options.in_parts,
            figures: Mutex::default(),
        })
    }

    /// The figures so far.
    pub fn figures(&self) -> MutexGuard<'_, Figures> {
        lock(&self.figures)
    }

    /// The end of the time for one search for symmetry. Unless the user set a limit, there is none.
    pub fn symmetry_budget(&self) -> Stop {
        let left = self.stop.remaining();
        let seconds_left = left.map_or(f64::INFINITY, |time| time.as_secs_f64());
        let seconds = self
            .config
            .symmetry_seconds
            .min(SYMMETRY_FRACTION * seconds_left);
        self.stop.within_seconds(seconds)
    }

    /// Notes that a search for symmetry was cut short, and says so the first time.
    pub fn note_exhausted_budget(&self) {
        let was_noted = std::mem::replace(&mut self.figures().sst.ran_out, true);
        if !was_noted && !self.stop.requested() {
            log::warn!(
                "symmetry detection ran out of its budget; the search goes on without symmetry"
            );
        }
    }

    /// The group of `graph` as a pool, unless it is trivial or the budget runs out.
    pub fn pool_of(&self, graph: &Graph) -> Option<Pool> {
        let budget = self.symmetry_budget();
        let Some(group) = Group::of(graph, &|| budget.requested()) else {
            self.note_exhausted_budget();
            return None;
        };
        log::debug!(
            "a component of {} vertices has a group of order 10^{:.1}",
            graph.n(),
            group.log_order()
        );
        (!group.is_trivial()).then(|| orbital::pool_of(&group, &mut Rng::with_seed(self.seed)))
    }
}
