//! All that calls SCIP: a safe layer over russcip, the plugins of the paper, and LP bounds that are
//! checked in exact arithmetic.
//!
//! It must not know the engines and their schedule, nor files. A plugin that needs the whole solver
//! belongs in the `stabsym` crate.

pub mod lp;
mod native;
pub mod parameters;
pub mod plugins;
pub mod scip;
