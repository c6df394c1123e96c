//! One set from each class of optimal sets, or of heavy maximal ones. docs/enumeration.md explains
//! the method.
//!
//! | file | job |
//! |---|---|
//! | `listing` | the library's call, which puts the rest together |
//! | `instance` | the same call for a user's own weights, ids and loops |
//! | `reduction`, `survey` | the optimum, and in sparse graphs the vertices that optimal sets use |
//! | `units` | the graph that is searched, after the reductions that keep every set |
//! | `equivalence` | the group, canonical forms and class sizes, from Traces |
//! | `subgroup`, `path` | stabilisers along a path of the tree, and the test whether a set came earlier |
//! | `register` | the sets for which that test was too slow, by canonical form |
//! | `branching`, `clique_cover` | which vertices to branch on |
//! | `walk`, `frame`, `ledger`, `queue` | one thread's search, its stack, what its tests may cost, and sharing |

mod branching;
mod clique_cover;
mod equivalence;
mod frame;
mod instance;
mod ledger;
mod listing;
mod path;
mod queue;
mod reduction;
mod register;
mod subgroup;
mod survey;
#[cfg(test)]
mod tests;
mod units;
mod walk;

pub use instance::TOO_MANY_DIGITS;
pub use listing::{Census, Class, Listing, enumerate};
