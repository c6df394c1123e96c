//! LP bounds that are true whatever the LP solver's rounding, and a branch and cut built on them.

mod certificate;
pub mod cliques;
mod progress;
mod relaxation;
mod search;
#[cfg(test)]
mod tests;

pub use progress::{Progress, SpendLp};
pub use search::search;
