//! The LP bound by a first-order method, for graphs that are too large for the simplex method.

use std::sync::Mutex;

use stabsym_base::error::Result;
use stabsym_base::graph::Weight;
use stabsym_base::threads::lock;
use stabsym_base::tuning;
use stabsym_base::work::Work;
use stabsym_scip::lp::{self, Progress};

use super::engine::{Engine, Fit};
use super::scheduler::WorkerHandle;
use super::snapshot::{EngineSnapshot, Report};
use crate::task::{Component, EngineInput};

tuning! {
    /// In a smaller graph, the simplex method is as quick, and can go on to branch.
    MIN_VERTICES: usize = 1500, "vertices";
    /// A denser graph has too many cliques to choose from.
    MAX_EDGES_PER_VERTEX: usize = 50, "edges per vertex";
    /// The least share, since its bound goes on falling.
    MIN_SHARE: f64 = 0.01, "share";
    /// An extra share at first, when its bound falls fast.
    EARLY_SHARE: f64 = 1.5, "share";
    /// The work after which `EARLY_SHARE` has decayed to a half.
    EARLY_HALF_LIFE: Work = 5000, "work per edge";
}

/// Covering the edges by cliques cannot pause, so it is charged in advance: this for each edge.
const SET_UP_WORK: Work = 300;

/// The engine `rough lp`.
pub struct RoughLpEngine<'a> {
    input: &'a EngineInput<'a>,
    bound: Mutex<Option<Weight>>,
}

impl<'a> RoughLpEngine<'a> {
    /// The engine for `input`.
    pub fn new(input: &'a EngineInput<'a>) -> Self {
        Self {
            input,
            bound: Mutex::default(),
        }
    }
}

impl Engine for RoughLpEngine<'_> {
    fn fit(&self) -> Fit {
        let graph = &self.input.component.graph;
        let is_sparse = graph.edge_count() <= MAX_EDGES_PER_VERTEX.get() * graph.n();
        Fit::likely_if(is_sparse && graph.n() >= MIN_VERTICES.get())
    }

    fn work(&self, handle: &mut WorkerHandle) -> Result<()> {
        let Component { graph, incumbent } = self.input.component;
        if handle.spend(SET_UP_WORK * graph.edge_count() as Work) {
            let spend = &mut |work, progress: Progress| {
                *lock(&self.bound) = progress.bound;
                handle.spend(work)
            };
            let last = lp::root_bound(graph, incumbent, &self.input.context.stop, spend);
            *lock(&self.bound) = last.bound;
        }
        Ok(())
    }

    /// `MIN + EARLY · decay`.
    fn share(&self, snapshot: &EngineSnapshot) -> f64 {
        let half_life = EARLY_HALF_LIFE.get() * self.input.component.graph.edge_count() as Work;
        MIN_SHARE.get() + EARLY_SHARE.get() * snapshot.decay(half_life)
    }

    fn report(&self) -> Report {
        Report {
            bound: *lock(&self.bound),
            ..Report::default()
        }
    }
}
