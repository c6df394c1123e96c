//! The bound: which candidates must be branched on, if the others are to weigh no more than a budget.
//!
//! Greedy cliques cover as many candidates as the budget pays for (San Segundo's BBMC; with weights,
//! Tavares's splitting). Each further vertex is then assumed to be in the set, and unit propagation
//! looks for cliques that cannot all be met together with it. Such a conflict pays for the vertex,
//! and uses those cliques up (the MaxSAT reasoning of Li, Jiang and Manyà).

mod cliques;
mod cost;
mod propagation;
mod unweighted;
mod weighted;

pub use cliques::{Cover, Scratch};
