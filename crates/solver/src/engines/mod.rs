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
mod snapshot;
mod subgraph_bounds;
mod sweeping;
mod tree_search;
pub mod turn;

pub use engine::{Engine, Fit};
pub use snapshot::{EngineSnapshot, Report, trust};

use crate::task::EngineInput;

/// Every engine, in the order of their first turns.
pub fn all<'a>(input: &'a EngineInput<'a>) -> Vec<Box<dyn Engine + 'a>> {
    vec![
        Box::new(local_search::LocalSearch::new(input)),
        Box::new(tree_search::TreeSearch::new(input)),
        Box::new(reducing::BranchAndReduce::new(input)),
        Box::new(clause_learning::ClauseLearning::new(input)),
        Box::new(min_conflicts::PartitionSearch::new(input)),
        Box::new(branch_and_cut::BranchAndCut::new(input)),
        Box::new(exact_lp::ExactLp::new(input)),
        Box::new(rough_lp::RoughLp::new(input)),
        Box::new(regions::Regions::new(input)),
        Box::new(sweeping::Sweeping::new(input)),
        Box::new(subgraph_bounds::SubgraphBounds::new(input)),
        Box::new(by_subsets::BySubsets::new(input)),
    ]
}
