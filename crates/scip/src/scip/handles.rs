//! The handles on an instance, a variable and a constraint.

use russcip::ffi;

use super::ffi_call::{raw, rust_string};

/// A SCIP instance that someone else owns.
#[derive(Clone, Copy, Debug)]
pub struct Scip(pub(super) *mut ffi::SCIP);

/// A variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Var(pub(super) *mut ffi::SCIP_VAR);

/// A constraint of any handler.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cons(pub(super) *mut ffi::SCIP_CONS);

impl Scip {
    /// The instance of `model`.
    pub fn of<S>(model: &russcip::Model<S>) -> Self {
        Self(model.scip_ptr())
    }

    /// Whether plugins and constraints can still be added.
    pub fn is_being_built(self) -> bool {
        raw!(SCIPgetStage(self.0)) <= ffi::SCIP_Stage_SCIP_STAGE_PROBLEM
    }

    /// Whether a limit is reached, or the user interrupted.
    pub fn is_stopped(self) -> bool {
        // Before presolving, `SCIPisStopped` asks for a gap that does not exist yet, and prints an
        // error.
        if raw!(SCIPgetStage(self.0)) <= ffi::SCIP_Stage_SCIP_STAGE_TRANSFORMED {
            return raw!(SCIPisSolveInterrupted(self.0)) != 0
                || raw!(SCIPpressedCtrlC(self.0)) != 0;
        }
        raw!(SCIPisStopped(self.0)) != 0
    }
}

impl Var {
    /// The variable behind a russcip handle.
    pub fn of(variable: &russcip::Variable) -> Self {
        Self(variable.inner())
    }

    /// Its name.
    pub fn name(self) -> String {
        rust_string(raw!(SCIPvarGetName(self.0)))
    }

    /// Whether it can only be 0 or 1.
    pub fn is_binary(self) -> bool {
        raw!(SCIPvarIsBinary(self.0)) != 0
    }

    /// Whether it is a column of its own: not fixed, aggregated or negated.
    pub fn is_active(self) -> bool {
        raw!(SCIPvarIsActive(self.0)) != 0
    }

    /// Its type, and whether it is implied to be integral, as one number.
    pub fn kind(self) -> i64 {
        4 * i64::from(raw!(SCIPvarGetType(self.0))) + i64::from(raw!(SCIPvarGetImplType(self.0)))
    }

    /// Its objective coefficient. The transformed problem always minimises.
    pub fn cost(self) -> f64 {
        raw!(SCIPvarGetObj(self.0))
    }

    /// Its bounds at the current node.
    pub fn bounds(self) -> (f64, f64) {
        (
            raw!(SCIPvarGetLbLocal(self.0)),
            raw!(SCIPvarGetUbLocal(self.0)),
        )
    }

    /// Whether a binary variable is fixed to 1 at the current node.
    pub fn is_one(self) -> bool {
        raw!(SCIPvarGetLbLocal(self.0)) > 0.5
    }

    /// Whether a binary variable is fixed to 0 at the current node.
    pub fn is_zero(self) -> bool {
        raw!(SCIPvarGetUbLocal(self.0)) < 0.5
    }

    /// Whether a binary variable can still take both values at the current node.
    pub fn is_free(self) -> bool {
        !self.is_zero() && !self.is_one()
    }
}

impl Cons {
    /// The name of its handler.
    pub fn kind(self) -> String {
        rust_string(raw!(SCIPconshdlrGetName(ffi::SCIPconsGetHdlr(self.0))))
    }

    /// Whether every solution must satisfy it.
    pub fn is_binding(self) -> bool {
        raw!(SCIPconsIsChecked(self.0)) != 0 && raw!(SCIPconsIsLocal(self.0)) == 0
    }
}
