//! Dynamic programming along a sweep, for graphs with small separators.
//!
//! The vertices are decided one after another. The *front* is the undecided ones that have a
//! decided neighbour. A *state* is a stable set of decided vertices, of which only the weight and
//! the blocked part of the front matter for the rest. A state is *dominated* if another weighs at
//! least as much and blocks a subset of its vertices. Without that rule, this is the decision
//! diagram of Bergman, Cire, van Hoeve and Hooker.

mod order;
mod states;
mod supersets;
#[cfg(test)]
mod tests;

pub use order::Order;
pub use states::Sweep;
