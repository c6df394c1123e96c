//! One set from each class of optimal sets, or of heavy maximal ones. docs/enumeration.md explains
//! the method.
//!
//! | file | job |
//! |---|---|
//! | `listing` | the library's call, which puts the rest together |
//! | `instance` | the same call for a user's own weights, ids and loops |
//! | `preprocessing`, `clique_pass` | the optimum, and in sparse graphs the vertices that optimal sets use |
//! | `contracted` | the graph that is searched, after the reductions that keep every set |
//! | `action` | the group, canonical forms and class sizes, from Traces |
//! | `subgroup`, `path` | stabilisers along a path of the tree, and Margot's isomorphism test |
//! | `isomorphs` | canonical forms of the sets for which that test was too slow |
//! | `branching`, `clique_cover` | which vertices to branch on |
//! | `search`, `open_node`, `queue` | the depth-first search, its stack, and its sharing between threads |
//! | `depth_statistics` | what the optional tests may cost at each depth |
//!
//! A *wanted* set is one that the listing asks for. A node of the tree is *earlier* than another if a
//! depth-first search on one thread visits it first.

mod action;
mod branching;
mod clique_cover;
mod clique_pass;
mod contracted;
mod depth_statistics;
mod instance;
mod isomorphs;
mod listing;
mod open_node;
mod path;
mod preprocessing;
mod queue;
mod search;
mod subgroup;
#[cfg(test)]
mod tests;

pub use instance::TOO_MANY_DIGITS;
pub use listing::{Census, Class, Listing, enumerate};
