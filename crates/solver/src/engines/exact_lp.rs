//! Branch and cut with bounds in integers, for weights that have more digits than SCIP resolves.

use super::engine::{Engine, Fit};
use super::lp_gap::LpGap;
use super::standing::{Report, Standing};
use super::turn::Turn;
use crate::error::Result;
use crate::lp;
use crate::scip::scaling::Scaling;
use crate::task::{Assignment, Component};

/// The engine.
pub struct ExactLp<'a> {
    assignment: &'a Assignment<'a>,
    gap: LpGap<'a>,
}

impl<'a> ExactLp<'a> {
    /// The engine for `assignment`.
    pub fn new(assignment: &'a Assignment<'a>) -> Self {
        let gap = LpGap::new(assignment);
        Self { assignment, gap }
    }
}

impl Engine for ExactLp<'_> {
    fn name(&self) -> &'static str {
        "lp"
    }

    fn fit(&self) -> Fit {
        let Assignment {
            config, component, ..
        } = self.assignment;
        let is_left_to_scip = config.use_scip && Scaling::of(&component.graph).is_exact();
        Fit::only_if(config.use_lp && !is_left_to_scip)
    }

    fn work(&self, turn: &mut Turn) -> Result<()> {
        let Component { graph, incumbent } = self.assignment.component;
        if self.gap.pay_for_set_up(turn) {
            let stop = &self.assignment.context.stop;
            let spend = &mut |work, progress| self.gap.spend(turn, work, progress);
            self.gap.finish(lp::search(graph, incumbent, stop, spend)?);
        }
        Ok(())
    }

    fn share(&self, standing: &Standing) -> f64 {
        self.gap.share(standing)
    }

    fn report(&self) -> Report {
        self.gap.report()
    }
}
