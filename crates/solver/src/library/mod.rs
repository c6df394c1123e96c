//! The calls on an [`Instance`](crate::Instance), which the command and the Python package use too.
//!
//! The solver below knows whole weights and numbered vertices. These calls add the user's own
//! decimals, ids and loops. `enumerate/instance.rs` does the same for enumeration.

mod outcome;
mod presolve;
mod read;
pub mod rounding;
mod solve;
mod symmetry;
#[cfg(test)]
mod tests;

pub use outcome::Outcome;
pub use presolve::Presolved;
pub use solve::Progress;
pub use symmetry::{Automorphisms, Symmetry, automorphisms};
