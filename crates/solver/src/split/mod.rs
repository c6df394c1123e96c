//! One solve as subproblems that can be stored, and solved anywhere and in any order.
//!
//! The graph is reduced and taken apart once. Each subproblem is then a subgraph of one component,
//! and the component's optimum is the best of its subproblems' and of the sets found on the way.

mod analysis;
mod branching;
mod conquer;
mod frontier;
mod isomorphs;
mod prepare;
mod sampler;
mod sorted;
mod subproblem;
#[cfg(test)]
mod tests;

pub use conquer::{conquer, repack};
pub use prepare::{Division, divide};
pub use sorted::SortedComponent;
pub use subproblem::Subproblem;
