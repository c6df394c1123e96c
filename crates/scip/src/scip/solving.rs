//! What plugins do during the search: cuts, fixings and branching.

use std::ptr::null_mut;

use russcip::ffi;
use stabsym_algorithms::cuts::Cut;
use stabsym_base::error::Result;

use super::ffi_call::{call, raw};
use super::handles::{Cons, Scip, Var};

/// What a callback achieved. Of two outcomes, the larger one is reported.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Outcome {
    /// It did not try.
    Skipped,
    /// It tried in vain.
    Nothing,
    /// It added cuts.
    Separated,
    /// It fixed variables.
    Reduced,
    /// It made child nodes.
    Branched,
    /// The node holds no solution of interest.
    Cutoff,
}

impl Outcome {
    pub(super) fn code(self) -> ffi::SCIP_RESULT {
        match self {
            Self::Skipped => ffi::SCIP_Result_SCIP_DIDNOTRUN,
            Self::Nothing => ffi::SCIP_Result_SCIP_DIDNOTFIND,
            Self::Separated => ffi::SCIP_Result_SCIP_SEPARATED,
            Self::Reduced => ffi::SCIP_Result_SCIP_REDUCEDDOM,
            Self::Branched => ffi::SCIP_Result_SCIP_BRANCHED,
            Self::Cutoff => ffi::SCIP_Result_SCIP_CUTOFF,
        }
    }

    fn of_fixing(infeasible: u32, changed: u32) -> Self {
        match (infeasible, changed) {
            (0, 0) => Self::Nothing,
            (0, _) => Self::Reduced,
            _ => Self::Cutoff,
        }
    }
}

/// The plugin that SCIP's statistics credit with a cut.
#[derive(Clone, Copy, Debug)]
pub struct Origin {
    pub(super) handler: *mut ffi::SCIP_CONSHDLR,
    pub(super) separator: *mut ffi::SCIP_SEPA,
}

impl Origin {
    pub(super) fn of_handler(handler: *mut ffi::SCIP_CONSHDLR) -> Self {
        let separator = null_mut();
        Self { handler, separator }
    }
}

impl Scip {
    /// The depth of the current node.
    pub fn depth(self) -> i32 {
        raw!(SCIPgetDepth(self.0))
    }

    /// Whether the current node is only a probe.
    pub fn is_probing(self) -> bool {
        raw!(SCIPinProbing(self.0)) != 0
    }

    /// The tolerance for constraints.
    pub fn tolerance(self) -> f64 {
        raw!(SCIPfeastol(self.0))
    }

    /// Whether SCIP takes `value` for a finite number.
    pub fn is_finite(self, value: f64) -> bool {
        raw!(SCIPisInfinity(self.0, value.abs())) == 0
    }

    /// The value of the transformed objective above which SCIP drops a node, if there is one.
    pub fn cutoff_bound(self) -> Option<f64> {
        Some(raw!(SCIPgetCutoffbound(self.0))).filter(|&bound| self.is_finite(bound))
    }

    /// The transformed objective of the best solution, or the objective limit if that is lower.
    pub fn upper_bound(self) -> Option<f64> {
        Some(raw!(SCIPgetUpperbound(self.0))).filter(|&bound| self.is_finite(bound))
    }

    /// Adds globally valid `cuts` on `vars` to the LP. Unless they are `forced`, SCIP picks among
    /// them.
    pub fn add_cuts(
        self,
        origin: Origin,
        vars: &[Var],
        cuts: impl IntoIterator<Item = Cut>,
        forced: bool,
    ) -> Result<Outcome> {
        let mut outcome = Outcome::Nothing;
        for cut in cuts {
            let mut row = null_mut();
            let mut infeasible = 0;
            let name = c"stabsym".as_ptr();
            let free = -raw!(SCIPinfinity(self.0));
            match origin.separator.is_null() {
                true => call!(SCIPcreateEmptyRowConshdlr(
                    self.0,
                    &mut row,
                    origin.handler,
                    name,
                    free,
                    cut.limit,
                    0,
                    0,
                    1
                ))?,
                false => call!(SCIPcreateEmptyRowSepa(
                    self.0,
                    &mut row,
                    origin.separator,
                    name,
                    free,
                    cut.limit,
                    0,
                    0,
                    1
                ))?,
            }
            let (mut columns, mut values): (Vec<_>, Vec<f64>) = cut
                .terms
                .iter()
                .map(|&(v, c)| (vars[v as usize].0, c))
                .unzip();
            let added = call!(SCIPaddVarsToRow(
                self.0,
                row,
                values.len() as i32,
                columns.as_mut_ptr(),
                values.as_mut_ptr()
            ))
            .and_then(|()| call!(SCIPaddRow(self.0, row, forced.into(), &mut infeasible)));
            call!(SCIPreleaseRow(self.0, &mut row)).and(added)?;
            if infeasible != 0 {
                return Ok(Outcome::Cutoff);
            }
            outcome = Outcome::Separated;
        }
        Ok(outcome)
    }

    /// Fixes a binary variable at the current node, because of `cons`; `reason` comes back in
    /// conflict analysis.
    pub fn infer(self, var: Var, value: bool, cons: Cons, reason: u32) -> Result<Outcome> {
        let (mut infeasible, mut changed) = (0, 0);
        call!(SCIPinferBinvarCons(
            self.0,
            var.0,
            value.into(),
            cons.0,
            reason as i32,
            &mut infeasible,
            &mut changed
        ))?;
        Ok(Outcome::of_fixing(infeasible, changed))
    }

    /// Fixes a variable to zero during presolving.
    pub fn fix_to_zero(self, var: Var) -> Result<Outcome> {
        let (mut infeasible, mut changed) = (0, 0);
        call!(SCIPfixVar(
            self.0,
            var.0,
            0.0,
            &mut infeasible,
            &mut changed
        ))?;
        Ok(Outcome::of_fixing(infeasible, changed))
    }

    /// Whether an active variable has a fractional value in the LP solution.
    pub fn is_fractional(self, var: Var) -> bool {
        var.is_active() && raw!(SCIPisFeasIntegral(self.0, ffi::SCIPvarGetLPSol(var.0))) == 0
    }

    /// Branches on a binary variable.
    pub fn branch(self, var: Var) -> Result<Outcome> {
        call!(SCIPbranchVar(
            self.0,
            var.0,
            null_mut(),
            null_mut(),
            null_mut()
        ))
        .map(|()| Outcome::Branched)
    }

    /// Makes one child with `one` at 1, and one with its orbit `zeros` at 0.
    pub fn branch_on_orbit(self, one: Var, zeros: &[Var]) -> Result<Outcome> {
        // The children cover the node only up to symmetry, and would overlap unless `one` is in the
        // orbit.
        assert!(zeros.contains(&one));
        let mut up = null_mut();
        let mut down = null_mut();
        let estimate = raw!(SCIPgetLocalTransEstimate(self.0));
        call!(SCIPcreateChild(self.0, &mut up, 1.0, estimate))?;
        call!(SCIPchgVarLbNode(self.0, up, one.0, 1.0))?;
        call!(SCIPcreateChild(self.0, &mut down, 0.0, estimate))?;
        zeros
            .iter()
            .try_for_each(|var| call!(SCIPchgVarUbNode(self.0, down, var.0, 0.0)))?;
        Ok(Outcome::Branched)
    }
}
