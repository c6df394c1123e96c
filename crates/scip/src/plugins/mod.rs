//! The SCIP plugins, named as SCIP names its own. They are glue: the algorithms are in `cuts`,
//! `reduce` and `search`.

mod branch_neighbours;
mod cons_sst;
mod cons_stable_set;
#[cfg(test)]
mod cut_tests;
mod findings;
mod model_graph;
mod presol_sst;
mod prop_bitsearch;
mod sepa_odd_cycle;
mod sepa_sst_clique;
mod sepa_sst_path;

use std::cell::RefCell;
use std::rc::Rc;

pub use cons_stable_set::StableSet;
pub use findings::Findings;

use crate::parameters;
use crate::scip::Scip;
use stabsym_base::error::Result;

/// Whether [`include`] has been called on `scip`.
pub fn are_included(scip: Scip) -> bool {
    scip.has_parameter(parameters::LEADER_RULE)
}

/// Includes all plugins and their parameters.
pub fn include(scip: Scip) -> Result<Rc<RefCell<Findings>>> {
    let findings = Rc::default();
    scip.include_handler::<StableSet>()?;
    scip.include_handler::<cons_sst::SstCuts>()?;
    presol_sst::include(scip, Rc::clone(&findings))?;
    sepa_sst_clique::include(scip)?;
    sepa_sst_path::include(scip)?;
    sepa_odd_cycle::include(scip)?;
    prop_bitsearch::include(scip)?;
    branch_neighbours::include(scip, Rc::clone(&findings))?;
    parameters::OF_PLUGINS
        .iter()
        .try_for_each(|parameter| scip.declare(parameter))?;
    Ok(findings)
}
