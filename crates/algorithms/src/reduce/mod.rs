//! Reductions: rules that shrink a graph and keep its optimum, with a way back for solutions.

mod blow_up;
mod domination;
mod editable;
mod fixed_point;
mod local;
mod pass;
mod persistency;
mod rules;
pub mod sst;
mod struction;
#[cfg(test)]
mod tests;
mod trace;
mod traced;
mod twins;
mod undoable;

pub use fixed_point::{reduce, reduce_observed};
pub use pass::tries_persistency;
pub use rules::Rules;
pub use trace::Trace;
