//! Automorphism groups: finding them with Traces, their stabilisers, and the Schreier-Sims table.

mod automorphisms;
mod chain;
mod form;
mod group;
mod ladder;
mod orbits;
mod pool;
mod table;
#[cfg(test)]
mod tests;
mod traces;
mod types;

pub use automorphisms::{Automorphisms, automorphisms};
pub use chain::{LeaderRule, Level};
pub use form::Form;
pub use group::Group;
pub use ladder::Ladder;
pub use orbits::Orbits;
pub use pool::{Pool, Transversal};
pub use table::{Table, exact_order};
pub use traces::canonical_order;
pub use types::{Halt, Moves};
