//! stabsym's algorithms: automorphism groups, reductions, exact and local searches, and cuts.
//!
//! Each works on a graph with numbered vertices and whole weights, counts its work, and stops when
//! told to. This package must not know SCIP, files, the format of proofs, the command line,
//! or which algorithm runs when.

pub mod cuts;
pub mod fixtures;
mod native;
pub mod node_bound;
pub mod reduce;
pub mod search;
pub mod symmetry;
pub mod tracer;
