//! Reductions: rules that turn a graph G into a smaller graph G' with α(G) = α(G') + offset, where
//! α is the weight of a heaviest stable set. A [`Trace`] lifts each stable set of G' to one of G.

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

mod twins;
mod undoable;

pub use fixed_point::{reduce, reduce_observed, reduce_traced};
pub use pass::tries_persistency;
pub use rules::Rules;
pub use trace::Trace;
