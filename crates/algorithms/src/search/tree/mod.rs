//! Bit-parallel branch and bound, with orbital branching near the root.
//!
//! The top of the tree ([`orbital`]) hands out [`Node`]s, and each thread's [`Searcher`] searches
//! them depth first. A searcher that is told to stop returns the nodes that it has not searched, so
//! the tree can be shared between threads, paused, or written to disk.
//!
//! The *target* is the weight that a set must exceed to be of interest, and a *better set* is one
//! that does. The *candidates* of a node are the vertices that may still join its set.

mod cover;
pub mod estimate;
mod node;
pub mod orbital;
pub mod order;
pub mod provable;
mod recorder;
pub mod searcher;
mod shared;
mod space;
mod subtree;
mod symmetric_node;
mod words;

pub use node::{Node, OrderedSubgraph, TreeOptions};
pub use searcher::Searcher;
pub use shared::Tree;
pub use space::MAX_VERTICES;
pub use subtree::Subtree;
