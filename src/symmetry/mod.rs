//! Automorphism groups: finding them with Traces, their stabilisers, and the Schreier-Sims table.

mod group;
mod pool;
mod table;
#[cfg(test)]
mod tests;
mod traces;
mod types;

pub use group::Group;
pub use pool::{Orbits, Pool, Transversal};
pub use table::{LeaderRule, Level, Table};
pub use traces::canonical_order;
pub use types::{Halt, Moves};
