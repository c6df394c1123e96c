//! Automorphism groups: finding them with Traces, their stabilisers, and the Schreier-Sims table.

mod big;
mod canonical_image;
mod chain;
mod decompose;
#[cfg(test)]
mod decompose_tests;
mod form;
#[cfg(test)]
mod form_tests;
mod group;
mod orbits;
mod random_generators;
mod set_orbit;
mod shallow_tree;
mod shape;
mod table;
#[cfg(test)]
mod tests;
mod traces;
mod types;

pub use big::in_decimal;
pub use canonical_image::{Canoniser, scramble};
pub use chain::{LeaderRule, Level};
pub use form::{Form, canonical_order};
pub use group::Group;
pub use orbits::Orbits;
pub use random_generators::{RandomGenerators, Transversal};
pub use set_orbit::SetOrbit;
pub use shallow_tree::ShallowSchreierTree;
pub use table::{Table, exact_order};
pub use types::{Halt, Moves};
