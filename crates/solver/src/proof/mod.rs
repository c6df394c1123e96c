//! Proofs that VeriPB checks. Nothing outside this module knows its syntax.
//!
//! A [`Ledger`] writes the model, and keeps the checker's constraints in step with the graph while
//! that is reduced. Each component that is left gets a [`Claim`], which says that it has a set above
//! some weight. A cover by cliques, a search tree or learnt clauses refute the claim, and the bounds
//! that follow add up to the conclusion.
//!
//! The algorithms report to a [`ReductionTracer`] or a [`SearchTracer`]. Without a proof that is
//! `()`, whose empty methods leave no code behind.

pub mod checker;
mod claim;
mod clauses;
mod cliques;
mod conflicts;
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

pub use claim::{Claim, FractionalCover};
pub use clauses::ClauseProof;
pub use log::Ledger;
pub use model::{Kind, Legend, Model};
pub use request::{Proof, ProvenBounds};
pub use sink::{Files, Meter};
pub use step::Step;
pub use step::Steps;
pub use tree::TreeProof;
