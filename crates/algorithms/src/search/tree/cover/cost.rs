//! The work of each operation of the bound, without the part that grows with the words of a set.

use stabsym_base::work::{MILLI, Work};

/// A node cannot be paused, so its MaxSAT reasoning ends after this much work.
pub const LIMIT: Work = 10 * MILLI;

/// Setting up a node.
pub const NODE: Work = 30;
/// Looking through one page of cliques.
pub const PAGE: Work = 11;
/// Taking one vertex in unit propagation.
pub const PROPAGATION: Work = 6;
/// Putting one vertex into a clique, without weights.
pub const VERTEX: Work = 4;
/// Starting a clique, without weights.
pub const CLIQUE: Work = 8;
/// Putting one vertex into a clique, with weights.
pub const WEIGHTED_VERTEX: Work = 9;
/// Starting a clique, with weights.
pub const WEIGHTED_CLIQUE: Work = 20;
/// Taking weight off the cliques of a conflict.
pub const WEIGHTED_CONFLICT: Work = 15;
