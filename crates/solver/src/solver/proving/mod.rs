//! A solve that writes a proof.
//!
//! The model and the reductions are written first. The usual solve then finds the optimum, with
//! engines that leave no trace. Last, each component is shown to have no heavier set, by steps that
//! have a proof. With the optimum known, those steps are the fewest.

mod component;
mod covers;
mod lp_cover;
mod presolving;
mod prover;
mod question;
#[cfg(test)]
mod tests;

pub use prover::Prover;
pub use question::stated_problem;
