//! LP bounds that are true whatever the LP solver's rounding, and a branch and cut built on them.

pub mod averaging;
mod cardinality;
mod certificate;
mod clique_lp;
pub mod cliques;
mod first_order;
mod progress;
mod relaxation;
mod root_bound;
mod search;
#[cfg(test)]
mod tests;

pub use cardinality::Cardinality;
pub use clique_lp::CliqueLp;
pub use progress::{Progress, SpendLp};
pub use root_bound::root_bound;
pub use search::search;
