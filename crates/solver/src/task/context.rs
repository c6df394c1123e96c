//! What all components and engines of one solve share.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard};

use fastrand::Rng;
use stabsym_algorithms::reduce::sst::Statistics;
use stabsym_algorithms::search::tree::orbital;
use stabsym_algorithms::symmetry::{Group, RandomGenerators};
use stabsym_base::error::Result;
use stabsym_base::graph::Graph;
use stabsym_base::stop::Stop;
use stabsym_base::threads::{self, lock};
use stabsym_base::tuning;
use stabsym_base::work::{Spend, Work};

use super::argument::SubgraphArgument;
use super::config::Config;
use super::options::Options;
use super::parent_budget::{self, ParentBudget};
use super::settings::Settings;

tuning! {
    /// The most of the time left that goes into finding a group rather than into searching.
    SYMMETRY_FRACTION: f64 = 1.0 / 3.0, "fraction";
}

/// The statistics of a solve.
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
    /// The last bound from subgraphs that was its component's best.
    pub argument: Option<SubgraphArgument>,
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
    /// The cores beside the first that nobody is using.
    spare_cores: AtomicUsize,
    /// For a nested solve, the engine that its work is charged to.
    parent_budget: Option<ParentBudget>,
}

impl Context {
    /// The context of a solve whose time limit starts now.
    pub fn new(options: &Options) -> Result<Self> {
        let mut config = options.settings.config();
        if options.in_parts {
            config = config.automatic();
            // On a job's many small subproblems, struction costs more than the search.
            config.rules.struction = false;
        }
        let stop = options.limits().within_seconds(config.seconds);
        let threads = threads::count(options.threads);
        Ok(Self {
            config,
            settings: options.settings.clone(),
            stop,
            threads,
            spare_cores: AtomicUsize::new(threads - 1),
            seed: options.seed,
            keeps_remainder: options.in_parts,
            figures: Mutex::default(),
            parent_budget: None,
        })
    }

    /// The context of a nested solve on one core, whose work is charged to `parent_budget`.
    fn nested(&self, config: Config, parent_budget: ParentBudget) -> Self {
        Self {
            config,
            settings: self.settings.clone(),
            stop: self.stop.or_flag(parent_budget.has_refused.clone()),
            threads: 1,
            spare_cores: AtomicUsize::new(0),
            seed: self.seed,
            keeps_remainder: false,
            figures: Mutex::default(),
            parent_budget: Some(parent_budget),
        }
    }

    /// Runs `job` as a nested solve on one core. Its work is charged to `spend`, it pauses while
    /// that waits, and it stops once that returns false.
    pub fn run_nested(
        &self,
        config: Config,
        spend: Spend,
        job: impl FnOnce(&Self) -> Result<()> + Send,
    ) -> Result<()> {
        parent_budget::run_charged(spend, |parent_budget| {
            job(&self.nested(config, parent_budget))
        })
    }

    /// The level for what the solve logs. A nested solve's lines would drown its parent's.
    pub fn log_level(&self) -> log::Level {
        match self.parent_budget {
            Some(_) => log::Level::Trace,
            None => log::Level::Debug,
        }
    }

    /// Counts `work` against the solve's limits. In a nested solve, this may pause.
    pub fn charge(&self, work: Work) {
        match &self.parent_budget {
            Some(parent_budget) => parent_budget.charge(work),
            None => self.stop.charge(work),
        }
    }

    /// Takes a spare core, if there is one.
    pub fn borrow_core(&self) -> bool {
        let take_one = |spare: usize| spare.checked_sub(1);
        let before = self.spare_cores.fetch_update(Relaxed, Relaxed, take_one);
        before.is_ok()
    }

    /// Gives back `count` cores.
    pub fn return_cores(&self, count: usize) {
        self.spare_cores.fetch_add(count, Relaxed);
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
            .min(SYMMETRY_FRACTION.get() * seconds_left);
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

    /// Random generators of the group of `graph`, unless that is trivial or the budget runs out.
    pub fn group_of(&self, graph: &Graph) -> Option<RandomGenerators> {
        let budget = self.symmetry_budget();
        let Some(group) = Group::of(graph, &|| budget.requested()) else {
            self.note_exhausted_budget();
            return None;
        };
        log::log!(
            self.log_level(),
            "a component of {} vertices has a group of order 10^{:.1}",
            graph.n(),
            group.log_order()
        );
        (!group.is_trivial())
            .then(|| orbital::generators_of(&group, &mut Rng::with_seed(self.seed)))
    }
}
