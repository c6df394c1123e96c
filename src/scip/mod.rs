//! A safe layer over `russcip::ffi`, for what russcip lacks.
//!
//! [`Scip`], [`Var`] and the other handles are raw pointers that this crate only keeps while their model
//! lives, and only uses on its thread. Every `unsafe` call below relies on that, and says so in short.

mod callbacks;
mod constraint;
mod ctrl_c;
mod inspect;
mod lp;
mod output;
mod parameters;
mod problem;
pub mod scaling;
mod solving;
pub mod tclique;

use std::cell::RefCell;
use std::ffi::{CStr, CString, c_char};

pub use callbacks::{Event, Frequency};
pub use constraint::{Cons, Constraint, Symmetries};
pub use inspect::Row;
pub use parameters::{Parameter, Value};
pub use problem::Sol;
use russcip::ffi;
pub use solving::{Origin, Outcome};

use crate::error::{Error, Result};

/// A SCIP instance that someone else owns.
#[derive(Clone, Copy, Debug)]
pub struct Scip(*mut ffi::SCIP);

/// A variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Var(*mut ffi::SCIP_VAR);

/// Calls a function of SCIP on handles, and on pointers to locals.
macro_rules! raw {
    ($function:ident($($argument:expr),* $(,)?)) => {
        // SAFETY: the handles are alive (see the module's comment), and all other pointers outlive the call.
        unsafe { russcip::ffi::$function($($argument),*) }
    };
}
use raw;

/// As [`raw!`], for a function that returns a code.
macro_rules! call {
    ($($call:tt)*) => { $crate::scip::check($crate::scip::raw!($($call)*)) };
}
use call;

thread_local! {
    /// The error behind the code that a callback last returned to SCIP.
    static CALLBACK_ERROR: RefCell<Option<Error>> = const { RefCell::new(None) };
}

fn check(code: ffi::SCIP_RETCODE) -> Result<()> {
    match code {
        ffi::SCIP_Retcode_SCIP_OKAY => Ok(()),
        _ => Err(CALLBACK_ERROR
            .take()
            .unwrap_or_else(|| Error::Scip(code.into()))),
    }
}

/// Runs the body of a callback. An error or a panic in it becomes SCIP's error code, which ends the solve.
fn guard(body: impl FnOnce() -> Result<()>) -> ffi::SCIP_RETCODE {
    let Err(error) = Error::catch(body) else {
        return ffi::SCIP_Retcode_SCIP_OKAY;
    };
    log::error!("a plugin failed: {error}");
    CALLBACK_ERROR.set(Some(error));
    ffi::SCIP_Retcode_SCIP_ERROR
}

/// The version of the SCIP that is linked.
pub fn version() -> String {
    format!(
        "{}.{}.{}",
        raw!(SCIPmajorVersion()),
        raw!(SCIPminorVersion()),
        raw!(SCIPtechVersion())
    )
}

fn c_string(text: &str) -> CString {
    CString::new(text.replace('\0', " ")).unwrap_or_default()
}

/// A copy of a string that SCIP owns.
fn rust_string(text: *const c_char) -> String {
    // SAFETY: SCIP's strings end in a zero, and this one is copied at once.
    if text.is_null() {
        String::new()
    } else {
        unsafe { CStr::from_ptr(text) }
            .to_string_lossy()
            .into_owned()
    }
}

/// A copy of an array that SCIP owns.
fn copied<T: Copy>(start: *const T, length: i32) -> Vec<T> {
    // SAFETY: each caller passes an array together with the length that SCIP reports for it.
    if length <= 0 {
        Vec::new()
    } else {
        unsafe { std::slice::from_raw_parts(start, length as usize) }.to_vec()
    }
}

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
        // Before presolving, `SCIPisStopped` asks for a gap that does not exist yet, and prints an error.
        match raw!(SCIPgetStage(self.0)) <= ffi::SCIP_Stage_SCIP_STAGE_TRANSFORMED {
            true => {
                raw!(SCIPisSolveInterrupted(self.0)) != 0 || raw!(SCIPpressedCtrlC(self.0)) != 0
            }
            false => raw!(SCIPisStopped(self.0)) != 0,
        }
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
