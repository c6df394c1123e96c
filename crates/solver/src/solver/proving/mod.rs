//! A solve that writes a proof.
//!
//! The usual solve finds the optimum, with engines that write nothing. The model and the reductions
//! are written before it if they are cheap, and else after it. Last, each component is shown to
//! have no heavier set, by steps that have a proof. With the optimum known, those steps are the
//! fewest.

mod component;
mod presolving;
mod prover;
mod question;
#[cfg(test)]
mod tests;

pub use prover::Prover;
pub use question::stated_problem;
