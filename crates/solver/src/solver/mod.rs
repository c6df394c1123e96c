//! A graph and options in, a checked answer out.
//!
//! Every graph takes the same steps: [`Reduced`] applies the reductions and takes what is left apart,
//! and the schedule runs the engines on each component.

mod answer;
mod components;
mod feasibility;
pub mod first_sets;
mod known_set;
pub mod proving;
mod reduced;
pub mod restriction;
mod run;
mod schedule;
mod sharing;
pub mod sparse_clique;
#[cfg(test)]
mod tests;
mod way_back;

pub use answer::{Answer, Solution};
pub use feasibility::faulty_pair;
pub use reduced::{Reduced, solve_briefly};
pub use run::{Run, solve};
pub use way_back::WayBack;
