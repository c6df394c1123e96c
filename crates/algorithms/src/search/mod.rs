//! The combinatorial searches: local search, branch and bound, dynamic programming and clause
//! learning.
//!
//! They take graphs with positive weights, report to an [`Incumbent`], and count their work in
//! estimated nanoseconds. No decision reads a clock, so one thread is deterministic.

pub mod anneal;
pub mod cliques;
pub mod communities;
pub mod crossover;
pub mod edge_weighting;
mod growth;
mod incumbent;
mod known;
pub mod min_conflicts;
pub mod orbit_search;
pub mod partition;
pub mod portfolio;
pub mod reducing;
pub mod sat;
pub mod subgraphs;
mod subgroups;
pub mod subsets;
pub mod sweep;
#[cfg(test)]
mod tests;
pub mod tree;

pub use incumbent::Incumbent;
pub use known::KnownSet;
