//! What a Rust type must say of itself to be a constraint of SCIP's.

use std::ffi::CStr;

use stabsym_algorithms::cuts::Cut;
use stabsym_base::error::Result;

use super::handles::{Cons, Scip, Var};
use super::solving::Outcome;
use super::symmetries::Symmetries;

/// A kind of constraint on binary variables, whose cuts refer to them by their place in
/// [`Self::vars`].
pub trait Constraint: Sized + 'static {
    /// The handler's name.
    const NAME: &'static CStr;
    /// What it is for.
    const HELP: &'static CStr;
    /// Among handlers, the larger goes first.
    const PRIORITY: i32;

    /// The variables.
    fn vars(&self) -> &[Var];
    /// The same constraint on the copies of its variables.
    fn with_vars(&self, vars: Vec<Var>) -> Self;
    /// The variables that may violate it, and whether by falling and by rising.
    fn locks(&self) -> Vec<(Var, bool, bool)>;
    /// Inequalities that `x` violates by more than `tolerance`. For an integral `x`, none means
    /// feasible.
    fn violations(&self, x: &[f64], tolerance: f64) -> impl Iterator<Item = Cut>;
    /// The rows of the first LP.
    fn first_rows(&self, scip: Scip) -> Vec<Cut>;
    /// Cuts for a fractional point.
    fn separate(&self, scip: Scip, x: &[f64]) -> Vec<Cut>;
    /// Fixes variables through [`Scip::infer`], with the place of the variable that forced them as
    /// the reason.
    fn propagate(&self, scip: Scip, cons: Cons) -> Result<Outcome>;
    /// Describes it to SCIP's symmetry detection; `false` if it will not.
    fn describe(&self, graph: &Symmetries) -> Result<bool>;
}
