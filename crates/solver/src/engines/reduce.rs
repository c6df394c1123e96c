//! Branch and reduce, which wins where one decision sets off a chain of reductions.

use std::sync::Mutex;

use super::engine::{Engine, Fit};
use super::scheduler::WorkerHandle;
use super::snapshot::{EngineSnapshot, Report};
use crate::error::Result;
use crate::reduce::Rules;
use crate::search::reducing::{self, Setup, Team};
use crate::task::component::DENSE;
use crate::task::{Component, EngineInput};
use crate::threads::lock;
use crate::tuning;
use crate::work::{MILLI, Work};

tuning! {
    /// It never falls below this, since no cheap test tells where it wins.
    MIN_SHARE: f64 = 0.01, "share";
    /// What sparsity adds: the fewer neighbours a vertex has, the sooner the rules apply again.
    SPARSITY_SHARE: f64 = 0.5, "share";
    /// From here on, sparsity adds nothing.
    MAX_EDGES_PER_VERTEX: usize = 6, "edges per vertex";
    /// What a set of half the weight adds: persistency then acts after a few decisions.
    BIPARTITE_SHARE: f64 = 3.0, "share";
    /// How sharply that falls for lighter sets.
    BIPARTITE_EXPONENT: i32 = 16, "exponent";
    /// What it gets at first, since it often wins at once or not at all.
    EARLY_SHARE: f64 = 0.5, "share";
    /// How slowly that fades.
    EARLY_HALF_LIFE: Work = 200 * MILLI, "work";
    /// It waits this long for a good set, without which it cannot prune.
    DELAY: Work = 2, "scans";
    /// The longest wait.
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
        let promise = SPARSITY_SHARE.get() * self.sparsity()
            + BIPARTITE_SHARE.get() * self.closeness_to_bipartite()
            + EARLY_SHARE.get() * snapshot.decay(EARLY_HALF_LIFE.get());
        MIN_SHARE.get() + snapshot.yield_factor() * promise
    }

    fn report(&self) -> Report {
        *lock(&self.report)
    }
}
