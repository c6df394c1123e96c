//! Automorphism groups: finding them with Traces, their stabilisers, and the Schreier-Sims table.

mod big;
mod chain;
mod decompose;
#[cfg(test)]
mod decompose_tests;
mod form;
#[cfg(test)]
mod form_tests;
mod group;
mod images;
mod ladder;
mod normal_form;
mod orbits;
mod pool;
mod shape;
mod table;
#[cfg(test)]
mod tests;
mod traces;
mod types;

pub use big::in_decimal;
pub use chain::{LeaderRule, Level};
pub use form::{Form, canonical_order};
pub use group::Group;
pub use images::Images;
pub use ladder::Ladder;
pub use normal_form::{Normaliser, scramble};
pub use orbits::Orbits;
pub use pool::{RandomGenerators, Transversal};
pub use table::{Table, exact_order};
pub use types::{Halt, Moves};
