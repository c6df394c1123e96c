//! SCIP's branch and cut with our plugins, which wins where the LP bound is close to the optimum.
//!
//! It takes a component only if its tolerances resolve the weights. The others go to the engine
//! with exact LP bounds.

use super::engine::{Engine, Fit};
use super::lp_gap::LpGap;
use super::scip_model;
use super::standing::{Report, Standing};
use super::turn::Turn;
use crate::error::Result;
use crate::scip::scaling::Scaling;
use crate::task::Assignment;

/// The engine.
pub struct BranchAndCut<'a> {
    assignment: &'a Assignment<'a>,
    gap: LpGap<'a>,
}

impl<'a> BranchAndCut<'a> {
    /// The engine for `assignment`.
    pub fn new(assignment: &'a Assignment<'a>) -> Self {
        let gap = LpGap::new(assignment);
        Self { assignment, gap }
    }
}

impl Engine for BranchAndCut<'_> {
    fn name(&self) -> &'static str {
        scip_model::NAME
    }

    fn fit(&self) -> Fit {
        let Assignment {
            config, component, ..
        } = self.assignment;
        Fit::only_if(config.use_scip && Scaling::of(&component.graph).is_exact())
    }

    fn work(&self, turn: &mut Turn) -> Result<()> {
        let Assignment {
            context, component, ..
        } = self.assignment;
        if self.gap.pay_for_set_up(turn) {
            let spend = &mut |work, progress| self.gap.spend(turn, work, progress);
            let ending = scip_model::solve_in_turns(context, component, spend)?;
            self.gap.finish(ending.progress);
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
