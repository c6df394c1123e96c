//! The tuning numbers, in a table for each technique. Each changes how fast an answer comes, and none can change it.
//!
//! *Work* is counted in estimated nanoseconds, and a *pass* is the work of a few sweeps over a
//! component. A *share* is a claim on the cores, relative to the other engines'. A *half-life* is
//! the work after which an early bonus has fallen to half. The cost models that estimate work, and
//! the sizes of buffers, stand beside the code that they describe.

/// Declares constants, each with its unit and a sentence on what it trades.
macro_rules! table {
    ($($(#[doc = $trade:literal])+ $name:ident: $type:ty = $value:expr, $unit:literal;)*) => {
        $($(#[doc = $trade])+ #[doc = concat!("\n\nUnit: ", $unit, ".")]
        pub const $name: $type = $value;)*
    };
}

pub mod annealing;
pub mod cardinality;
pub mod ceilings;
pub mod clause_learning;
pub mod enumeration;
pub mod exact_lp;
pub mod first_order;
pub mod growth;
pub mod hope;
pub mod local_search;
pub mod lp;
pub mod min_conflicts;
pub mod neighbourhoods;
pub mod normal_form;
pub mod orbit_search;
pub mod partition;
pub mod penalties;
pub mod proofs;
pub mod reducing;
pub mod reductions;
pub mod regions;
pub mod samples;
pub mod schedule;
pub mod sparse_clique;
pub mod split;
pub mod struction;
pub mod subgraphs;
pub mod subsets;
pub mod sweep;
pub mod tree_search;
