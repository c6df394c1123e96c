//! Proofs that VeriPB checks. Nothing outside this module knows its syntax.
//!
//! A [`ProofLog`] writes the model, and keeps the checker's constraints in step with the graph
//! while that is reduced. Each component that is left gets a [`Claim`], which says that it has a
//! set above some weight. A cover by cliques, a search tree or learnt clauses refute the claim, and
//! the bounds that follow add up to the conclusion.
//!
//! The algorithms report their steps through the traits of [`tracer`](stabsym_algorithms::tracer), which the
//! types here implement.

mod budget;
pub mod checker;
mod claim;
mod clauses;
mod cliques;
mod conflicts;
mod cover;
mod log;
mod model;
mod node_bound;
mod orbits;
mod reductions;
mod request;
mod sink;
mod step;
mod syntax;
mod tree;

pub use self::log::ProofLog;
pub use budget::Budget;
pub use claim::Claim;
pub use clauses::ClauseProof;
pub use cover::FractionalCover;
pub use model::{Kind, Legend, Model};
pub use request::{Proof, ProvenBounds};
pub use sink::{FileState, Files, Sink};
pub use step::StepCounts;
pub use step::StepKind;
pub use tree::TreeProof;
