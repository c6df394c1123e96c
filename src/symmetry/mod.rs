//! Automorphism groups: finding them with Traces, their stabilisers, and the Schreier-Sims table.

mod group;
mod pool;
mod table;
#[cfg(test)]
mod tests;
mod traces;

pub use group::Group;
pub use pool::{Orbits, Pool, Transversal};
pub use table::{LeaderRule, Level, Table};
pub use traces::canonical_order;

use crate::graph::Vertex;

/// A permutation as the points that it moves, each with its image.
pub type Moves = Vec<(Vertex, Vertex)>;

/// Tells a computation to give up.
pub type Halt<'a> = &'a dyn Fn() -> bool;
