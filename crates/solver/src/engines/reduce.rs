//! Branch and reduce, which wins where one decision makes many reductions apply.

use std::sync::Mutex;

use stabsym_algorithms::reduce::Rules;
use stabsym_algorithms::search::reducing::{self, Setup, Team};
use stabsym_base::error::Result;
use stabsym_base::threads::lock;
use stabsym_base::tuning;
use stabsym_base::work::{MILLI, Work};

use super::engine::{Engine, Fit};
use super::scheduler::WorkerHandle;
use super::snapshot::{EngineSnapshot, Report};
use crate::task::component::DENSE;
use crate::task::{Component, EngineInput};

tuning! {
    /// The least share, since no cheap test tells where it wins.
    MIN_SHARE: f64 = 0.01, "share";
    /// An extra share in a sparse graph, where the rules apply again after few decisions.
    SPARSITY_SHARE: f64 = 0.5, "share";
    /// From this density on, `SPARSITY_SHARE` adds nothing.
    MAX_EDGES_PER_VERTEX: usize = 6, "edges per vertex";
    /// An extra share if the best set has half of the weight. Persistency then acts after few
    /// decisions.
    BIPARTITE_SHARE: f64 = 3.0, "share";
    /// How sharply `BIPARTITE_SHARE` falls for lighter sets.
    BIPARTITE_EXPONENT: i32 = 16, "exponent";
    /// An extra share at first, since it often wins at once or not at all.
    EARLY_SHARE: f64 = 0.5, "share";
    /// The work after which `EARLY_SHARE` has decayed to a half.
    EARLY_HALF_LIFE: Work = 200 * MILLI, "work";
    /// It waits this long for a good set, without which it cannot prune.
    DELAY: Work = 2, "scans";
    /// The longest such wait.
    MAX_DELAY: Work = 40 * MILLI, "work";
    /// Subgraphs up to this size go to the bit-parallel search at first.
    FIRST_SMALL: usize = 100, "vertices";
}

/// The engine `reduce`.
pub struct ReduceEngine<'a> {
    input: &'a EngineInput<'a>,
    total_weight: f64,
    team: Team,
    report: Mutex<Report>,
}

impl<'a> ReduceEngine<'a> {
    /// The engine for `input`.
    pub fn new(input: &'a EngineInput<'a>) -> Self {
        Self {
            input,
            total_weight: input.component.graph.positive_weight() as f64,
            team: Team::new(input.context.threads),
            report: Mutex::default(),
        }
    }

    /// 1 without edges, falling to 0 where the rules seldom apply.
    fn sparsity(&self) -> f64 {
        let graph = &self.input.component.graph;
        let most_edges = MAX_EDGES_PER_VERTEX.get() * graph.n();
        (1.0 - graph.edge_count() as f64 / most_edges as f64).max(0.0)
    }

    /// 1 if the best set has half of all weight, as in a bipartite graph, and soon 0 below that.
    fn closeness_to_bipartite(&self) -> f64 {
        let best = self.input.component.incumbent.value() as f64;
        let fraction_of_half = (2.0 * best / self.total_weight).min(1.0);
        fraction_of_half.powi(BIPARTITE_EXPONENT.get())
    }
}

impl Engine for ReduceEngine<'_> {
    fn fit(&self) -> Fit {
        let EngineInput {
            component, root, ..
        } = self.input;
        Fit::likely_if(root.is_none() || component.graph.density() < DENSE.get())
    }

    fn workers(&self) -> usize {
        self.input.context.threads
    }

    fn work(&self, handle: &mut WorkerHandle) -> Result<()> {
        let EngineInput {
            context,
            config,
            component,
            group,
            ..
        } = self.input;
        if !handle.defer((DELAY.get() * component.scan_work()).min(MAX_DELAY.get())) {
            return Ok(());
        }
        let setup = Setup {
            // At a node, struction costs more than it gains.
            rules: Rules {
                struction: false,
                ..config.rules
            },
            tree_options: config.tree_options,
            symmetric: group.is_some() && config.orbital,
            small: FIRST_SMALL.get(),
        };
        let Component { graph, incumbent } = component;
        let spend = &mut |work| handle.spend(work);
        let tally = reducing::search(graph, incumbent, &self.team, setup, &context.stop, spend);
        let mut report = lock(&self.report);
        report.nodes += tally.nodes;
        if tally.finished {
            report.bound = Some(incumbent.bound());
        }
        Ok(())
    }

    fn share(&self, snapshot: &EngineSnapshot) -> f64 {
        let wanted = SPARSITY_SHARE.get() * self.sparsity()
            + BIPARTITE_SHARE.get() * self.closeness_to_bipartite()
            + EARLY_SHARE.get() * snapshot.decay(EARLY_HALF_LIFE.get());
        MIN_SHARE.get() + snapshot.yield_factor() * wanted
    }

    fn report(&self) -> Report {
        *lock(&self.report)
    }
}
