//! The sweep, which wins where small separators cut the graph from end to end, as in the plane.

use std::sync::Mutex;

use stabsym_algorithms::search::sweep::{Order, Sweep};
use stabsym_base::error::Result;
use stabsym_base::threads::lock;
use stabsym_base::tuning;
use stabsym_base::work::{MILLI, Work};

use super::engine::{Engine, Fit};
use super::scheduler::WorkerHandle;
use super::snapshot::{EngineSnapshot, Forecast, Report};
use crate::task::{EngineInput, EngineKind};

tuning! {
    /// In a denser graph, the fronts are too wide for a state.
    MAX_EDGES_PER_VERTEX: usize = 50, "edges per vertex";
    /// A graph needs this many times the vertices of its widest front. Otherwise the search's bounds
    /// do better.
    MIN_FRONTS: usize = 3, "widest fronts";
    /// The least share, since later fronts may be narrower.
    MIN_SHARE: f64 = 0.005, "share";
    /// An extra share at first, until the first fronts tell how fast the states grow.
    EARLY_SHARE: f64 = 0.5, "share";
    /// The work after which `EARLY_SHARE` has decayed to a half.
    EARLY_HALF_LIFE: Work = 20 * MILLI, "work";
    /// An extra share while its end is within reach.
    NEAR_END_SHARE: f64 = 3.0, "share";
}

/// The engine `sweep`.
pub struct SweepEngine<'a> {
    input: &'a EngineInput<'a>,
    report: Mutex<Report>,
}

impl<'a> SweepEngine<'a> {
    /// The engine for `input`.
    pub fn new(input: &'a EngineInput<'a>) -> Self {
        let report = Mutex::default();
        Self { input, report }
    }

    /// Sweeps until the component is closed, the states outgrow their memory, or the engines end.
    fn run(&self, sweep: &mut Sweep, handle: &mut WorkerHandle) {
        let component = self.input.component;
        while sweep.advance(&mut |work| handle.spend(work)) {
            let (done, left) = sweep.work_done_and_left();
            let mut report = lock(&self.report);
            report.forecast = Forecast::Estimate { done, left };
            if let Some(set) = sweep.optimal_set() {
                // Every vertex is decided, and only dominated states were dropped.
                component.offer(&set);
                debug_assert_eq!(component.incumbent.value(), component.graph.weight_of(&set));
                component.incumbent.close();
                report.bound = Some(component.incumbent.bound());
                return;
            }
        }
    }
}

impl Engine for SweepEngine<'_> {
    fn fit(&self) -> Fit {
        let graph = &self.input.component.graph;
        Fit::likely_if(graph.edge_count() <= MAX_EDGES_PER_VERTEX.get() * graph.n())
    }

    fn work(&self, handle: &mut WorkerHandle) -> Result<()> {
        let EngineInput {
            context,
            config,
            component,
            ..
        } = self.input;
        let graph = &component.graph;
        let is_forced = config.forces(EngineKind::Sweep);
        let is_long = |order: &Order| is_forced || MIN_FRONTS.get() * order.width() <= graph.n();
        let Some(order) = Order::find(graph, &mut |work| handle.spend(work)).filter(is_long) else {
            return Ok(());
        };
        let width = order.width();
        let mut sweep = Sweep::new(graph, order);
        self.run(&mut sweep, handle);
        lock(&self.report).forecast = Forecast::Never;
        log::log!(
            context.log_level(),
            "a sweep with fronts of up to {width} vertices had {} states, and dropped {} as dominated",
            sweep.nodes,
            sweep.dominated
        );
        Ok(())
    }

    /// `MIN + EARLY · decay + NEAR_END · nearness`, with the nearness of its own end.
    fn share(&self, snapshot: &EngineSnapshot) -> f64 {
        let early = EARLY_SHARE.get() * snapshot.decay(EARLY_HALF_LIFE.get());
        let nearness = lock(&self.report).forecast.nearness();
        MIN_SHARE.get() + early + NEAR_END_SHARE.get() * nearness
    }

    fn report(&self) -> Report {
        *lock(&self.report)
    }
}
