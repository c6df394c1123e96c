//! SCIP's LP solver, seen directly: what its iterations cost, and solving the first LP in steps.

use std::ptr::null_mut;

use russcip::ffi;
use stabsym_base::error::Result;
use stabsym_base::work::Work;

use super::ffi_call::{call, copied, raw};
use super::handles::Scip;
use super::simplex::{self, ITERATIONS_PER_STEP as STEP};

impl Scip {
    fn lp_solver(self) -> Result<*mut ffi::SCIP_LPI> {
        let mut solver = null_mut();
        call!(SCIPgetLPI(self.0, &mut solver)).map(|()| solver)
    }

    /// The simplex iterations so far.
    pub fn iterations(self) -> u64 {
        raw!(SCIPgetNLPIterations(self.0)) as u64
    }

    /// The work of one iteration at the point with `values`.
    fn iteration_work(self, values: impl Iterator<Item = f64>) -> Work {
        let columns = copied(raw!(SCIPgetLPCols(self.0)), raw!(SCIPgetNLPCols(self.0)));
        let in_column = |&column| raw!(SCIPcolGetNLPNonz(column)) as usize;
        let coefficients = columns.iter().map(in_column).sum();
        let lines = raw!(SCIPgetNLPRows(self.0)) as usize + columns.len();
        simplex::iteration_work(lines, coefficients, values)
    }

    /// The work of one iteration at the current LP solution.
    pub fn current_iteration_work(self) -> Work {
        let columns = copied(raw!(SCIPgetLPCols(self.0)), raw!(SCIPgetNLPCols(self.0)));
        self.iteration_work(
            columns
                .into_iter()
                .map(|column| raw!(SCIPcolGetPrimsol(column))),
        )
    }

    /// If the root's first LP is yet to come, solves it a few iterations at a time for as long as
    /// `spend` allows, so that SCIP starts from its basis. One LP can take minutes, and SCIP cannot
    /// pause in it.
    pub fn warm_up(self, spend: &mut dyn FnMut(Work) -> bool) -> Result<()> {
        if raw!(SCIPhasCurrentNodeLP(self.0)) == 0 || raw!(SCIPisLPConstructed(self.0)) != 0 {
            return Ok(());
        }
        let mut infeasible = 0;
        call!(SCIPconstructLP(self.0, &mut infeasible))?;
        if infeasible != 0 {
            return Ok(());
        }
        call!(SCIPflushLP(self.0))?;
        let solver = self.lp_solver()?;
        let mut settings = [
            (ffi::SCIP_LPParam_SCIP_LPPAR_LPITLIM, STEP),
            (ffi::SCIP_LPParam_SCIP_LPPAR_PRESOLVING, 0),
        ];
        let mut swap_settings = || {
            settings.iter_mut().try_for_each(|(name, value)| {
                let new = *value;
                call!(SCIPlpiGetIntpar(solver, *name, value))
                    .and_then(|()| call!(SCIPlpiSetIntpar(solver, *name, new)))
            })
        };
        swap_settings()?;
        let mut x = vec![0.0; raw!(SCIPgetNLPCols(self.0)) as usize];
        while call!(SCIPlpiSolveDual(solver)).is_ok() && raw!(SCIPlpiIsIterlimExc(solver)) != 0 {
            let known = call!(SCIPlpiGetSol(
                solver,
                null_mut(),
                x.as_mut_ptr(),
                null_mut(),
                null_mut(),
                null_mut()
            ))
            .is_ok();
            if !spend(STEP as Work * self.iteration_work(x.iter().copied().filter(|_| known))) {
                break;
            }
        }
        swap_settings()
    }
}
