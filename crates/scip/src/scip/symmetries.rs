//! Describing a constraint to SCIP's own symmetry detection.

use std::ffi::{c_int, c_void};

use russcip::ffi;
use stabsym_algorithms::cuts::Cut;
use stabsym_base::error::Result;

use super::ffi_call::{check, raw};
use super::handles::{Cons, Scip, Var};
use crate::native;

/// SCIP's symmetry detection graph, while one constraint is added to it.
pub struct Symmetries {
    pub(super) scip: Scip,
    pub(super) cons: Cons,
    pub(super) graph: *mut ffi::SYM_GRAPH,
}

impl Symmetries {
    /// Adds `cut` on `vars`; `false` if SCIP cannot take it.
    pub fn add(&self, vars: &[Var], cut: &Cut) -> Result<bool> {
        // SCIP's graph has nodes for active variables only, so the cut is rewritten in those.
        let mut actives: Vec<Var> = Vec::new();
        let mut values: Vec<f64> = Vec::new();
        let mut limit = cut.limit;
        for &(v, coefficient) in &cut.terms {
            let (active, scalar, constant) = self.scip.resolve(vars[v as usize])?;
            limit -= coefficient * constant;
            if scalar == 0.0 {
                continue;
            } else if !active.is_active() {
                return Ok(false);
            }
            if let Some(at) = actives.iter().position(|&other| other == active) {
                values[at] += coefficient * scalar;
            } else {
                actives.push(active);
                values.push(coefficient * scalar);
            }
        }
        let greatest: f64 = values.iter().map(|value| value.max(0.0)).sum();
        if greatest <= limit && actives.iter().all(|var| var.is_binary()) {
            // A row that always holds would only hide symmetries.
            return Ok(true);
        }

        let mut columns: Vec<*mut c_void> = actives.iter().map(|var| var.0.cast()).collect();
        let unbounded = -raw!(SCIPinfinity(self.scip.0));
        let mut added = 0;
        // SAFETY: the handles are those of the running callback, and both arrays have this length.
        let code = unsafe {
            native::SCIPextendPermsymDetectionGraphLinear(
                self.scip.0.cast(),
                self.graph.cast(),
                columns.as_mut_ptr(),
                values.as_mut_ptr(),
                values.len() as c_int,
                self.cons.0.cast(),
                unbounded,
                limit,
                &mut added,
            )
        };
        check(code as ffi::SCIP_RETCODE).map(|()| added != 0)
    }
}
