//! Branch and cut with bounds in integers, for weights that have more digits than SCIP resolves.

use super::engine::{Engine, Fit};
use super::lp_gap::LpGap;
use super::snapshot::{EngineSnapshot, Report};
use super::turn::Turn;
use crate::error::Result;
use crate::lp;
use crate::scip::scaling::Scaling;
use crate::task::{Component, EngineInput};

/// The engine.
pub struct ExactLp<'a> {
    input: &'a EngineInput<'a>,
    gap: LpGap<'a>,
}

impl<'a> ExactLp<'a> {
    /// The engine for `assignment`.
    pub fn new(input: &'a EngineInput<'a>) -> Self {
        let gap = LpGap::new(input);
        Self { input, gap }
    }
}

impl Engine for ExactLp<'_> {
    fn name(&self) -> &'static str {
        "lp"
    }

    fn fit(&self) -> Fit {
        let EngineInput {
            config, component, ..
        } = self.input;
        let is_left_to_scip = config.use_scip && Scaling::of(&component.graph).is_exact();
        Fit::only_if(config.use_lp && !is_left_to_scip)
    }

    fn work(&self, turn: &mut Turn) -> Result<()> {
        let Component { graph, incumbent } = self.input.component;
        if self.gap.pay_for_set_up(turn) {
            let stop = &self.input.context.stop;
            let spend = &mut |work, progress| self.gap.spend(turn, work, progress);
            self.gap.finish(lp::search(graph, incumbent, stop, spend)?);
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
