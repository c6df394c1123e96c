//! Branch and cut with bounds in integers, for weights that have more digits than SCIP resolves.

use stabsym_base::error::Result;
use stabsym_scip::lp;
use stabsym_scip::scip::scaling::Scaling;

use super::engine::{Engine, FAIR_SHARE, Fit};
use super::lp_gap::LpGap;
use super::scheduler::WorkerHandle;
use super::snapshot::{EngineSnapshot, Report};
use crate::task::{Component, EngineInput, EngineKind};

/// The engine `lp`.
pub struct LpEngine<'a> {
    input: &'a EngineInput<'a>,
    gap: LpGap<'a>,
}

impl<'a> LpEngine<'a> {
    /// The engine for `input`.
    pub fn new(input: &'a EngineInput<'a>) -> Self {
        let gap = LpGap::new(input);
        Self { input, gap }
    }
}

impl Engine for LpEngine<'_> {
    fn fit(&self) -> Fit {
        let EngineInput {
            config, component, ..
        } = self.input;
        let is_left_to_scip =
            config.uses(EngineKind::Scip) && Scaling::of(&component.graph).is_exact();
        Fit::likely_if(!is_left_to_scip)
    }

    fn work(&self, handle: &mut WorkerHandle) -> Result<()> {
        let Component { graph, incumbent } = self.input.component;
        if self.gap.charge_set_up(handle) {
            let stop = &self.input.context.stop;
            let spend = &mut |work, progress| self.gap.spend(handle, work, progress);
            self.gap.finish(lp::search(graph, incumbent, stop, spend)?);
        }
        Ok(())
    }

    fn share(&self, snapshot: &EngineSnapshot) -> f64 {
        if self.input.config.forces(EngineKind::Lp) {
            return FAIR_SHARE;
        }
        self.gap.share(snapshot)
    }

    fn report(&self) -> Report {
        self.gap.report()
    }
}
