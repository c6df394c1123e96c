//! Reductions: rules that shrink a graph and keep its optimum, with a way back for solutions.

mod domination;
mod editable;
mod fixed_point;
mod local;
mod persistency;
mod rules;
pub mod sst;
#[cfg(test)]
mod tests;
mod trace;
mod twins;

pub use fixed_point::{reduce, reduce_observed, tries_persistency};
pub use rules::Rules;
pub use trace::Trace;
