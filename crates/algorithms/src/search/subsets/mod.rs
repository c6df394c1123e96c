//! Search by subsets, after Östergård, Baicheva and Kolev's proof that A(10,3) = 72.
//!
//! Let a subgraph hold the fraction ρ or more of each orbit. On average its images then hold that
//! fraction of any stable set, so a set of weight k has an image with ρ·k in the subgraph. It is
//! therefore enough to classify such sets of the subgraph under its stabiliser, and to extend one
//! from each class. They are classified in the same way, from a subgraph of the subgraph.

mod averaging;
mod chain;
mod classification;
mod search;
#[cfg(test)]
mod tests;

pub use chain::SubgraphChain;
pub use search::SubsetSearch;
