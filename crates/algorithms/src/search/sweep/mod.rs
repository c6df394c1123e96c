//! Dynamic programming along a sweep, for graphs with small separators.
//!
//! The vertices are decided one after another. The *front* is the undecided ones that have a
//! decided neighbour, and all that a partial set means for the rest is which of those it blocks.
//! So a partial set is needless if another weighs as much and blocks only vertices that it blocks
//! too. Without that rule, this is the decision diagram of Bergman, Cire, van Hoeve and Hooker.

mod order;
mod states;
mod supersets;
#[cfg(test)]
mod tests;

pub use order::Order;
pub use states::Sweep;
