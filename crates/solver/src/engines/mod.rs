//! The engines, each of which works on one component in its own way. docs/design.md says how to
//! add one.

mod branch_and_cut;
mod by_subsets;
mod clause_learning;
mod engine;
mod exact_lp;
mod local_search;
mod lp_gap;
mod min_conflicts;
mod reducing;
mod regions;
mod rough_lp;
pub mod scip_model;
mod standing;
mod subgraph_bounds;
mod sweeping;
mod tree_search;
pub mod turn;

pub use engine::{Engine, Fit};
pub use standing::{Report, Standing, trust};

use crate::task::Assignment;

/// Every engine, in the order of their first turns.
pub fn all<'a>(assignment: &'a Assignment<'a>) -> Vec<Box<dyn Engine + 'a>> {
    vec![
        Box::new(local_search::LocalSearch::new(assignment)),
        Box::new(tree_search::TreeSearch::new(assignment)),
        Box::new(reducing::BranchAndReduce::new(assignment)),
        Box::new(clause_learning::ClauseLearning::new(assignment)),
        Box::new(min_conflicts::PartitionSearch::new(assignment)),
        Box::new(branch_and_cut::BranchAndCut::new(assignment)),
        Box::new(exact_lp::ExactLp::new(assignment)),
        Box::new(rough_lp::RoughLp::new(assignment)),
        Box::new(regions::Regions::new(assignment)),
        Box::new(sweeping::Sweeping::new(assignment)),
        Box::new(subgraph_bounds::SubgraphBounds::new(assignment)),
        Box::new(by_subsets::BySubsets::new(assignment)),
    ]
}
