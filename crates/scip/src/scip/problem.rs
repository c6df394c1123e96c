//! Building a problem, solving it, and its solutions.

use std::ptr::null_mut;

use russcip::ffi;
use stabsym_base::error::Result;

use super::ffi_call::{c_string, call, copied, raw};
use super::handles::{Scip, Var};

/// A solution, or if it is null, the current LP or pseudo solution.
#[derive(Clone, Copy, Debug)]
pub struct Sol(pub(super) *mut ffi::SCIP_SOL);

impl Sol {
    /// The current LP or pseudo solution.
    pub const CURRENT: Self = Self(null_mut());
}

/// The one thing that another thread may do with a model while it is solved.
pub struct Interrupter(Scip);

// SAFETY: its one method only sets flags that SCIP and SoPlex poll, as a signal handler would.
unsafe impl Send for Interrupter {}

impl Interrupter {
    /// Asks SCIP to stop. Once it has `started` on the tree, its LP solver exists, and is asked too.
    pub fn interrupt(&self, started: bool) {
        if started {
            raw!(SCIPinterruptLP(self.0.0, 1))
        } else {
            raw!(SCIPinterruptSolve(self.0.0))
        };
    }
}

impl Scip {
    /// A handle for stopping the solve from a thread that ends before the model does.
    pub fn interrupter(self) -> Interrupter {
        Interrupter(self)
    }

    /// Solves, or goes on solving.
    pub fn solve(self) -> Result<()> {
        self.leave_ctrl_c_alone()?;
        call!(SCIPsolve(self.0))
    }

    /// The variables of the problem as it stands: the active ones, once it is transformed.
    pub fn vars(self) -> Vec<Var> {
        copied(raw!(SCIPgetVars(self.0)), raw!(SCIPgetNVars(self.0)))
            .into_iter()
            .map(Var)
            .collect()
    }

    /// Whether `var` is one of [`Self::vars`].
    pub fn owns(self, var: Var) -> bool {
        let place = raw!(SCIPvarGetProbindex(var.0));
        let in_range = (0..raw!(SCIPgetNVars(self.0))).contains(&place);
        in_range && copied(raw!(SCIPgetVars(self.0)).wrapping_add(place as usize), 1) == [var.0]
    }

    /// The values of `vars` in `sol`.
    pub fn values(self, sol: Sol, vars: &[Var]) -> Vec<f64> {
        vars.iter()
            .map(|var| raw!(SCIPgetSolVal(self.0, sol.0, var.0)))
            .collect()
    }

    /// The best solution so far.
    pub fn best_solution(self) -> Option<Sol> {
        Some(raw!(SCIPgetBestSol(self.0)))
            .filter(|sol| !sol.is_null())
            .map(Sol)
    }

    /// Offers a solution in which all other variables are zero. Returns whether SCIP kept it.
    pub fn offer(self, values: impl IntoIterator<Item = (Var, f64)>) -> Result<bool> {
        let (mut sol, mut stored) = (null_mut(), 0);
        call!(SCIPcreateSol(self.0, &mut sol, null_mut()))?;
        for (var, value) in values {
            call!(SCIPsetSolVal(self.0, sol, var.0, value))?;
        }
        match self.is_being_built() {
            true => call!(SCIPaddSolFree(self.0, &mut sol, &mut stored))?,
            false => call!(SCIPtrySolFree(self.0, &mut sol, 0, 0, 1, 1, 1, &mut stored))?,
        }
        Ok(stored != 0)
    }

    /// Loses interest in solutions that do not beat `limit`.
    pub fn limit_objective(self, limit: f64) -> Result<()> {
        call!(SCIPsetObjlimit(self.0, limit))
    }

    /// The proven bound, in the original objective, once the search has started.
    pub fn dual_bound(self) -> Option<f64> {
        let stages = [
            ffi::SCIP_Stage_SCIP_STAGE_SOLVING,
            ffi::SCIP_Stage_SCIP_STAGE_SOLVED,
        ];
        stages
            .contains(&raw!(SCIPgetStage(self.0)))
            .then(|| raw!(SCIPgetDualbound(self.0)))
            .filter(|bound| bound.abs() < 1e19)
    }

    /// Whether the search ran to its end, so that nothing beats both the best solution and the
    /// objective limit.
    pub fn is_finished(self) -> bool {
        [
            ffi::SCIP_Status_SCIP_STATUS_OPTIMAL,
            ffi::SCIP_Status_SCIP_STATUS_INFEASIBLE,
        ]
        .contains(&raw!(SCIPgetStatus(self.0)))
    }

    /// The nodes of all runs.
    pub fn nodes(self) -> u64 {
        raw!(SCIPgetNTotalNodes(self.0)) as u64
    }

    /// Adds "`vars` is lexicographically no smaller than its image under `permutation`", in SCIP's
    /// own handlers.
    pub fn add_symresack(self, vars: &[Var], permutation: &[u32]) -> Result<()> {
        let mut cons = null_mut();
        let name = c_string("symresack");
        let mut images: Vec<i32> = permutation.iter().map(|&image| image as i32).collect();
        let mut vars: Vec<*mut ffi::SCIP_VAR> = vars.iter().map(|var| var.0).collect();
        let images = images.as_mut_ptr();
        let count = vars.len() as i32;
        let vars = vars.as_mut_ptr();
        // As a checked model constraint it has locks, which keep dual reductions from contradicting
        // it.
        call!(SCIPcreateSymbreakCons(
            self.0,
            &mut cons,
            name.as_ptr(),
            images,
            vars,
            count,
            1,
            1,
            1,
            1,
            1,
            1,
            0,
            0,
            0,
            0,
            0
        ))?;
        call!(SCIPaddCons(self.0, cons))?;
        call!(SCIPreleaseCons(self.0, &mut cons))
    }
}
