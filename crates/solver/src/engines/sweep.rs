//! The sweep, which wins where small separators cut the graph from end to end, as in the plane.

use std::sync::Mutex;

use super::engine::{Engine, Fit};
use super::scheduler::WorkerHandle;
use super::snapshot::{EngineSnapshot, Forecast, Report};
use crate::error::Result;
use crate::search::sweep::{Order, Sweep};
use crate::task::EngineInput;
use crate::threads::lock;
use crate::tuning;
use crate::work::{MILLI, Work};

tuning! {
    /// In a denser graph, hardly a front fits into a state.
    MAX_EDGES_PER_VERTEX: usize = 50, "edges per vertex";
    /// A graph with fewer vertices has no separator to speak of, and the search's bounds do better.
    MIN_FRONTS: usize = 3, "widest fronts";
    /// It never falls below this.
    MIN_SHARE: f64 = 0.005, "share";
    /// What it gets at first, until the first fronts tell how fast the states grow.
    EARLY_SHARE: f64 = 0.5, "share";
    /// How slowly that fades.
    EARLY_HALF_LIFE: Work = 20 * MILLI, "work";
    /// What it gets beyond that if its end is within reach.
    HOPE_SHARE: f64 = 3.0, "share";
    /// How sharply that falls with the hope, as its forecasts tend to be too low.
    HOPE_EXPONENT: i32 = 4, "exponent";
    /// The other engines hear of its forecast, and give way, once that says this much is done.
    CREDIBLE: f64 = 0.15, "fraction";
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

    /// Sweeps until the component is closed, the states outgrow their memory, or the turns end.
    fn run(&self, sweep: &mut Sweep, handle: &mut WorkerHandle) {
        let component = self.input.component;
        while sweep.advance(&mut |work| handle.spend(work)) {
            let (done, left) = sweep.work_done_and_left();
            let mut report = lock(&self.report);
            report.forecast = Forecast::Estimate { done, left };
            if let Some(set) = sweep.optimal_set() {
                component.offer(&set);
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
            context, component, ..
        } = self.input;
        let graph = &component.graph;
        let is_long = |order: &Order| MIN_FRONTS.get() * order.width() <= graph.n();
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

    fn share(&self, snapshot: &EngineSnapshot) -> f64 {
        let early = EARLY_SHARE.get() * snapshot.decay(EARLY_HALF_LIFE.get());
        let nearness = lock(&self.report).forecast.nearness();
        MIN_SHARE.get() + early + HOPE_SHARE.get() * nearness.powi(HOPE_EXPONENT.get())
    }

    fn report(&self) -> Report {
        let mut report = *lock(&self.report);
        if report.forecast.fraction_done() < Some(CREDIBLE.get()) {
            report.forecast = Forecast::Never;
        }
        report
    }
}
