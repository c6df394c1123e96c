//! The sweep, which wins where small separators cut the graph from end to end, as in the plane.

use std::sync::Mutex;

use super::engine::{Engine, Fit};
use super::standing::{Forecast, Report, Standing};
use super::turn::Turn;
use crate::error::Result;
use crate::search::sweep::{Order, Sweep};
use crate::task::Assignment;
use crate::threads::lock;
use crate::tuning::sweep as tuning;

/// The engine.
pub struct Sweeping<'a> {
    assignment: &'a Assignment<'a>,
    report: Mutex<Report>,
}

impl<'a> Sweeping<'a> {
    /// The engine for `assignment`.
    pub fn new(assignment: &'a Assignment<'a>) -> Self {
        let report = Mutex::default();
        Self { assignment, report }
    }

    /// Sweeps until the component is closed, the states outgrow their memory, or the turns end.
    fn run(&self, sweep: &mut Sweep, turn: &mut Turn) {
        let component = self.assignment.component;
        while sweep.advance(&mut |work| turn.spend(work)) {
            let (done, left) = sweep.work_done_and_left();
            let mut report = lock(&self.report);
            report.nodes = sweep.nodes;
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

impl Engine for Sweeping<'_> {
    fn name(&self) -> &'static str {
        "sweep"
    }

    fn fit(&self) -> Fit {
        let Assignment {
            config, component, ..
        } = self.assignment;
        let graph = &component.graph;
        let is_sparse = graph.edge_count() <= tuning::MAX_EDGES_PER_VERTEX * graph.n();
        Fit::only_if(config.use_sweep && is_sparse)
    }

    /// It gives up if the fronts are too wide.
    fn proves(&self) -> bool {
        false
    }

    fn work(&self, turn: &mut Turn) -> Result<()> {
        let Assignment {
            context, component, ..
        } = self.assignment;
        let graph = &component.graph;
        let is_long = |order: &Order| tuning::MIN_FRONTS * order.width() <= graph.n();
        let Some(order) = Order::find(graph, &mut |work| turn.spend(work)).filter(is_long) else {
            return Ok(());
        };
        let width = order.width();
        let mut sweep = Sweep::new(graph, order);
        self.run(&mut sweep, turn);
        lock(&self.report).forecast = Forecast::Never;
        log::log!(
            context.log_level(),
            "a sweep with fronts of up to {width} vertices found {} states needless",
            sweep.dominated
        );
        Ok(())
    }

    fn share(&self, standing: &Standing) -> f64 {
        let early = tuning::EARLY_SHARE * standing.fading(tuning::EARLY_HALF_LIFE);
        let hope = lock(&self.report).forecast.hope();
        tuning::MIN_SHARE + early + tuning::HOPE_SHARE * hope.powi(tuning::HOPE_EXPONENT)
    }

    fn report(&self) -> Report {
        let mut report = *lock(&self.report);
        if report.forecast.fraction_done() < Some(tuning::CREDIBLE) {
            report.forecast = Forecast::Never;
        }
        report
    }
}
