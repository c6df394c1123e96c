//! A safe layer over `russcip::ffi`, for what russcip lacks.
//!
//! [`Scip`], [`Var`] and the other handles are raw pointers that this crate only keeps while their
//! model lives, and only uses on its thread. Every `unsafe` call below relies on that, and says so
//! in short.

mod callbacks;
mod constraint;
mod ctrl_c;
mod ffi_call;
mod handler;
mod handles;
mod inspect;
mod lp;
mod output;
mod parameters;
mod problem;
pub mod scaling;
pub mod simplex;
mod solving;
mod symmetries;
pub mod tclique;

pub use callbacks::{Event, Frequency};
pub use constraint::Constraint;
pub use ffi_call::version;
pub use handles::{Cons, Scip, Var};
pub use inspect::Row;
pub use parameters::{Parameter, Value, bad_value, unknown_parameter};
pub use problem::Sol;
pub use solving::{Origin, Outcome};
pub use symmetries::Symmetries;
