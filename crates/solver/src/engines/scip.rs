//! SCIP's branch and cut with our plugins, which wins where the LP bound is close to the optimum.
//!
//! It takes a component only if its tolerances resolve the weights. The others go to the engine `lp`.

use stabsym_base::error::Result;
use stabsym_scip::scip::scaling::Scaling;

use super::engine::{Engine, Fit};
use super::lp_gap::LpGap;
use super::scheduler::WorkerHandle;
use super::scip_model;
use super::snapshot::{EngineSnapshot, Report};
use crate::task::EngineInput;

/// The engine `scip`.
pub struct ScipEngine<'a> {
    input: &'a EngineInput<'a>,
    gap: LpGap<'a>,
}

impl<'a> ScipEngine<'a> {
    /// The engine for `input`.
    pub fn new(input: &'a EngineInput<'a>) -> Self {
        let gap = LpGap::new(input);
        Self { input, gap }
    }
}

impl Engine for ScipEngine<'_> {
    fn fit(&self) -> Fit {
        Fit::only_if(Scaling::of(&self.input.component.graph).is_exact())
    }

    fn work(&self, handle: &mut WorkerHandle) -> Result<()> {
        let EngineInput {
            context, component, ..
        } = self.input;
        if self.gap.charge_set_up(handle) {
            let spend = &mut |work, progress| self.gap.spend(handle, work, progress);
            let ending = scip_model::solve_scheduled(context, component, spend)?;
            self.gap.finish(ending.progress);
        }
        Ok(())
    }

    fn share(&self, snapshot: &EngineSnapshot) -> f64 {
        self.gap.share(snapshot)
    }

    fn report(&self) -> Report {
        self.gap.report()
    }
}
